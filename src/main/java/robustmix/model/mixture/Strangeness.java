package robustmix.model.mixture;

import java.util.List;
import java.util.function.UnaryOperator;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.model.shape.Regulariser;

/**
 * The outlier score: the root of a row's d² from its nearest cluster plus its d² from the bulk. The
 * first alone would pass anomalies that have a cluster of their own.
 */
public final class Strangeness {
  /**
   * The bulk is one Gaussian through the clusters that hold this share of the rows most tightly.
   */
  private static final double BULK = 0.75;

  /** Each turn takes the clusters nearest to the last turn's bulk; they settle in two or three. */
  private static final int TURNS = 4;

  private final Mixture gaussian;
  private final UnaryOperator<double[]> bulk;

  Strangeness(Component core) {
    gaussian = Mixture.gaussian(List.of(core));
    bulk = PointScorer.squaredDistances(gaussian);
  }

  /** Of a mixture that has one component for each cluster. */
  public static Component bulk(Mixture mixture) {
    Component core = merged(mixture, mixture.weights());
    for (int turn = 0; turn < TURNS; turn++) {
      core = merged(mixture, nearest(mixture, core));
    }
    return core;
  }

  Component bulk() {
    return gaussian.get(0);
  }

  /**
   * The clusters' weights, taken in order of their rows' mean d² from the core until they make the
   * bulk.
   */
  private static Point nearest(Mixture mixture, Component core) {
    double[] weights = new double[mixture.k()];
    double left = BULK;
    for (int j :
        Quantiles.order(
            mixture.components().stream()
                .mapToDouble(
                    each ->
                        core.squaredDistance(each.mean())
                            + core.shape().traceOfRatio(each.shape().matrix()))
                .toArray())) {
      weights[j] = Math.min(left, mixture.get(j).weight());
      left -= weights[j];
    }
    return Point.of(weights);
  }

  private static Component merged(Mixture mixture, Point weights) {
    Mixture part = mixture.with(j -> mixture.get(j).withWeight(weights.get(j)));
    Dispersion total = part.totalCovariance();
    return new Component(
        1, part.mean(), new Regulariser(total.diagonal().times(Quantiles.ROUNDING)).bounded(total));
  }

  double of(double[] row, PointScorer.Prediction own) {
    return Math.sqrt(own.distance() * own.distance() + bulk.apply(row)[0]);
  }

  /** The bulk, for {@link #of(double[], PointScorer.Prediction, Marginals)}. */
  Marginals marginals() {
    return new Marginals(gaussian);
  }

  /**
   * Each missing cell adds to both distances the 1 that it would on average, so all rows share one
   * scale.
   */
  double of(double[] row, PointScorer.Prediction own, Marginals marginals) {
    int missing = row.length - marginals.select(row);
    return Math.sqrt(
        own.distance() * own.distance() + marginals.given(0).squaredDistance() + 2 * missing);
  }
}
