package robustmix.model.feature;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.threads.Cancellation;

/**
 * Chooses one column's {@link Warp} by the Gaussian likelihood within clusters, Jacobian included:
 * skew that comes from the clusters themselves must stay.
 */
public final class WarpChoice {
  private static final double[] POWERS = {-1, -0.5, -0.25, 0, 0.25, 1 / 3.0, 0.5, 0.75, 1.5, 2, 3};

  /**
   * A transformation must gain this much for each row, as one does that removes a skewness of 0.3.
   */
  private static final double LEAST_GAIN = 0.007;

  /** The origins of a shifted logarithm lie from 2⁻¹⁰ to 2⁴ breadths beyond the percentiles. */
  private static final int NEAREST = -10;

  private static final int FURTHEST = 4;

  /** The first so many rows of the scrambled sample tell the powers apart. */
  private static final int ROWS = 2500;

  /**
   * Where there are more, one that is repeated for this share of all has no say. It would outweigh
   * the others if it came early, and else be missed.
   */
  private static final double PILE = 0.01;

  /** The distinct values, each of which is transformed once, and each row's place among them. */
  private final double[] values;

  private final int[] places;
  private final double[] widths;
  private final double[] weights;
  private final int[] labels;
  private final int k;
  private final double count;
  private final ColumnProfile column;
  private final Point percentiles;

  private WarpChoice(Sample sample, int feature, int[] labels, double[] counts) {
    double[] cells = sample.rows().column(feature);
    double[] weights =
        Point.of(cells.length, i -> Double.isNaN(cells[i]) ? 0 : counts[i]).toArray();
    double median = sample.columns().get(feature).median();
    double[] all = Arrays.stream(cells).map(cell -> Double.isNaN(cell) ? median : cell).toArray();
    int rows = Math.min(ROWS, all.length);
    Map<Double, Integer> distinct = new LinkedHashMap<>();
    this.places =
        Arrays.stream(all, 0, rows)
            .mapToInt(value -> distinct.computeIfAbsent(value, any -> distinct.size()))
            .toArray();
    this.values = distinct.keySet().stream().mapToDouble(value -> value).toArray();
    this.column = sample.columns().get(feature);
    this.widths = Arrays.stream(values).map(column.ties()::width).toArray();
    double pile = all.length > ROWS ? PILE * Arrays.stream(counts).sum() : Double.POSITIVE_INFINITY;
    this.weights = Arrays.stream(weights, 0, rows).map(each -> each > pile ? 0 : each).toArray();
    this.labels = labels;
    this.k = Arrays.stream(labels).max().orElseThrow() + 1;
    this.count = Arrays.stream(this.weights).sum();
    this.percentiles = Point.of(0.05, 0.5, 0.95).map(level -> Quantiles.of(all, weights, level));
  }

  /** From each row's cluster, and how many rows it counts for: 0 for an outlier. */
  public static Warps of(Sample sample, int[] labels, double[] counts) {
    return new Warps(
        IntStream.range(0, sample.dimension())
            .parallel()
            .mapToObj(f -> new WarpChoice(sample, f, labels, counts).best())
            .toList());
  }

  /** What a warp pays, as BIC would have it, for its power and for an origin other than 0. */
  public static double price(Warp warp, double count) {
    return warp.isNone() ? 0 : (warp.origin() == 0 ? 1 : 2) * Math.log(Math.max(2, count)) / 2;
  }

  private Warp best() {
    double skewness = skewness();
    // Removing a skewness γ gains about γ² / 12 a row; a quarter of the least gain is let through.
    if (!(skewness * skewness / 12 > LEAST_GAIN / 4) || percentiles.get(0) == percentiles.get(2)) {
      return Warp.NONE;
    }
    Stream<Warp> powers =
        Arrays.stream(POWERS)
            .filter(power -> percentiles.get(0) > 0)
            .mapToObj(power -> Warp.of(power, 0, percentiles));
    List<Warp> candidates =
        Stream.concat(
                Stream.concat(Stream.of(Warp.NONE), powers),
                Stream.of(shiftedLogarithm(skewness > 0)))
            .toList();
    return candidates.get(
        Quantiles.argMax(
            candidates.stream()
                .mapToDouble(
                    warp ->
                        logLikelihood(warp)
                            - price(warp, count)
                            - (warp.isNone() ? 0 : LEAST_GAIN * count))
                .toArray()));
  }

  private Warp shiftedLogarithm(boolean rightSkewed) {
    DoubleFunction<Warp> at =
        exponent -> {
          double gap =
              Math.max(
                  column.breadth() * Math.pow(2, exponent),
                  4 * Math.ulp(percentiles.map(Math::abs).max()));
          return Warp.of(
              0, rightSkewed ? percentiles.get(0) - gap : percentiles.get(2) + gap, percentiles);
        };
    Map<Double, Double> tried = new HashMap<>();
    Comparator<Double> byLikelihood =
        Comparator.comparingDouble(
            exponent -> tried.computeIfAbsent(exponent, each -> logLikelihood(at.apply(each))));
    double best =
        Stream.iterate((double) NEAREST, exponent -> exponent <= FURTHEST, exponent -> exponent + 2)
            .max(byLikelihood)
            .orElseThrow();
    for (double step = 1; step > 0.2; step /= 2) {
      best = Stream.of(best, best - step, best + step).max(byLikelihood).orElseThrow();
    }
    return at.apply(best);
  }

  /** The pooled skewness of the clusters, each in its own deviations. */
  private double skewness() {
    double[][] sums = new double[k][4];
    for (int round = 0; round < 2; round++) {
      double[] means =
          Arrays.stream(sums).mapToDouble(sum -> sum[0] > 0 ? sum[1] / sum[0] : 0).toArray();
      Arrays.stream(sums).forEach(sum -> Arrays.fill(sum, 0));
      for (int i = 0; i < places.length; i++) {
        double term = weights[i];
        for (int power = 0; power < 4; power++, term *= values[places[i]] - means[labels[i]]) {
          sums[labels[i]][power] += term;
        }
      }
    }
    return Arrays.stream(sums)
            .mapToDouble(sum -> sum[2] > 0 ? sum[3] / Math.pow(sum[2] / sum[0], 1.5) : 0)
            .sum()
        / count;
  }

  /**
   * A tied value is its interval, whose ends are transformed. Each cluster borrows two rows of the
   * pooled variance.
   */
  private double logLikelihood(Warp warp) {
    Cancellation.check();
    double[] offsets = new double[values.length];
    double[] squared = new double[values.length];
    double[] logSlopes = new double[values.length];
    for (int v = 0; v < values.length; v++) {
      double width =
          widths[v] > 0
              ? warp.apply(values[v] + widths[v] / 2) - warp.apply(values[v] - widths[v] / 2)
              : 0;
      offsets[v] = warp.apply(values[v]) - percentiles.get(1);
      squared[v] = offsets[v] * offsets[v] + width * width / 12;
      logSlopes[v] = width > 0 ? Math.log(width / widths[v]) : warp.logSlope(values[v]);
    }
    double[][] sums = new double[k][3];
    double slopes = 0;
    for (int i = 0; i < places.length; i++) {
      if (weights[i] > 0) {
        slopes += weights[i] * logSlopes[places[i]];
        double[] sum = sums[labels[i]];
        sum[0] += weights[i];
        sum[1] += weights[i] * offsets[places[i]];
        sum[2] += weights[i] * squared[places[i]];
      }
    }
    Point squares =
        Point.of(
            k,
            j ->
                sums[j][0] > 0
                    ? Math.max(0, sums[j][2] - sums[j][1] * sums[j][1] / sums[j][0])
                    : 0);
    double pooled = squares.sum() / count + Double.MIN_NORMAL;
    return slopes
        - Point.of(k, j -> sums[j][0] * Math.log((squares.get(j) + 2 * pooled) / (sums[j][0] + 2)))
                .sum()
            / 2;
  }
}
