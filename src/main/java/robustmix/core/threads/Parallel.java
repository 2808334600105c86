package robustmix.core.threads;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Work of uneven cost on all the driver's cores. */
public final class Parallel {
  private Parallel() {}

  /** Each core takes the next item as it comes free. */
  public static <T, R> List<R> map(List<T> items, Function<T, R> work) {
    Map<Integer, R> results = new ConcurrentHashMap<>();
    AtomicInteger next = new AtomicInteger();
    IntStream.range(0, Math.min(items.size(), Runtime.getRuntime().availableProcessors()))
        .parallel()
        .forEach(
            core -> {
              for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                results.put(i, work.apply(items.get(i)));
              }
            });
    return List.copyOf(new TreeMap<>(results).values());
  }
}
