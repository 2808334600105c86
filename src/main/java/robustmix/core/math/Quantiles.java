package robustmix.core.math;

import java.util.Arrays;

/** Order statistics in linear time. */
public final class Quantiles {
  /** Sums of weights that differ by less than this share are equal but for rounding. */
  public static final double ROUNDING = 1e-12;

  /** Insertion finds so few of the least values fastest, but takes the square of their number. */
  private static final int INSERTED = 100;

  private Quantiles() {}

  public static double median(double[] values) {
    double[] weights = new double[values.length];
    Arrays.fill(weights, 1);
    return of(values, weights, 0.5);
  }

  /** The least value at or below which lies this share of the weight. */
  public static double of(double[] values, double[] weights, double share) {
    return atWeight(values, weights, share * Point.of(weights).sum());
  }

  /** The least value at or below which lies this much weight, or else the greatest value. */
  public static double atWeight(double[] values, double[] weights, double weight) {
    double[] value = values.clone();
    double[] mass = weights.clone();
    double wanted = weight * (1 - ROUNDING);
    int from = 0;
    int to = value.length;
    for (long round = 0; ; round++) {
      double pivot = value[from + Math.floorMod(Seeds.mix(round, to), to - from)];
      int less = from;
      int more = to;
      double below = 0;
      double equal = 0;
      for (int i = from; i < more; ) {
        if (value[i] < pivot) {
          below += mass[i];
          swap(value, mass, i++, less++);
        } else if (value[i] > pivot) {
          swap(value, mass, i, --more);
        } else {
          equal += mass[i++];
        }
      }
      if (less > from && below >= wanted) {
        to = less;
      } else if (below + equal >= wanted || more == to) {
        return pivot;
      } else {
        wanted -= below + equal;
        from = more;
      }
    }
  }

  /** The value that has {@code rank - 1} others before it, or infinity. NaN comes last. */
  public static double smallest(double[] values, int rank) {
    if (rank > INSERTED) {
      double[] numbers = Arrays.stream(values).filter(value -> !Double.isNaN(value)).toArray();
      double[] ones = new double[numbers.length];
      Arrays.fill(ones, 1);
      return rank > numbers.length ? Double.POSITIVE_INFINITY : atWeight(numbers, ones, rank);
    }
    double[] least = new double[rank];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (double value : values) {
      if (value < least[rank - 1]) {
        int at = rank - 1;
        for (; at > 0 && least[at - 1] > value; at--) {
          least[at] = least[at - 1];
        }
        least[at] = value;
      }
    }
    return least[rank - 1];
  }

  /** The first position of the greatest value. */
  public static int argMax(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      if (values[i] > values[best]) {
        best = i;
      }
    }
    return best;
  }

  /** The positions in ascending order of their values; ties keep their order. */
  public static int[] order(double[] values) {
    // A merge sort of whole numbers in the values' order. It has no branch to mispredict, and every
    // bisection needs an order.
    int size = values.length;
    long[] keys = new long[size];
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      long bits = Double.doubleToLongBits(values[i]);
      keys[i] = bits ^ ((bits >> 63) >>> 1);
      order[i] = i;
    }
    int[] merged = new int[size];
    for (int run = 1; run < size; run *= 2) {
      for (int from = 0; from < size; from += 2 * run) {
        merge(
            keys, order, from, Math.min(size, from + run), Math.min(size, from + 2 * run), merged);
      }
      int[] done = merged;
      merged = order;
      order = done;
    }
    return order;
  }

  private static void merge(long[] keys, int[] order, int from, int middle, int to, int[] out) {
    int left = from;
    int right = middle;
    int at = from;
    while (left < middle && right < to) {
      int one = order[left];
      int other = order[right];
      long a = keys[other];
      long b = keys[one];
      // 1 if a < b, also where their difference overflows.
      int second = (int) (((a - b) ^ ((a ^ b) & ((a - b) ^ a))) >>> 63);
      out[at++] = one + second * (other - one);
      left += 1 - second;
      right += second;
    }
    while (left < middle) {
      out[at++] = order[left++];
    }
    while (right < to) {
      out[at++] = order[right++];
    }
  }

  private static void swap(double[] value, double[] mass, int i, int j) {
    double heldValue = value[i];
    double heldMass = mass[i];
    value[i] = value[j];
    mass[i] = mass[j];
    value[j] = heldValue;
    mass[j] = heldMass;
  }
}
