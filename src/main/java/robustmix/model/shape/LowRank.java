package robustmix.model.shape;

import java.io.Serializable;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.SketchAccumulator;

/**
 * A few directions of correlation beside independent features: s (D + W Wᵀ). By Woodbury's identity
 * the inverse of the sum is D⁻¹ − G Gᵀ, so its distances and moments cost p a row and a direction.
 */
public final class LowRank implements Shape {
  private static final long serialVersionUID = 1;

  /** Two shapes are proportional if their entries are so to within this share. */
  private static final double ROUNDING = 1e-12;

  private final Core core;
  private final double scale;
  private transient @Nullable Covariance dense;

  /** What clusters of one shape in several sizes have in common. */
  private static final class Core implements Serializable {
    private static final long serialVersionUID = 1;

    final Factored matrix;
    final Point ownPrecisions;
    final Basis whitener;
    final double logDeterminant;

    /** G, and then the directions that may be the next to count. */
    final Basis probes;

    Core(Factored matrix, Basis spare) {
      this.matrix = matrix;
      this.ownPrecisions = matrix.own().map(variance -> 1 / variance);
      int rank = matrix.rank();
      Basis weighted = matrix.loadings().scaled(ownPrecisions);
      Covariance inner =
          Covariance.of(matrix.loadings().gram(weighted).plus(Symmetric.identity(rank)));
      this.whitener =
          Basis.of(
              matrix.size(),
              rank,
              c -> weighted.combine(Point.of(rank, l -> inner.whitener().get(c, l))));
      this.logDeterminant = matrix.own().map(Math::log).sum() + inner.logDeterminant();
      this.probes = whitener.and(spare.scaled(ownPrecisions));
    }
  }

  /** D is positive. */
  public LowRank(Factored matrix) {
    this(matrix, Basis.none(matrix.size()));
  }

  /** With further loadings, along which its moments are also taken. */
  LowRank(Factored matrix, Basis spare) {
    this(new Core(matrix, spare), 1);
  }

  private LowRank(Core core, double scale) {
    this.core = core;
    this.scale = scale;
  }

  public int rank() {
    return core.matrix.rank();
  }

  /** The same directions, with D raised until the variances are at least these. */
  public LowRank widenedTo(Point least) {
    Factored matrix = matrix();
    return new LowRank(
        matrix.plusDiagonal(least.minus(matrix.diagonal()).map(lack -> Math.max(0, lack))));
  }

  /** The diagonal of s D. */
  Point own() {
    return core.matrix.own().times(scale);
  }

  /** G, of the scaled matrix. */
  Basis whitener() {
    return core.whitener.times(1 / Math.sqrt(scale));
  }

  /** The same for all sizes of one shape, so that their sketches can be pooled. */
  Basis probes() {
    return core.probes;
  }

  boolean sharesProbesWith(LowRank other) {
    return core.equals(other.core);
  }

  /** The factor that makes this shape of the other, if there is one. */
  OptionalDouble ratioTo(LowRank other) {
    if (sharesProbesWith(other)) {
      return OptionalDouble.of(scale / other.scale);
    }
    double ratio = own().get(0) / other.own().get(0);
    Point probe =
        Basis.arbitrary(dimension(), 1)
            .get(0)
            .times(variances().map(variance -> 1 / Math.sqrt(variance)));
    Point image = matrix().times(probe);
    Point miss = image.minus(other.matrix().times(probe).times(ratio));
    return squaredLength(miss) <= ROUNDING * ROUNDING * squaredLength(image)
        ? OptionalDouble.of(ratio)
        : OptionalDouble.empty();
  }

  /** The trace of Σ⁻¹ S, from a sketch of S by this shape's probes. */
  double traceOfRatio(Sketch sketch) {
    double along = Point.of(rank(), c -> sketch.probes().get(c).dot(sketch.images().get(c))).sum();
    return Math.max(0, core.ownPrecisions.dot(sketch.diagonal()) - along) / scale;
  }

  @Override
  public Factored matrix() {
    return scale == 1 ? core.matrix : core.matrix.times(scale);
  }

  @Override
  public int dimension() {
    return core.matrix.size();
  }

  @Override
  public double logDeterminant() {
    return core.logDeterminant + dimension() * Math.log(scale);
  }

  @Override
  public Point variances() {
    return core.matrix.diagonal().times(scale);
  }

  @Override
  public double variance(int feature) {
    return scale * core.matrix.get(feature, feature);
  }

  @Override
  public Point precisions() {
    return core.ownPrecisions.minus(core.whitener.squares()).times(1 / scale);
  }

  @Override
  public double squaredLength(Point offset) {
    Point along = core.whitener.dots(offset);
    return Math.max(0, offset.times(offset).dot(core.ownPrecisions) - along.dot(along)) / scale;
  }

  @Override
  public Point solve(Point offset) {
    return offset
        .times(core.ownPrecisions)
        .minus(core.whitener.combine(core.whitener.dots(offset)))
        .times(1 / scale);
  }

  @Override
  public Ruler ruler(Point centre) {
    return new Rulers(List.of(centre), List.of(this)).forBlocks().get(0);
  }

  @Override
  public Accumulator accumulator(Point centre) {
    return new SketchAccumulator(centre, core.probes);
  }

  @Override
  public LowRank times(double factor) {
    return new LowRank(core, scale * factor);
  }

  @Override
  public Covariance dense() {
    if (dense == null) {
      dense = Covariance.of(matrix().dense());
    }
    return dense;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LowRank low && matrix().equals(low.matrix());
  }

  @Override
  public int hashCode() {
    return matrix().hashCode();
  }

  @Override
  public Form form() {
    return FactorForm.of(0);
  }
}
