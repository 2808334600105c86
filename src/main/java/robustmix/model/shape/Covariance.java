package robustmix.model.shape;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.core.rows.MomentAccumulator;

/** A positive definite matrix with its Cholesky factor. */
public final class Covariance implements Shape {
  private static final long serialVersionUID = 1L;
  private final Symmetric matrix;
  private final double logDeterminant;

  /** Derived on demand and not sent to executors; a race computes them twice, to no harm. */
  private transient @Nullable Triangular factor;

  private transient @Nullable Triangular whitener;
  private transient @Nullable Symmetric inverse;

  private Covariance(Symmetric matrix, Triangular factor) {
    this.matrix = matrix;
    this.factor = factor;
    this.logDeterminant = 2 * factor.logDeterminant();
  }

  /** Empty unless the matrix is positive definite. */
  public static Optional<Covariance> ifDefinite(Symmetric matrix) {
    return Triangular.cholesky(matrix).map(factor -> new Covariance(matrix, factor));
  }

  /** For a matrix known to be positive definite; estimates go through a {@link Regulariser}. */
  public static Covariance of(Symmetric matrix) {
    return ifDefinite(matrix).orElseThrow(() -> new IllegalStateException("Singular covariance"));
  }

  @Override
  public Symmetric matrix() {
    return matrix;
  }

  @Override
  public int dimension() {
    return matrix.size();
  }

  @Override
  public Point variances() {
    return matrix.diagonal();
  }

  @Override
  public double variance(int feature) {
    return matrix.get(feature, feature);
  }

  @Override
  public Point solve(Point offset) {
    return factor().solveTransposed(factor().solve(offset));
  }

  @Override
  public Ruler ruler(Point centre) {
    QuadraticForm form = new QuadraticForm(centre, whitener());
    return (block, out) -> Kernels.ACTIVE.distances(block.values(), block.slots(), form, out);
  }

  @Override
  public MomentAccumulator accumulator(Point centre) {
    return new MomentAccumulator(centre);
  }

  @Override
  public Covariance dense() {
    return this;
  }

  @Override
  public double logDeterminant() {
    return logDeterminant;
  }

  /** L with L Lᵀ = Σ. */
  public Triangular factor() {
    if (factor == null) {
      factor = Triangular.cholesky(matrix).orElseThrow();
    }
    return factor;
  }

  /** The inverse of {@link #factor()}. */
  public Triangular whitener() {
    if (whitener == null) {
      whitener = factor().inverse();
    }
    return whitener;
  }

  @Override
  public Covariance times(double scale) {
    return of(matrix.times(scale));
  }

  /** The factor that gives this matrix the other's determinant. */
  public double scaleTo(Covariance other) {
    return Math.exp((other.logDeterminant - logDeterminant) / matrix.size());
  }

  @Override
  public double squaredLength(Point offset) {
    Point whitened = factor().solve(offset);
    return whitened.dot(whitened);
  }

  @Override
  public double traceOfRatio(Dispersion other) {
    return inverse().dot(other.dense());
  }

  public Symmetric inverse() {
    if (inverse == null) {
      inverse = whitener().gram();
    }
    return inverse;
  }

  @Override
  public Point precisions() {
    return whitener().squaredColumnNorms();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Covariance covariance && matrix.equals(covariance.matrix);
  }

  @Override
  public int hashCode() {
    return matrix.hashCode();
  }

  @Override
  public String toString() {
    return matrix.toString();
  }

  @Override
  public Form form() {
    return Prior.moderate(dimension());
  }
}
