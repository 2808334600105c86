package robustmix.search.grow;

import java.util.ArrayList;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * The one measure of separation: how far the density dips between two groups of rows. No single
 * cluster has such a dip, however skewed or heavy its tails, and however many its rows.
 *
 * @param peaks the middle half of each group
 * @param dips the stretches between those
 */
public record Valley(List<Count> peaks, List<Count> dips) {
  /**
   * A dip counts from so many standard errors. It is the deepest of many, but must be below both
   * sides.
   */
  static final double EVIDENCE = 3.3;

  /** Fewer rows show none. */
  static final int FEWEST = 5;

  static final Valley NONE = new Valley(List.of(), List.of());

  /** The gap between the middle halves is cut into so many cells, and any run of them is a dip. */
  private static final int CELLS = 8;

  /** The rows' positions on a line from the first group to the second, and their weights. */
  @SuppressWarnings("ArrayRecordComponent") // Made for one test.
  record Side(double[] positions, double[] weights) {
    private double quantile(double share) {
      return Quantiles.of(positions, weights, share);
    }

    /** The weight that is worth one row of evidence, by Kish. */
    private double unit() {
      return Point.of(weights).dot(Point.of(weights)) / Point.of(weights).sum();
    }

    private Count between(double from, double to) {
      double sum = 0;
      for (int i = 0; i < positions.length; i++) {
        sum += positions[i] >= from && positions[i] <= to ? weights[i] : 0;
      }
      return new Count(sum / unit(), (to - from) / unit());
    }
  }

  static Valley between(Side low, Side high) {
    double start = low.quantile(0.75);
    double end = high.quantile(0.25);
    double cell = (end - start) / CELLS;
    if (!(cell > 0)) {
      return NONE;
    }
    double[] weights = new double[CELLS];
    double[] squares = new double[CELLS];
    for (Side side : List.of(low, high)) {
      for (int i = 0; i < side.positions.length; i++) {
        double at = (side.positions[i] - start) / cell;
        if (at > 0 && at < CELLS) {
          weights[(int) at] += side.weights[i];
          squares[(int) at] += side.weights[i] * side.weights[i];
        }
      }
    }
    double finest = Math.min(low.unit(), high.unit());
    List<Count> dips = new ArrayList<>();
    for (int from = 0; from < CELLS; from++) {
      double weight = 0;
      double square = 0;
      for (int to = from; to < CELLS; to++) {
        weight += weights[to];
        square += squares[to];
        double unit = weight > 0 ? square / weight : finest;
        dips.add(new Count(weight / unit, (to - from + 1) * cell / unit));
      }
    }
    return new Valley(
        List.of(low.between(low.quantile(0.25), start), high.between(end, high.quantile(0.75))),
        dips);
  }

  /** Whether somewhere the density is clearly below this share of that on both sides. */
  boolean isBelow(double share) {
    return dips.stream()
        .anyMatch(dip -> peaks.stream().allMatch(peak -> dip.below(peak, share) > EVIDENCE));
  }

  /** The logarithm of the least such share, negated; 0 if there is no valley. */
  public double depth() {
    double depth = 0;
    for (double step = 4; step > 0.02; step /= 2) {
      depth += isBelow(Math.exp(-depth - step)) ? step : 0;
    }
    return depth;
  }

  /**
   * The rows that were seen in a stretch, and its length times the share of the rows that was
   * sampled.
   */
  record Count(double rows, double exposure) {
    /** In standard errors, by the likelihood ratio of two Poisson rates. */
    double below(Count whole, double share) {
      Count peak = new Count(whole.rows, whole.exposure / share);
      double rate = (rows + peak.rows) / (exposure + peak.exposure);
      return rows < rate * exposure
          ? Math.sqrt(Math.max(0, 2 * (surprise(rate) + peak.surprise(rate))))
          : 0;
    }

    private double surprise(double rate) {
      return rows > 0 ? rows * Math.log(rows / (rate * exposure)) : 0;
    }
  }
}
