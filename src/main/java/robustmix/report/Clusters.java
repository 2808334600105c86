package robustmix.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import robustmix.fit.Limits;
import robustmix.math.Point;
import robustmix.math.Symmetric;
import robustmix.mixture.Component;
import robustmix.mixture.Family;
import robustmix.mixture.Mixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.shape.Covariance;

/**
 * A model's clusters in its independent features, with the figures that several charts share.
 *
 * @param radii of the clusters' ellipsoids
 * @param features the positions of those features among all
 */
record Clusters(Mixture mixture, Point radii, List<Integer> features, List<String> names) {

  static Clusters of(RobustMixtureModel model) {
    int[] features = model.independentFeatures();
    String[] given = model.featureNames();
    double[] weights = model.weights();
    Vector[] means = model.means();
    Matrix[] covariances = model.covariances();
    List<Component> components =
        IntStream.range(0, model.getK())
            .mapToObj(
                j ->
                    new Component(
                        weights[j],
                        Point.of(means[j].toArray()).select(features),
                        Covariance.of(
                            Symmetric.of(model.numFeatures(), covariances[j]::apply)
                                .select(features))))
            .toList();
    return new Clusters(
        Mixture.of(
            Family.named(model.family(), features.length, model.degreesOfFreedom()), components),
        Point.of(model.outlierRadii()),
        Arrays.stream(features).boxed().toList(),
        Arrays.stream(features)
            .mapToObj(f -> given.length > 0 ? given[f] : model.getFeaturesCol() + "[" + f + "]")
            .toList());
  }

  /** The clusters that are not empty. */
  IntStream occupied() {
    return IntStream.range(0, mixture.k()).filter(j -> !mixture.get(j).isEmpty());
  }

  Point reduce(Point row) {
    return Point.of(
        features.size(),
        f -> Math.max(-Limits.MAX_VALUE, Math.min(Limits.MAX_VALUE, row.get(features.get(f)))));
  }

  Point centre() {
    return mixture.components().stream()
        .map(each -> each.mean().times(each.weight()))
        .reduce(Point::plus)
        .orElseThrow();
  }

  /** Within and between the clusters. It is robust because they are. */
  Symmetric totalCovariance() {
    Point centre = centre();
    Symmetric total = mixture.pooledCovariance();
    for (Component each : mixture.components()) {
      total = total.plusOuter(each.weight(), each.mean().minus(centre));
    }
    return total;
  }
}
