package robustmix.fit;

import java.util.function.Consumer;
import java.util.function.Supplier;

/** Lets the thread that calls a fit hear what the fit is doing. */
public final class Progress {
  private static final ThreadLocal<Consumer<String>> LISTENER =
      ThreadLocal.withInitial(() -> stage -> {});

  private Progress() {}

  public static <T> T listening(Consumer<String> listener, Supplier<T> action) {
    Consumer<String> outer = LISTENER.get();
    LISTENER.set(listener);
    try {
      return action.get();
    } finally {
      LISTENER.set(outer);
    }
  }

  public static void report(String stage) {
    LISTENER.get().accept(stage);
  }
}
