package robustmix.explain.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.Drift;
import robustmix.ml.DriftFinding;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

class DriftTest {
  private static Dataset<Row> rows(int seed, int count) {
    return Frames.spark()
        .range(0, count, 1, 2)
        .selectExpr(
            "id",
            "30 + 8 * (id % 3) + randn(" + 10 * seed + ") as age",
            "200 + 90 * (id % 3 % 2) + 10 * randn(" + (10 * seed + 2) + ") as spend",
            "if(rand("
                + (10 * seed + 4)
                + ") < 0.03, 300 * rand("
                + (10 * seed + 6)
                + "), 5 + randn("
                + (10 * seed + 8)
                + ")) as visits",
            "if(id % 5 < 2, 'web', 'shop') as channel",
            "1.0 as rate");
  }

  private static final RobustMixtureModel MODEL =
      new AdaptiveMixture()
          .setK(3)
          .setClusterOrder("age")
          .setInputCols("age", "spend", "visits", "channel", "rate")
          .fit(rows(1, 4000));

  private static List<DriftFinding> after(String column, String change) {
    return mattering(rows(2, 5000).withColumn(column, functions.expr(change)));
  }

  private static List<DriftFinding> mattering(Dataset<Row> rows) {
    return Stream.of(MODEL.drift(rows).findings()).filter(DriftFinding::matters).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100, 200_000})
  void unchangedRowsGetNoWarning(int count) {
    Drift drift = MODEL.drift(rows(3, count));
    assertThat(drift.warnings()).isEmpty();
    assertThat(drift.numRows()).isEqualTo(count);
    assertThat(drift.trainingOutlierShare()).isEqualTo(MODEL.summary().numOutliers() / 4000.0);
  }

  @Test
  void aSmallChangeInManyRowsIsFoundButDoesNotMatter() {
    Drift drift = MODEL.drift(rows(3, 100_000).withColumn("spend", functions.expr("spend + 2.5")));
    assertThat(drift.findings())
        .extracting(DriftFinding::kind, DriftFinding::feature, DriftFinding::matters)
        .contains(tuple("shift", "spend", false));
    assertThat(drift.warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "spend; spend * 100; unit; spend; -1; 100",
        "age; age / 2.54; unit; age; -1; 0.394",
        "spend; spend - 10; shift; spend; -1; -1",
        "visits; visits + 50; shift; visits; -1; 50",
        "spend; spend + if(id % 3 = 2, 15, 0); shift; spend; 2; 1.5",
        "rate; 1.1; relation; rate; -1; 1",
        "channel; if(id % 10 = 0, '<app>', channel); newLevel; channel; -1; 0.1",
        "channel; if(id % 10 = 0, 'shop', 'web'); levels; channel; -1; -0.5"
      })
  void aChangeIsNamedFirstWithItsSize(
      String column, String change, String kind, String feature, int cluster, double size) {
    DriftFinding first = after(column, change).get(0);
    assertThat(List.of(first.kind(), first.feature(), first.cluster()))
        .containsExactly(kind, feature, cluster);
    assertThat(kind.equals("levels") ? -Math.abs(first.size()) : first.size())
        .isCloseTo(size, withinPercentage(15));
  }

  @Test
  void twoUnitsThatChangeAtOnceAreBothNamedAndNothingElseButTheOutliers() {
    assertThat(
            mattering(
                rows(2, 3000)
                    .withColumn("spend", functions.expr("spend * 100"))
                    .withColumn("age", functions.expr("age * 12"))))
        .extracting(DriftFinding::kind, DriftFinding::feature)
        .containsExactlyInAnyOrder(
            tuple("unit", "spend"), tuple("unit", "age"), tuple("outliers", ""));
  }

  @Test
  void aHalvedClusterIsTheOnlyFinding() {
    assertThat(mattering(rows(2, 6000).filter("id % 6 != 1")))
        .extracting(DriftFinding::description)
        .singleElement()
        .asString()
        .matches("Cluster 1 has 20% of the regular rows, against 3[34]% in training.");
  }

  @Test
  void aNewGroupIsNamedUntilTheModelHasMetIt() {
    Dataset<Row> rows =
        rows(2, 5000).withColumn("age", functions.expr("age + if(id % 48 = 0, 40, 0)"));
    assertThat(mattering(rows)).extracting(DriftFinding::kind).containsExactly("clump");
    assertThat(MODEL.drift(rows).clumps()[0].centre().apply(0)).isCloseTo(70, within(0.5));
    assertThat(MODEL.update(rows).drift(rows).warnings()).isEmpty();
  }

  @Test
  void withoutABaselineOnlyGrossChangesAreNamed() {
    Frames.spark();
    RobustMixtureModel earlier = RobustMixtureModel.load("src/test/resources/saved/format-2/model");
    Dataset<Row> own = earlier.sample(Frames.spark(), 3000, 1);
    assertThat(earlier.drift(own).warnings()).isEmpty();
    assertThat(earlier.drift(own).trainingOutlierShare()).isNaN();
    assertThat(
            earlier.drift(
                    Frames.of(
                        Frames.map(
                            Frames.features(own),
                            (i, row) -> new double[] {row[0], 1000 * row[1]})))
                .warnings()[0])
        .contains("1000 times");
    assertThat(MODEL.copy(ParamMap.empty()).setOutlierLevel(0.9).drift(rows(2, 3000)).warnings())
        .isEmpty();
  }

  @Test
  void noRowsShowNoDrift() {
    for (Dataset<Row> none : List.of(rows(2, 0), rows(2, 100).filter("id < 0").limit(0))) {
      Drift drift = MODEL.drift(none);
      assertThat(drift.numRows()).isZero();
      assertThat(drift.outlierShare()).isZero();
      assertThat(drift.clusterShares()).containsExactly(0, 0, 0);
      assertThat(drift.findings()).isEmpty();
    }
  }

  private static Dataset<Row> batch(String file, int batch) {
    return Frames.csv(file).filter("batch = " + batch);
  }

  @ParameterizedTest
  @ValueSource(strings = {"marginalize", "skip", "error"})
  @Tag("long")
  void aColumnThatGoesNullOrSticksIsNamedWithTheCause(String invalid) {
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(3)
            .setInputCols("x1", "x2", "x3", "x4")
            .setHandleInvalid(invalid)
            .fit(batch("nulls.csv.gz", 0));
    List<String> causes =
        List.of(
            "missing (null or NaN) in 6",
            "missing (null or NaN) in 100%",
            "stuck at one value, 50, in 100%");
    for (int batch = 1; batch <= 3; batch++) {
      assertThat(model.drift(batch("nulls.csv.gz", batch)).warnings()[0])
          .startsWith("Column \"x2\" is " + causes.get(batch - 1));
    }
    assertThat(model.drift(batch("nulls.csv.gz", 4)).warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"marginalize", "skip"})
  void holesAndZerosThatTrainingHadTooAreNoDrift(String invalid) {
    UnaryOperator<Dataset<Row>> sparse =
        rows ->
            rows.withColumn("age", functions.expr("if(id % 7 < 4, null, age)"))
                .withColumn("visits", functions.expr("if(id % 11 < 9, 0, visits)"));
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(2)
            .setInputCols("age", "spend", "visits", "channel")
            .setHandleInvalid(invalid)
            .fit(sparse.apply(rows(1, 3000)));
    assertThat(model.drift(sparse.apply(rows(2, 3000))).findings())
        .extracting(DriftFinding::kind)
        .doesNotContain("missing", "stuck");
    Dataset<Row> silent =
        sparse.apply(rows(2, 3000)).withColumn("channel", functions.expr("string(null)"));
    assertThat(model.drift(silent).warnings()[0]).startsWith("Column \"channel\" is missing");
  }

  @Test
  void constantsThatHaveBeenThroughAFloatAreTheSame() {
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setMaxK(20)
            .setInputCols("x1", "x2", "x3", "rate", "fee")
            .fit(batch("float32.csv.gz", 0));
    for (int batch = 1; batch <= 3; batch++) {
      Drift drift = model.drift(batch("float32.csv.gz", batch));
      assertThat(drift.warnings()).isEmpty();
      assertThat(drift.outlierShare()).isLessThan(0.005);
    }
    Dataset<Row> dearer = batch("float32.csv.gz", 1).withColumn("fee", functions.lit(19.991));
    assertThat(model.drift(dearer).outlierShare()).isEqualTo(1);
  }

  @Test
  void aRowThatWasLoadedManyTimesInTrainingIsNoMove() {
    Dataset<Row> rows =
        Frames.of(
            Frames.map(
                Frames.blobs(1000, 3, 2, 1),
                (i, row) -> i % 5 < 2 ? new double[] {1.2, -1.1, 1.3} : row));
    assertThat(new RobustGaussianMixture().fit(rows).drift(rows).findings()).isEmpty();
  }
}
