package robustmix.core.threads;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.Supplier;

/** Stops work on the driver soon after its thread is interrupted, on whichever cores it runs. */
public final class Cancellation {
  private Cancellation() {}

  /** Called at the start of each piece of work that may take a noticeable time. */
  public static void check() {
    ForkJoinPool pool = ForkJoinTask.getPool();
    if (Thread.currentThread().isInterrupted() || (pool != null && pool.isShutdown())) {
      throw cancelled();
    }
  }

  /**
   * Runs work in a pool of its own, which its parallel streams then use, and which ends with it.
   */
  public static <T> T onAllCores(Supplier<T> work) {
    if (ForkJoinTask.getPool() instanceof Cores) {
      return work.get();
    }
    return in(new Cores(Runtime.getRuntime().availableProcessors()), work);
  }

  /** The same within one of Spark's tasks, which has one core. */
  public static <T> T onOneCore(Supplier<T> work) {
    return in(new Cores(1), work);
  }

  private static <T> T in(ForkJoinPool pool, Supplier<T> work) {
    try {
      // A plain future: waiting on a ForkJoinTask may run it in this thread, in the common pool.
      return CompletableFuture.supplyAsync(work, pool).get();
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw cancelled();
    } catch (ExecutionException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException own
          ? own
          : new IllegalStateException(failure);
    } finally {
      pool.shutdownNow();
    }
  }

  private static CancellationException cancelled() {
    return new CancellationException("The fit was cancelled");
  }

  private static final class Cores extends ForkJoinPool {
    Cores(int count) {
      super(count);
    }
  }
}
