package robustmix.feature;

import java.util.Arrays;
import java.util.stream.IntStream;
import robustmix.math.Quantiles;

/**
 * Robust figures of one column.
 *
 * @param spread the median absolute deviation as a Gaussian's deviation, or on a column that is
 *     mostly one value, half the step to the others; 0 only on a constant column
 * @param low where the bulk of the values starts
 * @param high where it ends
 * @param floor the variance at which a Gaussian gives one step of the column's grid all its
 *     probability, so that a tie can earn no more; next to 0 without a grid, or if nearly all rows
 *     are one value
 * @param coarseFloor a least variance that takes a spike for a grid; only {@code refine=false},
 *     whose results must stay as they are, still rests on it
 */
public record ColumnProfile(
    double median,
    double spread,
    double low,
    double high,
    double floor,
    Ties ties,
    double coarseFloor) {
  private static final double MAD_TO_DEVIATION = 1.4826;

  /**
   * The bulk leaves out this share at each end: codes for "missing" are fewer, populations more.
   */
  public static final double TAIL = 0.12;

  /** The width of a Gaussian's bulk, in deviations. */
  private static final double GAUSSIAN_BULK = 2.35;

  /**
   * In breadths from the bulk. Well-separated clusters lie within 20, and a code such as 999 beyond
   * 50.
   */
  private static final double REMOTE = 45;

  /** Steps are the median of those measured at this many quantiles. */
  private static final int PROBES = 63;

  public static ColumnProfile of(double[] column, double[] weights, double count) {
    double[] values = Arrays.stream(column).map(x -> x + 0.0).toArray(); // No negative zero.
    double[] distinct = distinct(values);
    double total = Arrays.stream(weights).sum();
    double[] shares = new double[distinct.length];
    for (int i = 0; i < values.length; i++) {
      shares[Arrays.binarySearch(distinct, values[i])] += weights[i] / total;
    }
    double median = Quantiles.of(distinct, shares, 0.5);
    if (distinct.length == 1) {
      double least = 1e-12 * Math.max(1, median * median);
      return new ColumnProfile(
          median, 0, median, median, least, new Ties(distinct, shares, count, 0), least);
    }
    double[] deviations = Arrays.stream(distinct).map(x -> Math.abs(x - median)).toArray();
    double tied = Math.min(1 - 1e-9, shares[Quantiles.argMax(shares)]);
    double coarse = typicalGap(distinct, shares, Ties.comparable(tied));
    double step = gridStep(distinct, shares);
    double repeated = Math.max(1 / count / count, 1 - distinct.length / count);
    return new ColumnProfile(
        median,
        Math.max(MAD_TO_DEVIATION * Quantiles.of(deviations, shares, 0.5), coarse / 2),
        Quantiles.of(distinct, shares, TAIL),
        Quantiles.of(distinct, shares, 1 - TAIL),
        repeated * step * step * Math.min(1 / (2 * Math.PI), 1 - tied),
        new Ties(distinct, shares, count, step),
        coarse * coarse * Math.min(0.1, tied * (1 - tied)));
  }

  /** The deviation of a Gaussian with as wide a bulk. It sees both of two unequal clusters. */
  public double breadth() {
    return Math.max(Math.max((high - low) / GAUSSIAN_BULK, spread), Math.sqrt(2 * Math.PI * floor));
  }

  /**
   * Whether a value lies outside the bulk and can only be a mistake, or a code such as a sensor's
   * ceiling.
   */
  public boolean isRemote(double value) {
    double beyond = Math.max(low - value, value - high);
    return beyond > 0 && (beyond > fence() || ties.standsApart(value));
  }

  /** How far beyond the bulk any value is remote. */
  double fence() {
    return REMOTE * Math.max(breadth(), ties.width(median));
  }

  private static double[] distinct(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int count = 1;
    for (double value : sorted) {
      if (value != sorted[count - 1]) {
        sorted[count++] = value;
      }
    }
    return Arrays.copyOf(sorted, count);
  }

  /**
   * Judged without the commonest value, which may be a spike, and past stray values off the grid.
   */
  private static double gridStep(double[] distinct, double[] shares) {
    int top = Quantiles.argMax(shares);
    double[] others = shares.clone();
    others[top] = 0;
    double rest = Arrays.stream(others).sum();
    double[] gaps =
        probes(others, rest)
            .mapToDouble(
                at ->
                    Ties.gap(
                        distinct,
                        shares,
                        at,
                        Math.min(shares[at], rest - shares[at] + shares[top]) / 4))
            .toArray();
    return Quantiles.median(gaps);
  }

  private static double typicalGap(double[] distinct, double[] shares, double wanted) {
    return Quantiles.median(
        probes(shares, 1).mapToDouble(at -> Ties.gap(distinct, shares, at, wanted)).toArray());
  }

  /** The positions of evenly spaced quantiles. */
  private static IntStream probes(double[] shares, double total) {
    int[] positions = new int[PROBES];
    double passed = shares[0];
    for (int probe = 0, at = 0; probe < PROBES; probe++) {
      while (passed < total * (probe + 0.5) / PROBES && at + 1 < shares.length) {
        passed += shares[++at];
      }
      positions[probe] = at;
    }
    return Arrays.stream(positions);
  }
}
