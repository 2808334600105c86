package robustmix.model.mixture;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Remembers quantiles of d², each of which costs a search for a root. */
final class Radii {
  private static final Map<Key, Double> KNOWN = new ConcurrentHashMap<>();

  private record Key(Family family, double level) {}

  private Radii() {}

  static double of(Family family, double level) {
    return KNOWN.computeIfAbsent(new Key(family, level), key -> family.distanceQuantile(level));
  }
}
