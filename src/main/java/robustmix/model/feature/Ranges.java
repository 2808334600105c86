package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;

/** An interval for each feature. */
public record Ranges(Point low, Point high) implements Serializable {
  /**
   * From the least to the greatest value of each column. A column without any gets the fallback's.
   */
  public static Ranges of(LocalRows rows, Point fallback) {
    List<DoubleSummaryStatistics> columns =
        IntStream.range(0, rows.dimension())
            .mapToObj(
                f ->
                    Arrays.stream(rows.column(f)).filter(x -> !Double.isNaN(x)).summaryStatistics())
            .toList();
    IntPredicate empty = f -> columns.get(f).getCount() == 0;
    return new Ranges(
        Point.of(columns.size(), f -> empty.test(f) ? fallback.get(f) : columns.get(f).getMin()),
        Point.of(columns.size(), f -> empty.test(f) ? fallback.get(f) : columns.get(f).getMax()));
  }

  public static Ranges around(Point centre, Point reach) {
    return new Ranges(centre.minus(reach), centre.plus(reach));
  }

  /** The shortest intervals that hold both. */
  public Ranges with(Ranges other) {
    return new Ranges(
        Point.of(low.size(), f -> Math.min(low.get(f), other.low.get(f))),
        Point.of(low.size(), f -> Math.max(high.get(f), other.high.get(f))));
  }

  /** Longer at each end by so many of their own lengths. */
  public Ranges widened(double lengths) {
    Point margin = high.minus(low).times(lengths);
    return new Ranges(low.minus(margin), high.plus(margin));
  }

  /** Under a function that rises in each feature. */
  public Ranges map(UnaryOperator<Point> function) {
    return new Ranges(function.apply(low), function.apply(high));
  }

  /** A missing cell is not outside. */
  public boolean excludes(int feature, double value) {
    return value < low.get(feature) || value > high.get(feature);
  }

  public boolean excludes(double[] row) {
    for (int f = 0; f < row.length; f++) {
      if (excludes(f, row[f])) {
        return true;
      }
    }
    return false;
  }

  /** For each cell. */
  public Formula excludes(Formula row) {
    return row.below(row.constant(low)).or(row.constant(high).below(row));
  }

  /** With missing cells in place of those that it excludes. */
  public double[] within(double[] row) {
    return Point.of(row.length, f -> excludes(f, row[f]) ? Double.NaN : row[f]).toArray();
  }

  public double clamp(int feature, double value) {
    return Math.max(low.get(feature), Math.min(high.get(feature), value));
  }
}
