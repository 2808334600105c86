package robustmix.model.mixture;

import java.io.Serializable;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import robustmix.core.formula.Formula;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.model.shape.Shape;

/**
 * From a row's {@link Oddness} to −log₁₀ of the share of a model's own rows that are as odd.
 *
 * @param oddness ascending
 * @param values the surprise at each, between which it is linear
 * @param cell the law of one cell, whose tail it follows beyond the last
 * @param edge the d² from which it follows that tail
 */
public record Surprise(Point oddness, Point values, Family cell, double edge)
    implements Serializable {
  /** Leaves the oddness as it is. */
  public static final Surprise UNSCALED = new Surprise(Point.of(), Point.of(), new Gaussian(1), 0);

  private static final long SEED = 1;
  private static final int MOST_DRAWS = 20_000;
  private static final int FEWEST_DRAWS = 2000;

  /** The products that the draws may cost, which take about a second. */
  private static final double BUDGET = 1e9;

  /** So many draws lie beyond the last knot. */
  private static final int BEYOND = 20;

  /** Between two knots. */
  private static final double STEP = 0.1;

  /** From rows that are drawn with a fixed seed, so that a model always gives the same values. */
  public static Surprise of(ModelScorer scorer, RowDraws draws) {
    Mixture mixture = draws.mixture();
    int dimension = mixture.dimension();
    double cost = (double) mixture.k() * dimension * Math.min(dimension, Shape.NARROW);
    int count = (int) Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, BUDGET / cost));
    ModelScorer.Extras raw = ModelScorer.Extras.only(UNSCALED);
    double[] sorted =
        IntStream.range(0, count)
            .mapToObj(i -> draws.row(SEED, i).features().map(Surprise::finite).toArray())
            .mapToDouble(row -> scorer.score(row, raw).surprise())
            .sorted()
            .toArray();
    // Of equal quantiles the first stands, which has the share that is at least as odd.
    SortedMap<Double, Double> knots = new TreeMap<>();
    for (double value = 0; count * Math.pow(10, -value) > BEYOND - 0.5; value += STEP) {
      knots.putIfAbsent(sorted[count - (int) Math.round(count * Math.pow(10, -value))], value);
    }
    Point values = Point.of(knots.values().stream().mapToDouble(each -> each).toArray());
    Family cell = mixture.family().in(1);
    return new Surprise(
        Point.of(knots.keySet().stream().mapToDouble(each -> each).toArray()),
        values,
        cell,
        cell.squaredRadius(1 - (double) BEYOND / count));
  }

  /** The inverse of a transformation may throw a draw further than any cell can lie. */
  private static double finite(double cell) {
    return Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, cell));
  }

  /** As {@link #at(double)}: each stretch between two knots adds its rise so far. */
  Formula at(Formula odd) {
    int last = oddness.size() - 1;
    Formula beyond = odd.plus(-oddness.get(last)).greatest(0).plus(edge);
    Formula fall = cell.logDensity(beyond).plus(-cell.logDensity(edge)).times(-1 / Math.log(10));
    if (last == 0) {
      return fall.greatest(0);
    }
    Point from = Point.of(last, oddness::get);
    Point to = Point.of(last, i -> oddness.get(i + 1));
    Point slopes =
        Point.of(last, i -> (values.get(i + 1) - values.get(i)) / (to.get(i) - from.get(i)));
    return odd.clamp(from, to)
        .minus(from)
        .dots(List.of(Basis.of(last, 1, c -> slopes)))
        .plus(fall)
        .greatest(0);
  }

  double at(double odd) {
    int last = oddness.size() - 1;
    if (last < 0) {
      return odd;
    }
    if (odd >= oddness.get(last)) {
      double fall = cell.logDensity(edge) - cell.logDensity(edge + (odd - oddness.get(last)));
      return values.get(last) + fall / Math.log(10);
    }
    int above = 0;
    while (oddness.get(above) <= odd) {
      above++;
    }
    if (above == 0) {
      return 0;
    }
    double part = (odd - oddness.get(above - 1)) / (oddness.get(above) - oddness.get(above - 1));
    return values.get(above - 1) + part * (values.get(above) - values.get(above - 1));
  }
}
