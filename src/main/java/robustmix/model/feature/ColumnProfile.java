package robustmix.model.feature;

import java.util.Arrays;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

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
  public static final double MAD_TO_DEVIATION = 1.4826;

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

  /** A pile of more rows than this is a population, wherever it lies. */
  private static final double MOST_SATURATED = 0.3;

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
          median, 0, median, median, least, new Ties(distinct, shares, count, 0, false), least);
    }
    double[] deviations = Arrays.stream(distinct).map(x -> Math.abs(x - median)).toArray();
    double tied = Math.min(1 - 1e-9, shares[Quantiles.argMax(shares)]);
    double coarse = typicalGap(distinct, shares, Ties.comparable(tied));
    // Beside one row that is most of them, a few scattered values are no grid.
    boolean stuck = Arrays.stream(weights).max().orElseThrow() > total / 2;
    double step =
        stuck ? commonStep(distinct, gridStep(distinct, shares)) : gridStep(distinct, shares);
    Ties ties = new Ties(distinct, shares, count, step, stuck);
    double[] bulk =
        ties.isLone()
            ? Arrays.stream(shares).map(Math::rint).toArray()
            : withoutCeiling(distinct, shares, ties);
    double repeated = Math.max(1 / count / count, 1 - distinct.length / count);
    return new ColumnProfile(
        median,
        Math.max(MAD_TO_DEVIATION * Quantiles.of(deviations, shares, 0.5), coarse / 2),
        Quantiles.of(distinct, bulk, TAIL),
        Quantiles.of(distinct, bulk, 1 - TAIL),
        repeated * step * step * Math.min(1 / (2 * Math.PI), 1 - tied),
        ties,
        coarse * coarse * Math.min(0.1, tied * (1 - tied)));
  }

  /**
   * Among {@link Directions} every column that varies has the usual deviation, and no value is a
   * tie or a code.
   */
  ColumnProfile ofDirections(double deviation) {
    double least = 1e-12 * deviation * deviation;
    return spread == 0
        ? this
        : new ColumnProfile(
            median,
            deviation,
            median - deviation,
            median + deviation,
            least,
            new Ties(new double[0], new double[0], 1, 0, false),
            least);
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
    return ties.isLone() ? ties.width(median) : REMOTE * Math.max(breadth(), ties.width(median));
  }

  /**
   * The shares without a lone pile that stands apart at the top of the column, as saturated
   * readings do. One at the bottom, or at zero, says that there is none of something, unless it is
   * the only negative value.
   */
  private static double[] withoutCeiling(double[] distinct, double[] shares, Ties ties) {
    double[] others = shares.clone();
    int end = distinct.length - 1;
    double commonest = Arrays.stream(shares, 1, end).max().orElse(1);
    for (int at : new int[] {0, end}) {
      if (shares[at] > Math.max(TAIL, 4 * commonest)
          && shares[at] < MOST_SATURATED
          && (at == end ? distinct[end] != 0 : distinct[0] < 0 && distinct[1] >= 0)
          && ties.standsApart(distinct[at])) {
        others[at] = 0;
      }
    }
    return others;
  }

  /** The largest whole fraction of the least gap on which all values lie, down to a hundredth. */
  private static double commonStep(double[] distinct, double usual) {
    double[] gaps = Point.of(distinct.length - 1, i -> distinct[i + 1] - distinct[i]).toArray();
    double least = Math.min(usual, Arrays.stream(gaps).min().orElseThrow());
    return IntStream.range(1, 100)
        .mapToDouble(parts -> least / parts)
        .filter(
            step ->
                Arrays.stream(gaps)
                    .allMatch(gap -> Math.abs(Math.IEEEremainder(gap, step)) < 1e-6 * step))
        .findFirst()
        .orElse(least / 100);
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
