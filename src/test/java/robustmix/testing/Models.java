package robustmix.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import robustmix.core.math.Assignment;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;

/** What tests ask of models. */
public final class Models {
  private Models() {}

  public static Stream<MixtureEstimator<?>> estimators() {
    return Stream.of(
        new RobustGaussianMixture("robust"),
        new AdaptiveMixture("adaptive"),
        new MedianMixture("median"),
        new TrimmedGaussianMixture("trimmed"),
        new TClust("tclust"));
  }

  public static RobustMixtureModel fit(MixtureEstimator<?> estimator, double[][] rows) {
    return estimator.fit(Frames.of(rows));
  }

  /** Weights, means and covariances in one array, with the clusters in the order of their means. */
  public static double[] parameters(RobustMixtureModel model) {
    Vector[] means = model.means();
    Matrix[] covariances = model.covariances();
    return IntStream.range(0, model.getK())
        .boxed()
        .sorted(Comparator.comparingDouble(j -> means[j].apply(0)))
        .flatMapToDouble(
            j ->
                Stream.of(
                        new double[] {model.weights()[j]},
                        means[j].toArray(),
                        covariances[j].toArray())
                    .flatMapToDouble(Arrays::stream))
        .toArray();
  }

  public static int[] predictions(RobustMixtureModel model, double[][] rows) {
    return Arrays.stream(rows).mapToInt(row -> model.predict(Vectors.dense(row))).toArray();
  }

  public static List<Integer> outliers(RobustMixtureModel model, double[][] rows) {
    return IntStream.range(0, rows.length)
        .filter(i -> model.isOutlier(Vectors.dense(rows[i])))
        .boxed()
        .toList();
  }

  /** The share of rows in the wrong cluster under the best matching, flagged or not. */
  public static double misplaced(
      RobustMixtureModel model, double[][] rows, IntUnaryOperator label) {
    int[] predicted = predictions(model, rows);
    double[][] table =
        new double[1 + IntStream.range(0, rows.length).map(label).max().orElseThrow()]
            [model.getK()];
    IntStream.range(0, rows.length).forEach(i -> table[label.applyAsInt(i)][predicted[i]]++);
    int[] partner = Assignment.maximise(table);
    return 1
        - IntStream.range(0, table.length)
                .filter(i -> partner[i] >= 0)
                .mapToDouble(i -> table[i][partner[i]])
                .sum()
            / rows.length;
  }

  /** Every parameter, criterion and result on these rows is a number. */
  public static void assertUsable(RobustMixtureModel model, double[][] rows) {
    assertThat(Arrays.stream(parameters(model))).allMatch(Double::isFinite);
    assertThat(Arrays.stream(model.weights()).sum()).isCloseTo(1, within(1e-9));
    RobustMixtureSummary summary = model.summary();
    assertThat(
            DoubleStream.of(
                summary.bic(), summary.icl(), summary.logLikelihood(), summary.objective()))
        .allMatch(Double::isFinite);
    assertThat(Arrays.stream(summary.objectiveHistory())).allMatch(Double::isFinite);
    for (double[] row : rows) {
      Vector vector = Vectors.dense(row);
      assertThat(Arrays.stream(model.predictProbability(vector).toArray()).sum())
          .isCloseTo(1, within(1e-9));
      assertThat(model.distance(vector) + model.logDensity(vector)).isFinite();
    }
  }
}
