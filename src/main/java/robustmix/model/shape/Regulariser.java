package robustmix.model.shape;

import java.util.function.DoubleFunction;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Eigen;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;

/**
 * Turns any estimate of a covariance into a usable one, and leaves a sound estimate exactly as it
 * is.
 *
 * @param floor the least variance in each column, in that column's own units
 */
public record Regulariser(Point floor) {
  /** A variance below this share of its column's own would be lost in the rounding of the rest. */
  private static final double PRECISION = 1e-11;

  /** A full covariance wants two rows for each of the p + 1 that would just determine it. */
  public static int rowsForFullCovariance(int dimension) {
    return 2 * (dimension + 1);
  }

  /** The estimate from so many rows: drawn towards its diagonal if they are few, then bounded. */
  public Covariance apply(Symmetric estimate, double count) {
    return bound(shrink(estimate, count));
  }

  /** With no more rows than features only the diagonal is left. */
  public static Symmetric shrink(Symmetric estimate, double count) {
    double trust = Math.max(0, 2 * count / rowsForFullCovariance(estimate.size()) - 1);
    return trust >= 1
        ? estimate
        : estimate.blend(trust, Symmetric.diagonal(estimate.diagonal()), 1 - trust);
  }

  /** The likeliest covariance that exceeds the floor in every direction. */
  public Covariance bound(Symmetric estimate) {
    Point least = least(estimate);
    if (exceeds(estimate, least)) {
      return Covariance.of(estimate);
    }
    return clipped(estimate, least).apply(1);
  }

  /** The same for any multiple of an estimate. They share one eigendecomposition if they can. */
  public DoubleFunction<Covariance> boundMultiples(Symmetric estimate) {
    DoubleFunction<Covariance> alone = factor -> bound(estimate.times(factor));
    if (exceeds(estimate, floor)) {
      return alone;
    }
    DoubleFunction<Covariance> shared = clipped(estimate, floor);
    return factor -> (least(estimate.times(factor)).equals(floor) ? shared : alone).apply(factor);
  }

  /** A multiple of the estimate, raised to these variances in each direction that has less. */
  private static DoubleFunction<Covariance> clipped(Symmetric estimate, Point least) {
    Point roots = least.map(Math::sqrt);
    Eigen eigen = Eigen.of(estimate.scaled(roots.map(root -> 1 / root)));
    return factor -> {
      Point values = eigen.values().times(factor);
      // Cancellation can leave a matrix whose large entries are off its diagonal.
      double lowest = Math.max(1, values.max() * PRECISION / estimate.size());
      return Covariance.of(eigen.with(values.map(value -> Math.max(lowest, value))).scaled(roots));
    };
  }

  /** The same for a matrix in either form, which it keeps. */
  public Shape bounded(Dispersion estimate) {
    if (estimate instanceof Factored factored) {
      Point least = least(factored);
      Point own = Point.of(least.size(), f -> Math.max(least.get(f), factored.own().get(f)));
      return Shape.ifDefinite(new Factored(own, factored.loadings())).orElseThrow();
    }
    return bound(estimate.dense());
  }

  /** The same bounds with the floor scaled. */
  public Regulariser times(double factor) {
    return new Regulariser(floor.times(factor));
  }

  /** For fits whose intervals keep a tied column wide enough: it only guards the arithmetic. */
  Regulariser lenient() {
    return times(0.1);
  }

  private Point least(Dispersion estimate) {
    return Point.of(
        floor.size(), f -> Math.max(floor.get(f), PRECISION * Math.abs(estimate.get(f, f))));
  }

  private static boolean exceeds(Symmetric matrix, Point diagonal) {
    return Triangular.cholesky(matrix.blend(1, Symmetric.diagonal(diagonal), -1)).isPresent();
  }
}
