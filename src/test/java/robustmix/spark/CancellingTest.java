package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.JobExecutionStatus;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkJobInfo;
import org.apache.spark.SparkStatusTracker;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.scheduler.ExecutorLossReason;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import robustmix.core.threads.Cancellation;
import robustmix.fit.Progress;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class CancellingTest {
  private static final double[][] ROWS = Frames.blobs(3000, 4, 3, 1);
  private static final CountDownLatch READING = new CountDownLatch(1);
  private static final CountDownLatch KILLED = new CountDownLatch(1);

  private static SparkContext context() {
    return Frames.spark().sparkContext();
  }

  private static RobustGaussianMixture endless() {
    return new RobustGaussianMixture().setK(3).setTol(0).setMaxIter(Integer.MAX_VALUE);
  }

  /** The fit is held while no pass runs, so only a heartbeat can hear the cancellation. */
  @ParameterizedTest
  @CsvSource({"searching,500", "iteration 3,500", "iteration 3,10000"})
  void cancellingTheJobGroupStopsAFitWhileTheDriverWorks(String stage, int sampleSize) {
    int cached = context().getPersistentRDDs().size();
    context().setJobGroup("endless", "", false);
    Consumer<String> cancel =
        now -> {
          while (now.contains(stage) && !Thread.currentThread().isInterrupted()) {
            context().cancelJobGroup("endless");
            LockSupport.parkNanos(20_000_000);
          }
        };
    try {
      assertThatThrownBy(
              () ->
                  Progress.listening(
                      cancel, () -> endless().setSampleSize(sampleSize).fit(Frames.of(ROWS, 2))))
          .hasMessageContaining("cancelled");
    } finally {
      context().clearJobGroup();
    }
    assertThat(Thread.interrupted()).isFalse();
    assertThat(context().getPersistentRDDs().size()).isEqualTo(cached);
  }

  /** A Spark that has lost its only executor no longer accounts for its cache. */
  @AfterAll
  static void leaveAFreshSpark() {
    Frames.spark().stop();
  }

  /** Losing an executor makes Spark run tasks again, and each of those has a result to fetch. */
  @Test
  void twoFitsAndAnUnrelatedJobSurviveTheLossOfAnExecutor() throws Exception {
    CountDownLatch searching = new CountDownLatch(2);
    Semaphore lost = new Semaphore(0);
    Consumer<String> hold =
        now -> {
          if (now.contains("searching")) {
            searching.countDown();
            lost.acquireUninterruptibly();
          }
        };
    RobustGaussianMixture estimator = endless().setTol(1e-6).setSampleSize(1000);

    List<CompletableFuture<RobustMixtureModel>> fits =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        () -> Progress.listening(hold, () -> estimator.fit(Frames.of(ROWS, 2))),
                        work -> new Thread(work).start()))
            .limit(2)
            .toList();
    searching.await();
    // Spark gives its tasks cores in the order of their jobs, so both fits' beats have had one.
    assertThat(Frames.of(ROWS, 2).javaRDD().count()).isEqualTo(3000);
    context().taskScheduler().executorLost("driver", new ExecutorLossReason("test"));
    assertThat(Frames.of(ROWS, 5).javaRDD().count()).isEqualTo(3000);
    assertThat(Thread.getAllStackTraces().entrySet())
        .filteredOn(thread -> thread.getKey().getName().startsWith("task-result-getter"))
        .isNotEmpty()
        .noneMatch(thread -> Arrays.toString(thread.getValue()).contains("robustmix."));
    lost.release(2);
    double[] undisturbed = Models.parameters(estimator.fit(Frames.of(ROWS, 2)));
    for (CompletableFuture<RobustMixtureModel> each : fits) {
      assertThat(Models.parameters(each.get())).isEqualTo(undisturbed);
    }
  }

  @Test
  void anInterruptWhileReadingKillsTheTasks() throws InterruptedException {
    FilterFunction<Row> stuck =
        row -> {
          READING.countDown();
          while (!TaskContext.get().isInterrupted()) {
            Thread.sleep(5);
          }
          KILLED.countDown();
          return true;
        };
    AtomicReference<Throwable> outcome = new AtomicReference<>();
    Thread fitting =
        new Thread(
            () -> outcome.set(catchThrowable(() -> endless().fit(Frames.of(ROWS).filter(stuck)))));
    fitting.start();
    READING.await();
    fitting.interrupt();
    KILLED.await();
    fitting.join();
    assertThat(outcome.get()).isInstanceOf(InterruptedException.class);
  }

  @Test
  void anInterruptStopsTheWorkOnEveryCore() throws InterruptedException {
    Thread caller = Thread.currentThread();
    CountDownLatch stopped = new CountDownLatch(1);
    Supplier<Object> work =
        () -> {
          caller.interrupt();
          try {
            while (true) {
              Thread.interrupted(); // A pool may swallow its workers' interrupts.
              Cancellation.check();
            }
          } finally {
            stopped.countDown();
          }
        };
    assertThatThrownBy(() -> Cancellation.onAllCores(work))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    stopped.await();
  }

  @Test
  void theHeartbeatEndsWellWithTheFit() throws InterruptedException {
    context().setJobGroup("long", "", false);
    endless().setTol(1e-6).fit(Frames.of(ROWS));
    context().clearJobGroup();
    SparkStatusTracker tracker = context().statusTracker();
    List<SparkJobInfo> jobs;
    do {
      Frames.awaitListeners();
      Thread.sleep(5);
      jobs =
          Arrays.stream(tracker.getJobIdsForGroup("long"))
              .mapToObj(id -> tracker.getJobInfo(id).get())
              .toList();
    } while (jobs.stream().anyMatch(job -> job.status() == JobExecutionStatus.RUNNING));
    assertThat(jobs).extracting(SparkJobInfo::status).containsOnly(JobExecutionStatus.SUCCEEDED);
    // How many beats there are depends on the machine. The fit's own jobs read and draw the rows.
    Predicate<SparkJobInfo> beat =
        job -> tracker.getStageInfo(job.stageIds()[0]).get().name().contains("Heartbeat");
    assertThat(jobs).anyMatch(beat).filteredOn(beat.negate()).hasSize(2);
  }
}
