package robustmix.method.em;

import robustmix.core.math.Point;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.shape.Diagonal;
import robustmix.model.shape.LowRank;
import robustmix.model.shape.Shape;

/**
 * The component that takes whatever belongs to no cluster. It is centred on the data's medians, has
 * independent columns, and is at least as broad as the data in each, so it cannot pass for a
 * cluster.
 */
final class Noise {
  /** Near half of the rows, nothing tells the noise from the clusters. */
  private static final double MOST = 0.4;

  /** It never dies out, so that a row far from every cluster has somewhere to go. */
  private static final double LEAST = 1e-4;

  /**
   * Its density counts for this much, or it would share the rows of any cluster that resembles it.
   */
  static final double DISCOUNT = 0.8;

  private Noise() {}

  /** A twentieth of the rows, thrice as broad as the data. */
  static Component first(Sample sample) {
    return new Component(
        0.05,
        sample.medians(),
        new Diagonal(sample.breadths().map(breadth -> 9 * breadth * breadth)));
  }

  /**
   * From its share of the rows, and their mean squares about the medians. Beside a low-rank cluster
   * it has that one's directions: strays share the correlations of all wide rows, and without them
   * any cluster would explain a stray better.
   */
  static Component of(double share, Point squares, Sample sample, Shape largest) {
    Point least = sample.breadths();
    Point variances =
        Point.of(least.size(), f -> Math.max(squares.get(f), Math.pow(least.get(f), 2)));
    return new Component(
        Math.max(LEAST, Math.min(MOST, share)),
        sample.medians(),
        largest instanceof LowRank low && low.dimension() > Shape.NARROW
            ? low.widenedTo(variances)
            : new Diagonal(variances));
  }
}
