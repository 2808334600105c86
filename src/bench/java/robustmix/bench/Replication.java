package robustmix.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.apache.spark.ml.clustering.GaussianMixture;
import org.apache.spark.ml.clustering.GaussianMixtureModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.stat.distribution.MultivariateGaussian;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.error.BadInputException;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.simulate.Scenario;

/** One simulated data set, and the measures of a model against its truth. */
record Replication(Scenario scenario, Dataset<Row> data, List<Row> rows) {
  /** Draws behind each divergence; their error averages out over the replications. */
  private static final int DRAWS = 10_000;

  static Replication of(Scenario scenario, SparkSession spark) {
    Dataset<Row> data = scenario.generate(spark, 1);
    return new Replication(scenario, data, data.collectAsList());
  }

  RobustMixtureModel fit(MixtureEstimator<?> estimator) {
    return estimator.setK(scenario.k()).fit(data);
  }

  /** Spark's estimator with its defaults, under our outlier rule; empty if its fit is singular. */
  Optional<RobustMixtureModel> fitSparks() {
    GaussianMixtureModel model = new GaussianMixture().setK(scenario.k()).fit(data);
    try {
      return Optional.of(asOurs(model));
    } catch (BadInputException singular) {
      return Optional.empty();
    }
  }

  static RobustMixtureModel asOurs(GaussianMixtureModel model) {
    return RobustMixtureModel.of(
        model.weights(),
        Arrays.stream(model.gaussians()).map(MultivariateGaussian::mean).toArray(Vector[]::new),
        Arrays.stream(model.gaussians()).map(MultivariateGaussian::cov).toArray(Matrix[]::new));
  }

  Scores scores(RobustMixtureModel model) {
    return Scores.of(model, rows);
  }

  /**
   * The Kullback-Leibler divergence of the model from the true Gaussian mixture, on fresh draws.
   */
  double divergence(RobustMixtureModel model) {
    double[] weights = scenario.weights();
    Vector[] means = scenario.means();
    Matrix[] covariances = scenario.covariances();
    RobustMixtureModel truth = RobustMixtureModel.of(weights, means, covariances);
    int dimension = truth.numFeatures();
    SplittableRandom random = new SplittableRandom(scenario.seed());
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      Triangular factor =
          Triangular.cholesky(Symmetric.of(dimension, covariances[j]::apply)).orElseThrow();
      Point mean = Point.of(means[j].toArray());
      int draws = (int) (DRAWS * weights[j]);
      for (int draw = 0; draw < draws; draw++) {
        Vector x =
            Vectors.dense(
                mean.plus(factor.times(Point.of(dimension, f -> random.nextGaussian()))).toArray());
        sum += weights[j] / draws * (truth.logDensity(x) - model.logDensity(x));
      }
    }
    return sum;
  }

  /** The squared Frobenius distance of the first covariance from the true one. */
  double covarianceError(RobustMixtureModel model) {
    Point gap =
        Point.of(model.covariances()[0].toArray())
            .minus(Point.of(scenario.covariances()[0].toArray()));
    return gap.dot(gap);
  }
}
