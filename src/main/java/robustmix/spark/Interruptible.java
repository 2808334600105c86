package robustmix.spark;

import java.util.concurrent.CancellationException;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** A fit that another thread can stop. Python calls it, since Ctrl-C does not reach the JVM. */
public final class Interruptible {
  private @Nullable Thread running;
  private boolean stopped;

  public Model<?> fit(Estimator<?> estimator, Dataset<?> dataset) {
    enter();
    try {
      return estimator.fit(dataset);
    } finally {
      leave();
    }
  }

  /** Does nothing to a fit that has ended. */
  public synchronized void stop() {
    stopped = true;
    if (running != null) {
      running.interrupt();
    }
  }

  private synchronized void enter() {
    if (stopped) {
      throw new CancellationException("The fit was cancelled");
    }
    running = Thread.currentThread();
  }

  private synchronized void leave() {
    running = null;
    Thread.interrupted(); // The thread goes on to serve other calls.
  }
}
