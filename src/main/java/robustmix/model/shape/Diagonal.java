package robustmix.model.shape;

import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.SketchAccumulator;

/**
 * Independent features, or round clusters if the variances are equal. Its distances and moments
 * cost p a row, not p².
 */
public final class Diagonal implements Shape {
  private static final long serialVersionUID = 1L;

  private final Point variances;
  private final Point precisions;
  private transient @Nullable Covariance dense;

  /** The variances are positive. */
  public Diagonal(Point variances) {
    this.variances = variances;
    this.precisions = variances.map(variance -> 1 / variance);
  }

  @Override
  public int dimension() {
    return variances.size();
  }

  @Override
  public double logDeterminant() {
    return variances.map(Math::log).sum();
  }

  @Override
  public Point variances() {
    return variances;
  }

  @Override
  public Point precisions() {
    return precisions;
  }

  @Override
  public double variance(int feature) {
    return variances.get(feature);
  }

  @Override
  public Factored matrix() {
    return Factored.diagonal(variances);
  }

  @Override
  public Point solve(Point offset) {
    return offset.times(precisions);
  }

  @Override
  public double squaredLength(Point offset) {
    return offset.times(offset).dot(precisions);
  }

  @Override
  public Ruler ruler(Point centre) {
    double[] origin = centre.toArray();
    double[] factors = precisions.toArray();
    if (variances.min() == variances.max()) {
      return (block, out) -> {
        Kernels.ACTIVE.euclidean(block.values(), block.slots(), origin, out);
        Kernels.ACTIVE.affine(out, block.slots(), factors[0], 0, out);
      };
    }
    return (block, out) ->
        Kernels.ACTIVE.scaledEuclidean(block.values(), block.slots(), origin, factors, out);
  }

  @Override
  public Accumulator accumulator(Point centre) {
    return new SketchAccumulator(centre, Basis.none(dimension()));
  }

  @Override
  public Diagonal times(double scale) {
    return new Diagonal(variances.times(scale));
  }

  @Override
  public Covariance dense() {
    if (dense == null) {
      dense = Covariance.of(Symmetric.diagonal(variances));
    }
    return dense;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Diagonal diagonal && variances.equals(diagonal.variances);
  }

  @Override
  public int hashCode() {
    return variances.hashCode();
  }

  @Override
  public Form form() {
    return DiagonalForm.DIAGONAL;
  }
}
