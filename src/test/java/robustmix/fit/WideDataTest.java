package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustClusteringEvaluator;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class WideDataTest {
  private static double metric(String name, RobustMixtureModel model, Dataset<Row> data) {
    return new RobustClusteringEvaluator().setMetricName(name).evaluate(model.transform(data));
  }

  @ParameterizedTest
  @CsvSource({"384,3,600,10000", "768,12,1500,1000"})
  @Tag("long")
  void topicsAreFoundAndStraysFlaggedAlsoAmongNewRows(
      int dimension, int k, int rows, int sampleSize) {
    Dataset<Row> all =
        Scenario.topics(dimension, k)
            .withRows(2L * rows)
            .generate(Frames.spark(), 2)
            .localCheckpoint();
    Dataset<Row> fitted = all.filter("spark_partition_id() = 0");
    RobustMixtureModel model = new AdaptiveMixture().setK(k).setSampleSize(sampleSize).fit(fitted);
    assertThat(model.shape()).isEqualTo("lowRank");
    assertThat(metric("adjustedRand", model, all)).isGreaterThan(0.95);
    assertThat(metric("sensitivity", model, all)).isGreaterThan(0.9);
    assertThat(metric("specificity", model, all)).isGreaterThan(0.99);
  }

  @ParameterizedTest
  @CsvSource({"100,900", "400,300"})
  void clustersThatDifferInOneColumnOfManyAreFoundInAnyUnits(int dimension, int count) {
    double[][] rows =
        Frames.map(
            Frames.blobs(count, dimension, 1, 1),
            (i, row) -> {
              row[5] = (row[5] + 12 * (i % 3)) / 1000;
              return row;
            });
    RobustMixtureModel model = new AdaptiveMixture().setK(3).fit(Frames.of(rows));
    assertThat(Models.misplaced(model, rows, i -> i % 3)).isZero();
  }

  /** The sentence model all-MiniLM-L6-v2 has such features. */
  @Test
  void featuresThatAreAllButDeadChangeNothing() {
    double[][] rows = Frames.features(Scenario.topics(200, 3).generate(Frames.spark()));
    double[][] faint =
        Frames.map(
            rows,
            (i, row) ->
                Point.of(row.length, f -> row[f] * (f < 2 ? 3e-32 : f == 2 ? 4e-8 : 1)).toArray());
    RobustMixtureModel plain = new AdaptiveMixture().setK(3).fit(Frames.of(rows));
    RobustMixtureModel model = new AdaptiveMixture().setK(3).fit(Frames.of(faint));
    // Three live features may tip a stray to another cluster. Three dead ones tip no row.
    double[][] dead = Frames.map(rows, (i, row) -> Arrays.copyOfRange(faint[i], 3, row.length));
    RobustMixtureModel without = new AdaptiveMixture().setK(3).fit(Frames.of(dead));
    assertThat(Models.misplaced(model, faint, i -> without.predict(Vectors.dense(dead[i]))))
        .isZero();
    assertThat(Models.misplaced(model, faint, i -> plain.predict(Vectors.dense(rows[i]))))
        .isLessThan(1.5 / rows.length);
    assertThat(Models.outliers(model, faint)).isNotEmpty().isEqualTo(Models.outliers(plain, rows));
  }

  @Test
  void theNumberOfTopicsAndOfDirectionsIsChosen() {
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setKCandidates(1, 2, 3, 4, 5)
            .fit(Scenario.topics(200, 4).generate(Frames.spark()));
    assertThat(model.getK()).isEqualTo(4);
    assertThat(model.summary().choices()).contains("8 directions of correlation, shared");
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void noEstimatorCollapsesWithFewerRowsThanFeaturesInACluster(MixtureEstimator<?> estimator) {
    Dataset<Row> data = Scenario.topics(120, 3).withRows(200).generate(Frames.spark());
    assertThat(metric("adjustedRand", estimator.setK(3).fit(data).setOutlierCol("outlier"), data))
        .isGreaterThan(0.95);
  }

  @ParameterizedTest
  @CsvSource({"diagonal,diagonal", "spherical,diagonal", "lowRank,lowRank"})
  void aCompactModelIsSavedWholeAndStartsAFit(String covariance, String shape, @TempDir Path folder)
      throws IOException {
    double[][] rows =
        Frames.features(Scenario.topics(70, 2).withRows(400).generate(Frames.spark()));
    Dataset<Row> data =
        Frames.of(Frames.map(rows, (i, row) -> Frames.append(row, 7, 0.05 * Math.exp(8 * row[0]))));
    AdaptiveMixture estimator =
        new AdaptiveMixture().setCovariance(covariance).setOutlierScoreCol("score");
    RobustMixtureModel model = estimator.fit(data);
    assertThat(model.shape()).isEqualTo(shape);
    assertThat(model.independentFeatures()).hasSize(71);
    Matrix loadings = model.loadings()[0];
    assertThat(model.covariances()[0].apply(1, 2))
        .isCloseTo(
            Point.of(loadings.numCols(), c -> loadings.apply(1, c) * loadings.apply(2, c)).sum(),
            within(1e-15));
    model.save(folder.resolve("model").toString());
    RobustMixtureModel loaded = RobustMixtureModel.load(folder.resolve("model").toString());
    assertThat(loaded.transform(data).collectAsList())
        .isEqualTo(model.transform(data).collectAsList());
    assertThat(estimator.setInitialModel(loaded).fit(data).weights())
        .containsExactly(model.weights(), within(0.02));
    assertThat(new TClust().setInitialModel(loaded).fit(data).shape()).isEqualTo("full");
  }

  @Test
  void aRankThatIsGivenIsKept() {
    Dataset<Row> data = Scenario.topics(30, 2).generate(Frames.spark());
    assertThat(new AdaptiveMixture().setRank(2).fit(data).loadings())
        .hasSize(2)
        .allMatch(each -> each.numCols() == 2);
    assertThatThrownBy(() -> new AdaptiveMixture().setRank(30).fit(data))
        .hasMessageContaining("below the number of features");
    assertThatThrownBy(() -> new AdaptiveMixture().setRank(2).setCovariance("full").fit(data))
        .hasMessageContaining("covariance is full");
  }

  @Test
  void pastTheLimitsTheMessageNamesTheWayOut() {
    Dataset<Row> wide = Frames.of(Frames.blobs(3, 513, 1, 1));
    assertThatThrownBy(() -> new TClust().fit(wide))
        .hasMessageContainingAll("512", "AdaptiveMixture");
    assertThatThrownBy(() -> new AdaptiveMixture().setCovariance("full").fit(wide))
        .hasMessageContaining("left at auto");
    assertThatThrownBy(() -> new AdaptiveMixture().fit(Frames.of(Frames.blobs(3, 4097, 1, 1))))
        .hasMessageContaining("4096");
  }

  @ParameterizedTest
  @CsvSource({"1,1", "2,2", "5,3", "40,3"})
  void aHandfulOfWideRowsGivesNumbers(int count, int k) {
    double[][] rows = Frames.blobs(count, 150, k, 1);
    Models.assertUsable(new AdaptiveMixture().setK(k).fit(Frames.of(rows)), rows);
  }
}
