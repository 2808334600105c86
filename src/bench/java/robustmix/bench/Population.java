package robustmix.bench;

import static robustmix.bench.Markdown.row;

import java.io.Serializable;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.mixture.Mixture;
import robustmix.simulate.Scenario;

/**
 * Gaussian clusters, some of which touch, and gross rows around them. The seed draws k, p and the
 * clusters.
 */
record Population(RobustMixtureModel truth, long seed) {
  /** Of a usual batch. */
  static final int ROWS = 5000;

  static Population of(long seed) {
    Random random = new Random(seed);
    Scenario scenario =
        Scenario.named(
                "PowerLaw-p"
                    + (2 + random.nextInt(7))
                    + "-k"
                    + (2 + random.nextInt(4))
                    + (seed % 2 == 0 ? "-touching" : ""))
            .withSeed(seed);
    return new Population(
        RobustMixtureModel.of(scenario.weights(), scenario.means(), scenario.covariances()), seed);
  }

  /** With this share of gross rows, and the others changed. */
  Dataset<Row> batch(int index, int rows, double gross, Change change) {
    Mixture mixture = truth.parameters().clustering().mixture();
    Point centre = mixture.mean();
    Point reach = mixture.totalCovariance().diagonal().map(variance -> 10 * Math.sqrt(variance));
    long own = Seeds.mix(seed, index);
    return Benchmark.spark()
        .createDataFrame(
            Benchmark.spark()
                .range(0, rows, 1, rows > ROWS ? 2 : 1)
                .javaRDD()
                .map(
                    id -> {
                      SplittableRandom random = Seeds.stream(own, id);
                      int cluster = Seeds.draw(mixture.weights().toArray(), random);
                      Point row =
                          random.nextDouble() < gross
                              ? centre.plus(reach.map(each -> each * (2 * random.nextDouble() - 1)))
                              : change.of(mixture.draw(cluster, random), cluster, random);
                      return RowFactory.create(
                          row.size() == 0 ? null : Vectors.dense(row.toArray()));
                    })
                .filter(row -> !row.isNullAt(0)),
            new StructType().add("features", SQLDataTypes.VectorType()));
  }

  Dataset<Row> batch(int index, int rows) {
    return batch(index, rows, 0.05, (row, cluster, random) -> row);
  }

  /** One deviation of the largest cluster, along the first feature. */
  Point step() {
    return Point.of(
        truth.numFeatures(), f -> f == 0 ? Math.sqrt(truth.variances()[0].apply(0)) : 0);
  }

  /**
   * The furthest that a model's centre is from the nearest of some others, in the deviations of its
   * cluster.
   */
  double furthest(List<Point> centres, RobustMixtureModel model) {
    return model.parameters().clustering().mixture().components().stream()
        .limit(truth.getK())
        .mapToDouble(
            own ->
                centres.stream()
                    .map(model.parameters().warps()::apply)
                    .mapToDouble(own::squaredDistance)
                    .min()
                    .orElseThrow())
        .map(Math::sqrt)
        .max()
        .orElseThrow();
  }

  /** From a regular row and its cluster; a row of no features is dropped. */
  interface Change extends Serializable {
    Point of(Point row, int cluster, SplittableRandom random);
  }
}
