package robustmix.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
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
    assertThatThrownBy(() -> MODEL.drift(rows(2, 0))).hasMessageContaining("no rows to compare");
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
