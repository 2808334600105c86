package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import robustmix.error.Cancellation;
import robustmix.fit.Progress;
import robustmix.ml.RobustGaussianMixture;
import robustmix.testing.Frames;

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

  /** The fit is held between two jobs, so the one cancellation meets no pass. */
  @ParameterizedTest
  @CsvSource({"searching,500", "iteration 3,500", "iteration 3,10000"})
  void cancellingTheJobGroupOnceStopsTheFitAtAnyStage(String stage, int sampleSize) {
    int cached = context().getPersistentRDDs().size();
    context().setJobGroup("endless", "", false);
    Consumer<String> cancel =
        now -> {
          if (now.endsWith(stage) || now.contains(stage + " ")) {
            context().cancelJobGroup("endless");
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
  void theOpenJobEndsWellWithTheFit() throws InterruptedException {
    context().setJobGroup("long", "", false);
    endless().setTol(1e-6).fit(Frames.of(ROWS));
    context().clearJobGroup();
    List<String> states;
    do {
      Frames.awaitListeners();
      Thread.sleep(5);
      states =
          Arrays.stream(context().statusTracker().getJobIdsForGroup("long"))
              .mapToObj(id -> context().statusTracker().getJobInfo(id).get().status().name())
              .toList();
    } while (states.contains("RUNNING"));
    assertThat(states).hasSize(3).containsOnly("SUCCEEDED");
  }
}
