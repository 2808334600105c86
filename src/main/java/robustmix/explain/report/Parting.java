package robustmix.explain.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import robustmix.core.math.Basis;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Shape;

/** Finds the directions in which clusters lie apart, and measures how well a plane parts them. */
final class Parting {
  /** Every pair of so many clusters has a say; they are the largest. */
  private static final int CLUSTERS = 16;

  private record Pair(Component one, Component other) {
    Point gap() {
      return one.mean().minus(other.mean());
    }

    double weight() {
      return one.weight() * other.weight();
    }
  }

  private final List<Pair> pairs = new ArrayList<>();
  private final Shape within;

  Parting(Mixture mixture) {
    List<Component> largest =
        mixture.largestFirst().components().stream()
            .filter(each -> !each.isEmpty())
            .limit(CLUSTERS)
            .toList();
    for (int j = 1; j < largest.size(); j++) {
      for (Component other : largest.subList(0, j)) {
        pairs.add(new Pair(largest.get(j), other));
      }
    }
    within =
        mixture.isCompact() ? largest.get(0).shape() : Covariance.of(mixture.pooledCovariance());
  }

  /** One less Bhattacharyya's overlap: a pair that is far apart gains nothing by going further. */
  private static double apart(double squaredDistance) {
    return -Math.expm1(-squaredDistance / 8);
  }

  /**
   * Up to two of Fisher's discriminants, in deviations within the clusters. Each pair counts by how
   * far it is {@link #apart}, so that one distant cluster does not take the plane.
   */
  List<Point> directions() {
    if (pairs.isEmpty()) {
      return List.of();
    }
    Basis gaps =
        Basis.of(
            within.dimension(),
            pairs.size(),
            i -> {
              Pair pair = pairs.get(i);
              double squared = within.squaredLength(pair.gap()) + Quantiles.ROUNDING;
              return pair.gap().times(Math.sqrt(pair.weight() * apart(squared) / squared));
            });
    Basis solved = gaps.map(within::solve);
    Eigen eigen = Eigen.of(gaps.gram(solved));
    Point values = eigen.values();
    return Arrays.stream(Quantiles.order(values.times(-1).toArray()))
        .limit(2)
        .filter(c -> values.get(c) > 1e-6 * values.max())
        .mapToObj(c -> solved.combine(eigen.vector(c)).times(1 / Math.sqrt(values.get(c))))
        .toList();
  }

  /** The part of a direction that is uncorrelated with a discriminant within the clusters. */
  Point beside(Point discriminant, Point direction) {
    return direction.minus(discriminant.times(direction.dot(within.matrix().times(discriminant))));
  }

  /** The weighted sum of how far the pairs are apart in a plane. */
  double merit(Point across, Point up) {
    Point spread = within.matrix().times(across);
    double wide = across.dot(spread);
    double lean = up.dot(spread) / wide;
    double high = up.dot(within.matrix().times(up)) - lean * lean * wide;
    return pairs.stream()
        .mapToDouble(
            pair -> {
              double x = across.dot(pair.gap());
              double y = up.dot(pair.gap()) - lean * x;
              return pair.weight() * apart(x * x / wide + (high > 0 ? y * y / high : 0));
            })
        .sum();
  }
}
