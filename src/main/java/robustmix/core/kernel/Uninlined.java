package robustmix.core.kernel;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Runs a vector loop where the JIT compiler cannot inline it into its caller. Inside a large caller
 * the compiler runs out of budget for the Vector API's own methods, and the vectors then live on
 * the heap: in some JVMs, at random, a pass took four times as long.
 */
final class Uninlined {
  /** Not final, for the compiler sees through a constant handle. */
  @SuppressWarnings({"FieldCanBeFinal", "NonFinalStaticField"})
  private static MethodHandle call = find();

  /** A loop, with or without a result. */
  interface Loop {
    double run();
  }

  /** A loop that only writes to its arrays. */
  interface Action extends Loop {
    void act();

    @Override
    default double run() {
      act();
      return 0;
    }
  }

  private Uninlined() {}

  private static MethodHandle find() {
    try {
      return MethodHandles.lookup()
          .findVirtual(Loop.class, "run", MethodType.methodType(double.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("No such loop", e);
    }
  }

  static void run(Action action) {
    get(action);
  }

  static double get(Loop loop) {
    try {
      return (double) call.invokeExact(loop);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable impossible) {
      throw new AssertionError(impossible);
    }
  }
}
