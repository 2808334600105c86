package robustmix.fit.update;

import robustmix.core.math.Point;
import robustmix.core.math.SecondOrder;
import robustmix.core.math.Sketch;
import robustmix.core.math.Symmetric;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.UserCluster;

/**
 * One cluster's earlier rows.
 *
 * @param moments with their number as the weight
 * @param levels their counts
 */
record Remembered(UserCluster moments, Point levels) {
  /**
   * Less a share of them. A few rows always stay, so that a cluster without new ones keeps its
   * place.
   */
  Remembered forgetting(double share) {
    double rows =
        Math.max(Math.min(moments.weight(), Neighbourhood.FEWEST), (1 - share) * moments.weight());
    return new Remembered(
        new UserCluster(rows, moments.mean(), moments.covariance()),
        levels.times(rows > 0 ? rows / moments.weight() : 0));
  }

  /** The new rows' part in the moments of both, if they have so much weight. */
  private double share(double weight) {
    return weight > 0 ? weight / (weight + moments.weight()) : 0;
  }

  Point mean(double weight, Point later) {
    return moments.mean().plus(later.minus(moments.mean()).times(share(weight)));
  }

  /** Within the old rows, within the new ones, and between them. */
  SecondOrder covariance(double weight, Point mean, SecondOrder later) {
    double share = share(weight);
    Point gap = mean.minus(moments.mean());
    return later instanceof Sketch sketch
        ? moments
            .covariance()
            .sketch(sketch.probes())
            .times(1 - share)
            .plus(sketch.times(share))
            .plusOuter(share * (1 - share), gap)
        : moments
            .covariance()
            .dense()
            .blend(1 - share, (Symmetric) later, share)
            .plusOuter(share * (1 - share), gap);
  }
}
