package robustmix.core.rows;

import java.util.Arrays;
import robustmix.core.math.Seeds;

/** Sorts a batch of few features so that each block is a leaf of a k-d tree: a small box. */
final class KdSort {
  private final Batch rows;

  private KdSort(Batch rows) {
    this.rows = rows;
  }

  static void sort(Batch rows) {
    new KdSort(rows).split(0, rows.size(), 0);
  }

  private void split(int from, int to, int feature) {
    if (to - from > Block.CAPACITY) {
      int middle = from + (to - from + Block.CAPACITY - 1) / Block.CAPACITY / 2 * Block.CAPACITY;
      select(from, to, middle, feature);
      split(from, middle, (feature + 1) % rows.dimension());
      split(middle, to, (feature + 1) % rows.dimension());
    }
  }

  /** Afterwards no row before {@code middle} exceeds one from there on. */
  private void select(int from, int to, int middle, int feature) {
    for (int low = from, high = to; low < middle && middle < high; ) {
      double pivot = pivot(low, high, middle, feature);
      int less = moveBelow(low, high, feature, pivot);
      if (less > middle) {
        high = less;
      } else {
        // If nothing was less, the pivot's ties go next, or the range would not shrink.
        low = less > low ? less : moveBelow(low, high, feature, Math.nextUp(pivot));
      }
    }
  }

  /** The value at the wanted rank among a few rows. */
  private double pivot(int from, int to, int wanted, int feature) {
    double[] some = new double[to - from > 1000 ? 15 : 3];
    Arrays.setAll(
        some, i -> rows.get(from + (int) (Seeds.uniform(from + i, to) * (to - from)), feature));
    Arrays.sort(some);
    return some[(int) ((long) some.length * (wanted - from) / (to - from))];
  }

  /** Moves the rows below a bound to the front, with no branch to mispredict; returns their end. */
  private int moveBelow(int from, int to, int feature, double bound) {
    int end = from;
    for (int i = from; i < to; i++) {
      int below = (int) (Double.doubleToRawLongBits(rows.get(i, feature) - bound + 0.0) >>> 63);
      rows.swap(end, i);
      end += below;
    }
    return end;
  }
}
