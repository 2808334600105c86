package robustmix.explain.describe;

import java.util.Collections;
import java.util.SortedSet;

/**
 * A question about one cell. A missing cell and an unknown level fail all but {@link Kind#MISSING}.
 *
 * @param levels the indices of those that pass {@link Kind#AMONG}
 */
record Condition(int feature, Kind kind, double threshold, SortedSet<Integer> levels) {
  enum Kind {
    BELOW,
    FROM,
    AMONG,
    MISSING
  }

  Condition(int feature, Kind kind, double threshold) {
    this(feature, kind, threshold, Collections.emptySortedSet());
  }

  /** A level is its index. */
  boolean holds(double cell) {
    return switch (kind) {
      case BELOW -> cell < threshold;
      case FROM -> cell >= threshold;
      case AMONG -> !Double.isNaN(cell) && levels.contains((int) cell);
      case MISSING -> Double.isNaN(cell);
    };
  }
}
