package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.core.math.Point;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class BadInputTest {
  private static final double[][] ROWS = Frames.blobs(40, 2, 2, 1);
  private static final StructType SCHEMA =
      new StructType().add("features", SQLDataTypes.VectorType());

  private static Dataset<Row> with(Vector... more) {
    return Frames.of(ROWS, 2)
        .union(
            Frames.frame(
                SCHEMA, Stream.of(more).map(vector -> RowFactory.create(vector)).toList(), 1));
  }

  private static void assertRefused(ThrowingCallable call, String... parts) {
    assertThatThrownBy(call)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(parts);
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void badDataGetsOneMessageThatNamesTheCause(MixtureEstimator<?> estimator) {
    assertRefused(
        () -> estimator.fit(Frames.of(ROWS).toDF("other")),
        "\"features\" (featuresCol) does not exist",
        "other");
    assertRefused(
        () -> estimator.fit(Frames.spark().range(3).toDF("features")),
        "has type bigint",
        "VectorAssembler");
    assertRefused(
        () -> estimator.fit(with(null, null)),
        "2 of 42 rows",
        "row 41",
        "is null",
        "handleInvalid");
    assertRefused(
        () -> estimator.fit(with(Vectors.dense(1, Double.NaN))), "\"features[1]\" is NaN");
    assertRefused(
        () -> estimator.fit(with(Vectors.dense(Double.NEGATIVE_INFINITY, 1))),
        "\"features[0]\" is infinite");
    assertRefused(() -> estimator.fit(with(Vectors.dense(1, 2, 3))), "differing length (2 and 3)");
    assertRefused(
        () -> estimator.fit(with(Vectors.dense(1, 2), Vectors.dense(new double[1]))),
        "differing length (2 and 1)");
    assertRefused(() -> estimator.fit(Frames.of(new double[][] {{}, {}})), "no features");
    assertRefused(() -> estimator.fit(Frames.of(ROWS).limit(0)), "no rows");
    assertRefused(
        () -> estimator.fit(Frames.of(new double[50][2])),
        "fewer distinct rows (1) than clusters (k = 2)");
    assertRefused(
        () ->
            estimator.fit(
                Frames.of(Frames.map(ROWS, (i, row) -> Point.of(row).times(1e-200).toArray()))),
        "\"features[0]\"",
        "Rescale");
    assertRefused(
        () -> estimator.fit(Frames.of(ROWS).selectExpr("*", "1 as outlier")),
        "\"outlier\" already exists",
        "outlierCol");
    estimator.setWeightCol("weight");
    assertRefused(
        () -> estimator.fit(Frames.weighted(ROWS, i -> i == 7 ? -2 : 1, 2)),
        "\"weight\" has the negative weight -2");
    assertRefused(
        () -> estimator.fit(Frames.weighted(ROWS, i -> i == 7 ? Double.NaN : 1, 2)),
        "weight \"weight\" is NaN");
    assertRefused(() -> estimator.fit(Frames.weighted(ROWS, i -> 0, 2)), "weight 0");
    assertRefused(
        () -> estimator.fit(Frames.of(ROWS).selectExpr("*", "'a' as weight")),
        "weightCol",
        "numeric");
  }

  @Test
  void badParamsAreRefusedWithTheReason() {
    assertRefused(() -> new TClust().setTrim(1), "trim is 1.0", "below 1");
    assertRefused(() -> new TClust().setTrim(Double.NaN), "trim is NaN");
    assertRefused(() -> new TrimmedGaussianMixture().setRatio(0.5), "ratio is 0.5", "at least 1");
    assertRefused(
        () -> new MedianMixture().setDegreesOfFreedom(2), "above 2", "no finite covariance");
    assertRefused(
        () -> new MedianMixture().setFamily("cauchy"),
        "family is cauchy",
        "gaussian, student, laplace");
    assertRefused(() -> new RobustGaussianMixture().setK(0), "k is 0");
    assertRefused(() -> new RobustGaussianMixture().setKCandidates(2, 0), "kCandidates is [2, 0]");
    assertRefused(
        () -> new RobustGaussianMixture().setOutlierRule("trimming").fit(Frames.of(ROWS)),
        "trims no rows");
    assertRefused(
        () -> new TClust().setK(3).setTrim(0.9).fit(Frames.of(ROWS)),
        "keeps 4 of 40",
        "at least 5");
    RobustMixtureModel model = new RobustGaussianMixture().fit(Frames.of(ROWS));
    assertRefused(
        () -> new TClust().setK(3).setInitialModel(model).fit(Frames.of(ROWS)),
        "initialModel has 2 clusters");
    assertRefused(
        () -> new TClust().setInitialModel(model).fit(Frames.of(Frames.blobs(40, 3, 2, 1))),
        "initialModel has 2 features");
  }

  @Test
  void sizesBeyondTheLimitsAreRefusedAtTheFirstRow() {
    Row huge = RowFactory.create(Vectors.sparse(1_000_000_000, new int[] {1}, new double[] {1}));
    assertRefused(
        () -> new RobustGaussianMixture().fit(Frames.frame(SCHEMA, List.of(huge), 1)),
        "1000000000 features",
        "limit is 512");
    assertRefused(
        () -> new RobustGaussianMixture().setK(100).fit(Frames.of(new double[1][500])),
        "k is 100",
        "limit is 16");
    assertRefused(() -> new RobustGaussianMixture().setK(257), "from 1 to 256");
  }

  @Test
  void givenValuesAreChecked() {
    Vector[] mean = {Vectors.dense(0, 0)};
    Function<double[], Matrix[]> matrix = values -> new Matrix[] {Matrices.dense(2, 2, values)};
    assertRefused(
        () ->
            RobustMixtureModel.of(new double[] {1}, mean, matrix.apply(new double[] {1, 2, 2, 1})),
        "not positive definite");
    assertRefused(
        () ->
            RobustMixtureModel.of(
                new double[] {1}, mean, matrix.apply(new double[] {1, 0.5, 0, 1})),
        "not symmetric");
    assertRefused(
        () ->
            RobustMixtureModel.of(new double[] {-1}, mean, matrix.apply(new double[] {1, 0, 0, 1})),
        "weight");
    assertRefused(
        () ->
            RobustMixtureModel.of(
                new double[] {1, 1}, mean, matrix.apply(new double[] {1, 0, 0, 1})),
        "one of each");
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void invalidRowsAreSkippedOrKeptWithNullResults(MixtureEstimator<?> estimator) {
    Dataset<Row> data = with(null, Vectors.dense(Double.NaN, 1));
    double[] clean = Models.parameters(estimator.fit(Frames.of(ROWS)));
    RobustMixtureModel skipping = estimator.setHandleInvalid("skip").fit(data);
    RobustMixtureModel keeping = estimator.setHandleInvalid("keep").fit(data);
    assertThat(Models.parameters(skipping)).isEqualTo(clean).isEqualTo(Models.parameters(keeping));
    assertThat(skipping.summary().numInvalid()).isEqualTo(2);
    assertThat(skipping.transform(data).count()).isEqualTo(40);
    List<Row> kept = keeping.transform(data).drop("features").collectAsList();
    assertThat(kept)
        .hasSize(42)
        .endsWith(
            RowFactory.create(null, null, null, null), RowFactory.create(null, null, null, null));
    assertThatThrownBy(() -> keeping.setHandleInvalid("error").transform(data).collectAsList())
        .hasStackTraceContaining("is invalid in some row: it is null");
    assertThatThrownBy(() -> skipping.transform(with(Vectors.dense(1, 2, 3))).collectAsList())
        .hasStackTraceContaining("length 3, but the model has 2");
    assertRefused(() -> skipping.predict(Vectors.dense(1, Double.NaN)), "is NaN");
  }
}
