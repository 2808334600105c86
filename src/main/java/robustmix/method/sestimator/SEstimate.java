package robustmix.method.sestimator;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import robustmix.core.kernel.Loss;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Rows;
import robustmix.method.Movable;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Scatter;

/**
 * An iterate of the S-estimator mixture.
 *
 * @param intervals for each cluster, the variances that ties add to it
 * @param skipsFarRows whether rows far from every cluster are left out
 * @param skipped the share of the weight that the last step left out
 */
record SEstimate(
    Mixture mixture, List<Point> intervals, Support support, boolean skipsFarRows, double skipped)
    implements Movable {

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
  private static double reach(Mixture mixture, int cluster, double skipped) {
    double small = Math.max(Math.min(SMALL_WEIGHT, 1.0 / mixture.k()), SMALL_PER_NOISE * skipped);
    double shrink =
        Math.pow(Math.min(1, mixture.get(cluster).weight() / small), 2.0 / mixture.dimension());
    return Math.max(LEAST_REACH, shrink) * mixture.family().farRadius();
  }

  /** The procedure as published. */
  static SEstimate plain(Mixture mixture, Support support) {
    return new SEstimate(
        mixture,
        Collections.nCopies(mixture.k(), Point.zero(mixture.dimension())),
        support,
        false,
        0);
  }

  @Override
  public Step step(Rows rows) {
    Point reach =
        Point.of(
            mixture.k(), j -> skipsFarRows ? reach(mixture, j, skipped) : Double.POSITIVE_INFINITY);
    Mixture whole = support.withTails(mixture);
    double widening = support.widening();
    SPass.Sums sums =
        rows.aggregate(
            new SPass(
                whole,
                whole.blur(intervals),
                Loss.scale(MScale.tuning(rows.dimension())) * widening,
                reach.times(1 / widening)));
    if (skipsFarRows && sums.weights().sum() < MScale.BREAKDOWN * rows.weight()) {
      // Most rows cannot be outliers: k is too small, or the start is far off.
      return new SEstimate(mixture, intervals, support, false, 0).step(rows);
    }
    List<Point> widths =
        IntStream.range(0, mixture.k())
            .mapToObj(j -> support.intervals(j, sums.moments().get(j).covariance()))
            .toList();
    List<Symmetric> shapes =
        support.borrowed(
            IntStream.range(0, mixture.k())
                .mapToObj(
                    j ->
                        new Scatter(
                            sums.weights().get(j) / rows.unit(),
                            sums.moments().get(j).weight() > 0
                                ? sums.moments().get(j).covariance().plusDiagonal(widths.get(j))
                                : mixture.get(j).covariance().matrix()))
                .toList());
    Mixture next = mixture.with(j -> update(j, sums, shapes.get(j), rows.unit()));
    return new Step(
        objective(sums.weights()),
        new SEstimate(
            next, widths, support, skipsFarRows, 1 - sums.weights().sum() / rows.weight()));
  }

  /** The shape from the weighted moments, the size from the mean loss. */
  private Component update(int cluster, SPass.Sums sums, Symmetric borrowed, double unit) {
    Component current = mixture.get(cluster);
    double weight = sums.weights().get(cluster);
    if (weight < Quantiles.ROUNDING * unit) {
      return current.withWeight(0);
    }
    Moments moments = sums.moments().get(cluster);
    Symmetric shape = moments.weight() > 0 ? borrowed : current.covariance().matrix();
    DoubleFunction<Covariance> bounded = support.floor(cluster).boundMultiples(shape);
    double size =
        bounded.apply(1).scaleTo(current.covariance())
            * sums.losses().get(cluster)
            / weight
            / MScale.BREAKDOWN;
    return new Component(weight, moments.mean(), bounded.apply(size));
  }

  /** Σ nⱼ (log αⱼ − ½ log |Σⱼ|). It need not rise at every step. */
  private double objective(Point weights) {
    return Point.of(
            mixture.k(), j -> weights.get(j) > 0 ? weights.get(j) * mixture.get(j).height() : 0)
        .sum();
  }

  @Override
  public Outcome finish(Rows rows) {
    return Outcome.of(support.finished(mixture, rows));
  }

  @Override
  public Optional<Movable> movable() {
    return support.allowsAcceleration() ? Optional.of(this) : Optional.empty();
  }

  @Override
  public Mixture state() {
    return mixture;
  }

  @Override
  public Movable at(Mixture state) {
    return new SEstimate(state, intervals, support, skipsFarRows, skipped);
  }

  @Override
  public boolean ascends() {
    return false;
  }
}
