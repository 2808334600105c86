package robustmix.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import robustmix.fit.Limits;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Symmetric;
import robustmix.mixture.Component;
import robustmix.mixture.Family;
import robustmix.mixture.Mixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.shape.Covariance;

/**
 * A model's clusters in its independent features, with the figures that several charts share.
 *
 * @param mixture in the user's units
 * @param elliptical the same on the scale on which the model measures distances
 * @param radii of the clusters' ellipsoids
 * @param features the positions of those features among all
 */
record Clusters(
    RobustMixtureModel model,
    Mixture mixture,
    Mixture elliptical,
    Point radii,
    List<Integer> features,
    List<String> names) {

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
    Mixture mixture =
        Mixture.of(
            Family.named(model.family(), features.length, model.degreesOfFreedom()), components);
    Vector[] centres = model.transformedMeans();
    Matrix[] shapes = model.transformedCovariances();
    return new Clusters(
        model,
        mixture,
        mixture.with(
            j ->
                new Component(
                    weights[j],
                    Point.of(centres[j].toArray()),
                    Covariance.of(Symmetric.of(features.length, shapes[j]::apply)))),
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

  boolean isTransformed() {
    return Arrays.stream(model.powers()).anyMatch(power -> power != 1);
  }

  /** From all the user's features to the scale of {@link #elliptical}. */
  Point transform(Point row) {
    Point tamed = row.map(value -> Math.max(-Limits.MAX_VALUE, Math.min(Limits.MAX_VALUE, value)));
    return Point.of(model.toTransformed(Vectors.dense(tamed.toArray())).toArray());
  }

  /** From there to the independent features in the user's units. */
  Point restore(Point transformed) {
    return Point.of(model.fromTransformed(Vectors.dense(transformed.toArray())).toArray());
  }

  /** The positions of the features, those that part the clusters most first. */
  int[] mostTelling() {
    Point total = elliptical.totalCovariance().diagonal();
    Point within = elliptical.pooledCovariance().diagonal();
    return Quantiles.order(Point.of(total.size(), f -> within.get(f) / total.get(f)).toArray());
  }
}
