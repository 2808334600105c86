package robustmix.feature;

import java.util.Arrays;
import robustmix.math.Quantiles;

/**
 * Robust figures of one column.
 *
 * @param spread the median absolute deviation as a Gaussian's deviation, or on a column that is
 *     mostly one value, half the step to the others; 0 only on a constant column
 * @param range from the first to the 99th percentile
 * @param floor the least variance that a cluster may have in this column
 */
public record ColumnProfile(double median, double spread, double range, double floor) {
  private static final double MAD_TO_DEVIATION = 1.4826;

  /** One step of a discrete column then has d² = 10, just inside the narrowest 99.9% ellipsoid. */
  private static final double STEP_VARIANCE = 0.1;

  /** The step is the median of those measured at this many quantiles. */
  private static final int PROBES = 63;

  /**
   * The floor comes from the column's resolution. With a share q of the rows on its commonest
   * value, the step h is how far a typical row must look to find a comparable share of other
   * values: 1 in a 0/1 column, the gap between neighbours in a continuous one. The floor h² q (1 −
   * q) is the variance of such steps, so it is negligible unless ties are heavy.
   */
  public static ColumnProfile of(double[] column, double[] weights) {
    double[] values = Arrays.stream(column).map(x -> x + 0.0).toArray(); // No negative zero.
    double[] distinct = distinct(values);
    if (distinct.length == 1) {
      return new ColumnProfile(distinct[0], 0, 0, 1e-12 * Math.max(1, distinct[0] * distinct[0]));
    }
    double total = Arrays.stream(weights).sum();
    double[] shares = new double[distinct.length];
    for (int i = 0; i < values.length; i++) {
      shares[Arrays.binarySearch(distinct, values[i])] += weights[i] / total;
    }
    double median = Quantiles.of(distinct, shares, 0.5);
    double[] deviations = Arrays.stream(distinct).map(x -> Math.abs(x - median)).toArray();
    double tied = Math.min(1 - 1e-9, shares[Quantiles.argMax(shares)]);
    double step = typicalStep(distinct, shares, Math.min(tied / 2, 0.75 * (1 - tied)));
    return new ColumnProfile(
        median,
        Math.max(MAD_TO_DEVIATION * Quantiles.of(deviations, shares, 0.5), step / 2),
        Quantiles.of(distinct, shares, 0.99) - Quantiles.of(distinct, shares, 0.01),
        step * step * Math.min(STEP_VARIANCE, tied * (1 - tied)));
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

  private static double typicalStep(double[] distinct, double[] shares, double wanted) {
    double[] steps = new double[PROBES];
    double passed = shares[0];
    for (int probe = 0, at = 0; probe < PROBES; probe++) {
      while (passed < (probe + 0.5) / PROBES && at + 1 < distinct.length) {
        passed += shares[++at];
      }
      double found = 0;
      for (int left = at - 1, right = at + 1;
          found < wanted && (left >= 0 || right < distinct.length); ) {
        boolean leftward =
            right == distinct.length
                || (left >= 0 && distinct[at] - distinct[left] < distinct[right] - distinct[at]);
        int next = leftward ? left-- : right++;
        found += shares[next];
        steps[probe] = Math.abs(distinct[next] - distinct[at]);
      }
    }
    return Quantiles.median(steps);
  }
}
