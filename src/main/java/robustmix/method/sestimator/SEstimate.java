package robustmix.method.sestimator;

import java.util.Optional;
import robustmix.kernel.Loss;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Symmetric;
import robustmix.method.Estimate;
import robustmix.mixture.Clustering;
import robustmix.mixture.Component;
import robustmix.mixture.Mixture;
import robustmix.rows.Moments;
import robustmix.rows.Rows;
import robustmix.shape.Regulariser;

/**
 * An iterate of the S-estimator mixture.
 *
 * @param skipsFarRows whether rows far from every cluster are left out
 * @param skipped the share of the weight that the last step left out
 * @param reweights whether {@link Reweighting} follows the last iteration
 */
public record SEstimate(
    Mixture mixture,
    Regulariser regulariser,
    boolean skipsFarRows,
    double skipped,
    boolean reweights)
    implements Estimate {

  /**
   * Below this weight a cluster's reach shrinks, with its volume in proportion to its weight. The
   * background noise within reach would otherwise outnumber a small cluster, and carry it off.
   */
  private static final double SMALL_WEIGHT = 0.25;

  /** In heavy noise, so does that of any cluster below this many times the share of noise. */
  private static final double SMALL_PER_NOISE = 4;

  /** But it stays a little outside the 99.9% ellipsoid, so that too tight a cluster can grow. */
  private static final double LEAST_REACH = 1.25 / 4;

  /** The d² beyond which a row does not belong to a cluster at all. */
  public static double reach(Mixture mixture, int cluster, double skipped) {
    double small = Math.max(SMALL_WEIGHT, SMALL_PER_NOISE * skipped);
    double shrink =
        Math.pow(Math.min(1, mixture.get(cluster).weight() / small), 2.0 / mixture.dimension());
    return Math.max(LEAST_REACH, shrink) * mixture.family().farRadius();
  }

  /** The procedure as published. */
  static SEstimate plain(Mixture mixture, Regulariser regulariser) {
    return new SEstimate(mixture, regulariser, false, 0, false);
  }

  @Override
  public Step step(Rows rows) {
    Point reach =
        Point.of(
            mixture.k(), j -> skipsFarRows ? reach(mixture, j, skipped) : Double.POSITIVE_INFINITY);
    SPass.Sums sums =
        rows.aggregate(new SPass(mixture, Loss.scale(MScale.tuning(rows.dimension())), reach));
    if (skipsFarRows && sums.weights().sum() < MScale.BREAKDOWN * rows.weight()) {
      // Most rows cannot be outliers: k is too small, or the start is far off.
      return new SEstimate(mixture, regulariser, false, 0, reweights).step(rows);
    }
    Mixture next =
        mixture.with(
            j ->
                update(
                    mixture.get(j),
                    sums.weights().get(j),
                    sums.losses().get(j),
                    sums.moments().get(j),
                    rows.unit()));
    return new Step(
        objective(sums.weights()),
        new SEstimate(
            next, regulariser, skipsFarRows, 1 - sums.weights().sum() / rows.weight(), reweights));
  }

  /** The shape from the weighted moments, the size from the mean loss. */
  private Component update(
      Component current, double weight, double loss, Moments moments, double unit) {
    if (weight < Quantiles.ROUNDING * unit) {
      return current.withWeight(0);
    }
    Symmetric shape =
        moments.weight() > 0
            ? Regulariser.shrink(moments.covariance(), weight / unit)
            : current.covariance().matrix();
    double size =
        regulariser.bound(shape).scaleTo(current.covariance()) * loss / weight / MScale.BREAKDOWN;
    return new Component(weight, moments.mean(), regulariser.bound(shape.times(size)));
  }

  /** Σ nⱼ (log αⱼ − ½ log |Σⱼ|). It need not rise at every step. */
  private double objective(Point weights) {
    return Point.of(
            mixture.k(), j -> weights.get(j) > 0 ? weights.get(j) * mixture.get(j).height() : 0)
        .sum();
  }

  @Override
  public Outcome finish(Rows rows) {
    Mixture result = reweights ? new Reweighting(rows, regulariser).fully(mixture) : mixture;
    return new Outcome(Clustering.of(result.largestFirst()), Optional.empty());
  }
}
