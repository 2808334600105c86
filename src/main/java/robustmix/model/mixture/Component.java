package robustmix.model.mixture;

import java.io.Serializable;
import robustmix.core.category.Levels;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Shape;

/**
 * One cluster: its weight α, mean μ and covariance Σ, and its shares of any categories' levels. An
 * empty cluster has weight 0.
 */
public record Component(double weight, Point mean, Shape shape, Levels levels)
    implements Serializable {
  public Component(double weight, Point mean, Shape shape) {
    this(weight, mean, shape, Levels.NONE);
  }

  public Component withLevels(Levels others) {
    return new Component(weight, mean, shape, others);
  }

  /** The same cluster, moved or in other coordinates. */
  public Component at(Point newMean, Shape newShape) {
    return new Component(weight, newMean, newShape, levels);
  }

  /**
   * What a row's categorical cells add to its d²: for each foreign one, twice that of a usual edge.
   */
  public double foreignness(int[] codes, Family family) {
    int foreign = levels.foreignAmong(codes);
    return foreign == 0 ? 0 : foreign * 2 * family.squaredRadius(Family.DEFAULT_LEVEL);
  }

  public Component withWeight(double newWeight) {
    return new Component(newWeight, mean, shape, levels);
  }

  public Component withCovariance(Shape newShape) {
    return at(mean, newShape);
  }

  /** As a full matrix, for the methods whose mathematics needs one. */
  public Covariance covariance() {
    return shape.dense();
  }

  public boolean isEmpty() {
    return weight == 0;
  }

  /** log α − ½ log |Σ|: how high the cluster's density stands. */
  public double height() {
    return Math.log(weight) - shape.logDeterminant() / 2;
  }

  /** The squared Mahalanobis distance, for the kernels. */
  public QuadraticForm form() {
    return new QuadraticForm(mean, covariance().whitener());
  }

  public double squaredDistance(Point point) {
    return shape.squaredLength(point.minus(mean));
  }

  public double deviation(int feature) {
    return Math.sqrt(shape.variance(feature));
  }

  /** The Kullback-Leibler divergence of the other's Gaussian and levels from this one's. */
  public double divergence(Component other) {
    double trace =
        shape instanceof Covariance own
            ? other.covariance().whitener().squaredNormOfProduct(own.factor())
            : other.shape.traceOfRatio(shape.matrix());
    double logRatio = other.shape.logDeterminant() - shape.logDeterminant();
    return (trace - mean.size() + logRatio + other.squaredDistance(mean)) / 2
        + levels.divergence(other.levels);
  }
}
