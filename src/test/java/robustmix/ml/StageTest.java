package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.stat.distribution.MultivariateGaussian;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.core.math.Point;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class StageTest {
  private static final String ALL = "robustmix.testing.Models#estimators";
  private static final double[][] ROWS =
      Frames.map(
          Frames.blobs(300, 3, 2, 1),
          (i, row) -> i < 6 ? Point.of(row).times(30 + i).toArray() : row);

  @Test
  void resultsAreThoseOfTheGivenGaussians() {
    Vector[] means = {Vectors.dense(0, 0, 0), Vectors.dense(3, 1, 0)};
    Matrix[] covariances = {
      Matrices.eye(3), Matrices.dense(3, 3, new double[] {4, 1, 0, 1, 2, 0, 0, 0, 1})
    };
    RobustMixtureModel model =
        RobustMixtureModel.of(new double[] {1, 3}, means, covariances)
            .setLogDensityCol("logDensity");
    assertThat(model.weights()).containsExactly(0.75, 0.25);
    List<MultivariateGaussian> laws =
        List.of(
            new MultivariateGaussian(means[1], covariances[1]),
            new MultivariateGaussian(means[0], covariances[0]));
    for (Row row :
        model
            .transform(
                Frames.of(
                    Frames.map(
                        Frames.blobs(200, 3, 1, 1), (i, x) -> Point.of(x).times(2.5).toArray())))
            .collectAsList()) {
      Vector x = row.getAs("features");
      Point joint = Point.of(2, j -> model.weights()[j] * laws.get(j).pdf(x));
      double squared =
          Point.of(2, j -> 2 * (laws.get(j).logpdf(laws.get(j).mean()) - laws.get(j).logpdf(x)))
              .min();
      assertThat(row.<Integer>getAs("prediction"))
          .isEqualTo(joint.get(0) > joint.get(1) ? 0 : 1)
          .isEqualTo(model.predict(x));
      assertThat(row.<Vector>getAs("probability").toArray())
          .containsExactly(joint.times(1 / joint.sum()).toArray(), within(1e-12));
      assertThat(row.<Double>getAs("distance")).isCloseTo(Math.sqrt(squared), within(1e-9));
      assertThat(row.<Double>getAs("logDensity")).isCloseTo(Math.log(joint.sum()), within(1e-9));
      assertThat(row.<Boolean>getAs("outlier"))
          .isEqualTo(squared > 16.266236)
          .isEqualTo(model.isOutlier(x));
    }
    assertThat(model.componentsDF().first().<Vector>getAs("mean")).isEqualTo(means[1]);
    assertThat(model.hasSummary()).isFalse();
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void schemaAndSummaryAgreeWithTheTransformedRows(MixtureEstimator<?> estimator) {
    Dataset<Row> data = Frames.of(ROWS, 2).withColumnRenamed("features", "a.b `c`");
    RobustMixtureModel model =
        estimator
            .setFeaturesCol("a.b `c`")
            .setDistanceCol("")
            .setLogDensityCol("log.density")
            .fit(data);
    Dataset<Row> scored = model.transform(data);
    assertThat(scored.columns())
        .containsExactly("a.b `c`", "prediction", "probability", "outlier", "log.density");
    assertThat(scored.schema()).isEqualTo(estimator.transformSchema(data.schema()));
    for (String mode : List.of("error", "skip", "keep")) {
      assertThat(model.setHandleInvalid(mode).transform(data).schema())
          .isEqualTo(model.transformSchema(data.schema()));
    }
    RobustMixtureSummary summary = model.summary();
    assertThat(summary.clusterSizes())
        .containsExactly(
            scored.filter("prediction = 0").count(), scored.filter("prediction = 1").count());
    assertThat(summary.numOutliers())
        .isEqualTo(summary.predictions().filter("outlier").count())
        .isGreaterThanOrEqualTo(6);
    String counted = estimator instanceof TrimmingEstimator ? "not outlier" : "true";
    assertThat(summary.logLikelihood())
        .isCloseTo(
            scored.filter(counted).selectExpr("sum(`log.density`)").first().getDouble(0),
            withinPercentage(1e-6));
    assertThat(summary.objectiveHistory()).hasSize(summary.numIter());
    assertThat(model.weights()[0]).isGreaterThanOrEqualTo(model.weights()[1]);
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void copiesAreIndependentAndParamsExplained(MixtureEstimator<?> estimator) {
    MixtureEstimator<?> copy = estimator.setK(4).copy(new ParamMap().put(estimator.seed().w(9L)));
    assertThat(copy.setK(2).getSeed()).isEqualTo(9);
    assertThat(copy.uid()).isEqualTo(estimator.uid());
    assertThat(estimator.getK()).isEqualTo(4);
    assertThat(estimator.explainParams())
        .contains("k: number of clusters", "(default: 2, current: 4)", "outlierLevel:");
    RobustMixtureModel model = copy.fit(Frames.of(ROWS));
    RobustMixtureModel loose =
        model.copy(
            new ParamMap()
                .put(model.outlierRule().w("ellipsoid"))
                .put(model.outlierLevel().w(0.5)));
    assertThat(Models.outliers(loose, ROWS).size()).isBetween(110, 190);
    assertThat(Models.outliers(model, ROWS)).hasSizeLessThan(20);
    assertThat(loose.parent()).isSameAs(copy);
    assertThat(loose.hasSummary()).isTrue();
  }

  @Test
  void sparseVectorsAndArraysGiveTheDenseResult() {
    double[][] rows =
        Frames.map(
            ROWS, (i, row) -> Point.of(3, f -> (i + f) % 7 == 0 ? 0 : (float) row[f]).toArray());
    RobustMixtureModel expected = new RobustGaussianMixture().fit(Frames.of(rows));
    Map<DataType, Function<double[], Object>> forms =
        Map.of(
            SQLDataTypes.VectorType(), row -> Vectors.dense(row).toSparse(),
            DataTypes.createArrayType(DataTypes.DoubleType), row -> row,
            DataTypes.createArrayType(DataTypes.FloatType),
                row -> new float[] {(float) row[0], (float) row[1], (float) row[2]});
    forms.forEach(
        (type, form) -> {
          Dataset<Row> data =
              Frames.frame(
                  new StructType().add("features", type),
                  Stream.of(rows).map(row -> RowFactory.create(form.apply(row))).toList(),
                  2);
          RobustMixtureModel model = new RobustGaussianMixture().fit(data);
          assertThat(Models.parameters(model)).isEqualTo(Models.parameters(expected));
          assertThat(model.transform(data).drop("features").collectAsList())
              .isEqualTo(expected.transform(Frames.of(rows)).drop("features").collectAsList());
        });
  }

  @Test
  void localRowsAndInterpretedPlansAreScoredAlike() {
    RobustMixtureModel model = new TClust().fit(Frames.of(ROWS));
    List<Row> expected = model.transform(Frames.of(ROWS)).collectAsList();
    Dataset<Row> local =
        Frames.spark().createDataFrame(Frames.of(ROWS).collectAsList(), Frames.of(ROWS).schema());
    assertThat(model.transform(local).collectAsList()).isEqualTo(expected);
    assertThat(model.transform(local).toJSON().first()).contains("\"outlier\":true");
  }

  @Test
  void transformsAStream(@TempDir Path folder) throws Exception {
    Dataset<Row> data = Frames.of(ROWS);
    data.write().parquet(folder.resolve("in").toString());
    RobustMixtureModel model = new RobustGaussianMixture().fit(data);
    Dataset<Row> stream =
        Frames.spark().readStream().schema(data.schema()).parquet(folder.resolve("in").toString());
    StreamingQuery query =
        model
            .transform(stream)
            .writeStream()
            .format("memory")
            .queryName("scored")
            .trigger(Trigger.AvailableNow())
            .start();
    query.awaitTermination();
    assertThat(Frames.spark().table("scored").collectAsList())
        .isEqualTo(model.transform(data).collectAsList());
    assertThatThrownBy(() -> new RobustGaussianMixture().fit(stream))
        .hasMessageContaining("streaming");
  }

  @Test
  void crossValidationPicksKByTheRobustScore(@TempDir Path folder) throws IOException {
    RobustGaussianMixture estimator = new RobustGaussianMixture().setLogDensityCol("logDensity");
    CrossValidatorModel tuned =
        new CrossValidator()
            .setEstimator(estimator)
            .setEvaluator(new RobustClusteringEvaluator())
            .setNumFolds(2)
            .setParallelism(2)
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.k(), new int[] {1, 2, 3}).build())
            .fit(Scenario.named("SideNoise3").generate(Frames.spark()));
    tuned.save(folder.resolve("tuned").toString());
    assertThat(
            ((RobustMixtureModel)
                    CrossValidatorModel.load(folder.resolve("tuned").toString()).bestModel())
                .getK())
        .isEqualTo(3);
  }
}
