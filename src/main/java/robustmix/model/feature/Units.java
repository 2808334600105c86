package robustmix.model.feature;

import java.util.List;
import robustmix.core.math.Point;
import robustmix.model.shape.Shape;

/**
 * The units in which a fit runs: the user's own, unless the columns' spreads differ so much that a
 * method that compares them would see only the widest, or are too small to compute with.
 *
 * @param factors for each independent feature; powers of two, so that rescaling rounds nothing
 */
public record Units(Point factors) {
  /**
   * At this ratio of spreads, a column adds 1e-8 of the widest one's part to a squared distance.
   */
  public static final double LOPSIDED = 1e4;

  /** In smaller units, the fourth power of a gross value over a variance could overflow. */
  private static final double TINY = 1e-30;

  static Units of(List<ColumnProfile> columns) {
    double[] spreads =
        columns.stream()
            .mapToDouble(ColumnProfile::spread)
            .filter(spread -> spread > 0)
            .sorted()
            .toArray();
    boolean lopsided = spreads.length > 0 && spreads[spreads.length - 1] > LOPSIDED * spreads[0];
    double common =
        spreads.length > 0 && spreads[0] < TINY && !lopsided ? towardsOne(spreads[0]) : 1;
    return new Units(
        Point.of(
            columns.size(),
            f ->
                lopsided && columns.get(f).spread() > 0
                    ? towardsOne(columns.get(f).spread())
                    : common));
  }

  private static double towardsOne(double spread) {
    return Math.scalb(1.0, -Math.getExponent(spread));
  }

  /** Whether the columns keep their sizes relative to each other. */
  public boolean areProportional() {
    return factors.min() == factors.max();
  }

  public boolean areUsers() {
    return factors.min() == 1 && factors.max() == 1;
  }

  /** What a log-density gains on the way back to the user's units. */
  public double logJacobian() {
    return factors.map(Math::log).sum();
  }

  Point fromUsers(Point point) {
    return Point.of(point.size(), f -> point.get(f) * factors.get(f));
  }

  public Point toUsers(Point point) {
    return Point.of(point.size(), f -> point.get(f) / factors.get(f));
  }

  public Shape toUsers(Shape shape) {
    return shape.scaled(factors.map(factor -> 1 / factor));
  }
}
