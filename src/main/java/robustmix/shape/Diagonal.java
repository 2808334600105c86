package robustmix.shape;

import org.jspecify.annotations.Nullable;
import robustmix.kernel.Kernels;
import robustmix.math.Point;
import robustmix.math.Symmetric;
import robustmix.rows.MomentAccumulator;

/** Independent features. Its distances and moments cost p a row, not p². */
public final class Diagonal implements Shape {
  private static final long serialVersionUID = 1L;

  private final Point variances;
  private transient @Nullable Covariance dense;

  /** The variances are positive. */
  public Diagonal(Point variances) {
    this.variances = variances;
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
    return variances.map(variance -> 1 / variance);
  }

  @Override
  public double parameters() {
    return dimension();
  }

  @Override
  public double squaredLength(Point offset) {
    return offset.map(value -> value * value).dot(precisions());
  }

  @Override
  public Ruler ruler(Point centre) {
    double[] origin = centre.toArray();
    double[] factors = precisions().toArray();
    return (block, out) ->
        Kernels.ACTIVE.scaledEuclidean(block.values(), block.slots(), origin, factors, out);
  }

  @Override
  public MomentAccumulator accumulator(Point centre) {
    return new MomentAccumulator(centre, true);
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
}
