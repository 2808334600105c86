package robustmix.model.shape;

import java.io.Serializable;
import java.util.Optional;
import java.util.function.IntFunction;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;

/** A cluster's covariance, in whatever form makes it cheapest to use. */
public sealed interface Shape extends Serializable permits Covariance, Diagonal, LowRank {
  /**
   * Up to so many features a p × p matrix costs next to nothing. Beyond, rows are wide, and their
   * d² all much alike.
   */
  int NARROW = 64;

  /** Whitens blocks about one centre. */
  interface Ruler {
    /** Writes each row's squared Mahalanobis distance. */
    void measure(Block block, double[] out);
  }

  /** In the matrix's own form; empty unless it is positive definite. */
  static Optional<? extends Shape> ifDefinite(Dispersion matrix) {
    if (matrix instanceof Factored factored) {
      if (!(factored.own().min() > 0 && Double.isFinite(factored.diagonal().sum()))) {
        return Optional.empty();
      }
      return Optional.of(
          factored.rank() == 0 ? new Diagonal(factored.own()) : new LowRank(factored));
    }
    return Covariance.ifDefinite(matrix.dense());
  }

  Dispersion matrix();

  /** The form that can go on from it without making it larger. */
  Form form();

  int dimension();

  double logDeterminant();

  /** The diagonal. */
  Point variances();

  double variance(int feature);

  /** The diagonal of the inverse. */
  Point precisions();

  double squaredLength(Point offset);

  /** Σ⁻¹ times an offset. */
  Point solve(Point offset);

  /** The trace of Σ⁻¹ S, where S may be singular. */
  default double traceOfRatio(Dispersion other) {
    if (other instanceof Factored factored) {
      return precisions().dot(factored.own())
          + Point.of(factored.rank(), c -> squaredLength(factored.loadings().get(c))).sum();
    }
    return dense().traceOfRatio(other);
  }

  /** A draw from the Gaussian about 0, given standard normal vectors of any size. */
  default Point draw(IntFunction<Point> normal) {
    if (matrix() instanceof Factored factored) {
      return normal
          .apply(dimension())
          .times(factored.own().map(Math::sqrt))
          .plus(factored.loadings().combine(normal.apply(factored.rank())));
    }
    return dense().factor().times(normal.apply(dimension()));
  }

  Ruler ruler(Point centre);

  /** Gathers the moments that an estimate of this form needs. */
  Accumulator accumulator(Point centre);

  Shape times(double scale);

  /** In other units. */
  default Shape scaled(Point factors) {
    return ifDefinite(matrix().scaled(factors))
        .orElseThrow(() -> new IllegalStateException("Singular covariance"));
  }

  /** As a full matrix. */
  Covariance dense();
}
