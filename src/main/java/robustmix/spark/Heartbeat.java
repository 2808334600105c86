package robustmix.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Short overlapping jobs while the driver works alone. Spark forgets a cancellation that finds no
 * job, and the search for a start runs none of its own.
 *
 * <p>Each beat is one idle task, which queues behind the user's jobs like any other and ends by
 * itself. The waiting is done in a thread of our own.
 */
final class Heartbeat implements AutoCloseable {
  /** Between beats. Each lasts twice as long at most, so that a late successor leaves no gap. */
  private static final long PERIOD_MILLIS = 200;

  /**
   * A task on another host cannot be told to end, and the next pass would wait for its core. So it
   * lasts only this long, to which the way there and back adds.
   */
  private static final long REMOTE_MILLIS = 230;

  /** By these a task in the driver's JVM hears that it may give up its core early. */
  private static final Map<UUID, CountDownLatch> RUNNING = new ConcurrentHashMap<>();

  private record Beat(UUID key, JavaFutureAction<Void> job) {
    void end() {
      Optional.ofNullable(RUNNING.remove(key)).ifPresent(CountDownLatch::countDown);
    }
  }

  private final JavaRDD<Integer> oneTask;
  private final Consumer<Throwable> onCancel;
  private final List<Beat> beats = new ArrayList<>();
  private boolean inPass;
  private boolean passed;
  private boolean closed;

  Heartbeat(SparkContext context, Consumer<Throwable> onCancel) {
    this.oneTask = JavaSparkContext.fromSparkContext(context).parallelize(List.of(0), 1);
    this.onCancel = onCancel;
  }

  /** The thread inherits the caller's job group, tags and pool. */
  synchronized void start() {
    beat();
    Thread thread = new Thread(this::run, "robustmix heartbeat");
    thread.setDaemon(true);
    thread.start();
  }

  /** Runs work that has jobs of its own, and needs every core. */
  <T> T pausedFor(Supplier<T> pass) {
    setInPass(true);
    try {
      return pass.get();
    } finally {
      setInPass(false);
    }
  }

  private synchronized void setInPass(boolean value) {
    inPass = value;
    passed = true;
    beats.forEach(Beat::end);
  }

  private synchronized void run() {
    try {
      for (wait(PERIOD_MILLIS); !closed && !oneTask.context().isStopped(); wait(PERIOD_MILLIS)) {
        forgetEnded();
        // Passes that follow each other closely need no beat between them.
        if (!inPass && !passed) {
          beat();
        }
        passed = false;
      }
    } catch (InterruptedException | IllegalStateException sparkHasStopped) {
      close();
    }
  }

  /** Beats that still wait for a core are active jobs, so no more of them need pile up. */
  private void beat() {
    if (beats.size() > 2) {
      return;
    }
    UUID key = UUID.randomUUID();
    RUNNING.put(key, new CountDownLatch(1));
    JavaFutureAction<Void> job =
        Jobs.described(
            oneTask.context(),
            "the driver is working; cancel this to stop the fit",
            () -> oneTask.foreachAsync(any -> idle(key)));
    beats.forEach(Beat::end);
    beats.add(new Beat(key, job));
  }

  @SuppressWarnings("ReturnValueIgnored") // Told or not, the task ends.
  private static void idle(UUID key) throws InterruptedException {
    boolean inDriver = SparkEnv.get().executorId().equals("driver");
    RUNNING
        .getOrDefault(key, new CountDownLatch(inDriver ? 0 : 1))
        .await(inDriver ? 2 * PERIOD_MILLIS : REMOTE_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void forgetEnded() throws InterruptedException {
    for (Beat beat : List.copyOf(beats)) {
      if (beat.job.isDone()) {
        beat.end();
        beats.remove(beat);
        try {
          beat.job.get();
        } catch (ExecutionException failure) {
          // A beat that fails in any other way has only left a gap.
          Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
          if (String.valueOf(cause.getMessage()).contains("cancelled")) {
            onCancel.accept(cause);
          }
        }
      }
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    beats.forEach(Beat::end);
    notifyAll();
  }
}
