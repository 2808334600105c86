package robustmix.fit;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustClusteringEvaluator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

/** A param or a protection holds beside the others, or a warning says that it does not. */
class EveryKindOfRowTest {
  private static void assertUnitDeviations(RobustMixtureModel model) {
    assertThat(model.getK()).isEqualTo(3);
    for (Vector variances : model.variances()) {
      assertThat(variances.toArray()).containsExactly(new double[] {1, 1, 1}, within(0.25));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 10_000})
  @Tag("long")
  void copiesOfARowWithTextShrinkNoClusterInAFitOrAnUpdate(int sampleSize) {
    Dataset<Row> rows = Frames.csv("copies.csv.gz");
    AdaptiveMixture estimator =
        new AdaptiveMixture()
            .setMaxK(20)
            .setSampleSize(sampleSize)
            .setInputCols("x1", "x2", "x3", "shop");
    RobustMixtureModel model = estimator.fit(rows);
    assertUnitDeviations(model);
    assertThat(model.summary().warnings()).anyMatch(each -> each.contains("copies of one row"));
    assertUnitDeviations(estimator.fit(rows.distinct()).update(rows));
  }

  static Stream<MixtureEstimator<?>> withoutASearchOnAllRows() {
    return Stream.of(
        new AdaptiveMixture().setNoise(false),
        new AdaptiveMixture().setCovariance("lowRank"),
        new RobustGaussianMixture().setRefine(false));
  }

  @ParameterizedTest
  @MethodSource("withoutASearchOnAllRows")
  void minClusterSizeKeepsSmallerClustersOut(MixtureEstimator<?> estimator) {
    double[][] rows =
        Frames.map(
            Frames.blobs(900, 3, 2, 1),
            (i, row) ->
                new double[] {row[0], row[1], row[2] + (i % 9 == 0 && i % 2 == 0 ? 15 : 0)});
    estimator.setKCandidates(1, 2, 3, 4);
    assertThat(Models.fit(estimator, rows).getK()).isEqualTo(3);
    estimator.set(estimator.getParam("minClusterSize"), 100.0);
    RobustMixtureModel model = Models.fit(estimator, rows);
    assertThat(model.getK()).isEqualTo(2);
    assertThat(model.summary().warnings()).anyMatch(each -> each.startsWith("minClusterSize only"));
  }

  @Test
  void withoutNoiseEveryRowHasASayInAnUpdateToo() {
    double[][] first = Frames.blobs(500, 2, 1, 1);
    double[][] later =
        Frames.map(
            Frames.blobs(500, 2, 1, 2), (i, row) -> i < 5 ? new double[] {40 * i + 20, 0} : row);
    double mean =
        Stream.of(first, later).flatMap(Stream::of).mapToDouble(row -> row[0]).sum() / 1000;
    AdaptiveMixture plain = new AdaptiveMixture().setK(1).setFamily("gaussian");
    assertThat(plain.fit(Frames.of(first)).update(Frames.of(later)).means()[0].apply(0))
        .isCloseTo(0, within(0.1));
    assertThat(
            plain
                .setNoise(false)
                .fit(Frames.of(first))
                .update(Frames.of(later))
                .means()[0]
                .apply(0))
        .isCloseTo(mean, within(1e-6));
  }

  private static Dataset<Row> rings(long seed) {
    return Frames.spark()
        .range(0, 4000, 1, 2)
        .selectExpr("1 + 2 * (id % 2) + randn(" + 10 * seed + ") / 10 as r", "7 * id as a", "id")
        .selectExpr("r * cos(a + " + seed + ") as x", "r * sin(a + " + seed + ") as y");
  }

  @Test
  @Tag("long")
  void ringsAreFittedAgainFromTheirOwnPieces() {
    AdaptiveMixture estimator = new AdaptiveMixture().setClusterShape("any").setInputCols("x", "y");
    RobustMixtureModel first = estimator.fit(rings(1));
    estimator.setInitialModel(first).setClusterOrder("initial");
    for (int batch = 2; batch < 8; batch++) {
      RobustMixtureModel again = estimator.fit(rings(batch));
      assertThat(again.summary().predictions().select("prediction").collectAsList())
          .isEqualTo(first.transform(rings(batch)).select("prediction").collectAsList());
    }
  }

  @ParameterizedTest
  @CsvSource({"14, 0", "1, 0.9"})
  @Tag("long")
  void ringsAreFoundBesideManyColumnsOrAMostlyEmptyOne(int further, double empty) {
    Dataset<Row> rows = rings(1).limit(3000);
    for (int f = 0; f < further; f++) {
      rows =
          rows.withColumn(
              "z" + f,
              expr("if(rand(" + f + ") < " + empty + ", null, randn(" + (50 + f) + ") / 10)"));
    }
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setClusterShape("any")
            .setHandleInvalid("marginalize")
            .setMaxK(20)
            .setInputCols(rows.columns())
            .fit(rows);
    assertThat(model.summary().clusterSizes()).containsExactly(1500, 1500);
  }

  @Test
  void anUpdateAddsAThirdRingAsOneCluster() {
    RobustMixtureModel model =
        new AdaptiveMixture().setClusterShape("any").setInputCols("x", "y").fit(rings(1));
    Dataset<Row> third =
        rings(3).filter("x * x + y * y > 4").selectExpr("1.7 * x as x", "1.7 * y as y");
    RobustMixtureModel updated = model.update(rings(2).union(third));
    assertThat(updated.summary().clusterSizes()).containsExactly(2000, 2000, 2000);
    assertThat(updated.transform(third).filter("prediction != 2 or outlier").count())
        .isLessThan(20);
  }

  /** Three clusters with a level each. One row in so many is of a fourth kind. */
  private static Dataset<Row> withOddRows(int count, int every, String x, String z, String level) {
    return Frames.spark()
        .range(0, count, 1, 2)
        .selectExpr("id % " + every + " = 0 as odd", "id % 3 as usual")
        .selectExpr(
            "odd",
            "randn(10) + if(odd, " + x + ", 10 * usual) as x",
            "randn(20) + if(odd, 0, 10 * (usual % 2)) as y",
            "randn(30) + if(odd, " + z + ", 0) as z",
            "if(odd, " + level + ", concat('shop ', if(rand(40) < 0.7, usual, 0))) as shop",
            "if(odd, " + level + ", concat('plan ', int(4 * rand(50)))) as plan");
  }

  private static AdaptiveMixture ofOddRows() {
    return new AdaptiveMixture()
        .setInputCols("x", "y", "z", "shop", "plan")
        .setHandleInvalid("marginalize");
  }

  private static void assertOddRowsAreTheLastCluster(RobustMixtureModel model, Dataset<Row> rows) {
    assertThat(model.getK()).isEqualTo(4);
    assertThat(model.transform(rows).filter("odd != (prediction = 3)").count()).isLessThan(5);
  }

  @ParameterizedTest
  @CsvSource({"40, null, null", "0, 0, \"staff\""})
  @Tag("long")
  void aRareClusterMayLackACellOrDifferOnlyInItsLevels(String x, String z, String level) {
    Dataset<Row> rows = withOddRows(40_000, 331, x, z, level);
    for (AdaptiveMixture estimator :
        List.of(ofOddRows().setMaxK(5).setMinClusterSize(60), ofOddRows().setK(4))) {
      RobustMixtureModel model = estimator.fit(rows);
      assertOddRowsAreTheLastCluster(model, rows);
      assertThat(model.weights()[3]).isCloseTo(1 / 331.0, withinPercentage(50));
    }
  }

  @Test
  void anUpdateFindsAQuarterOfABatchThatLacksACell() {
    Dataset<Row> later = withOddRows(2000, 4, "40", "null", "null");
    assertOddRowsAreTheLastCluster(
        ofOddRows().setK(3).fit(later.filter("not odd")).update(later), later);
  }

  @Test
  void categoriesThatOnlyAgreeWithEachOtherDoNotHideClustersInTheNumbers() {
    Dataset<Row> rows =
        Frames.spark()
            .range(0, 3000, 1, 1)
            .selectExpr("id % 3 + 1 as label", "int(5 * rand(9)) as hidden")
            .selectExpr(
                "label",
                "randn(10) + 5 * label as x",
                "randn(20) as y",
                "string(if(rand(1) < 0.85, hidden, int(5 * rand(2)))) as a",
                "string(if(rand(3) < 0.85, hidden, int(5 * rand(4)))) as b",
                "string(if(rand(5) < 0.85, hidden, int(5 * rand(6)))) as c");
    RobustMixtureModel model =
        new AdaptiveMixture().setInputCols("x", "y", "a", "b", "c").setK(3).fit(rows);
    assertThat(
            new RobustClusteringEvaluator()
                .setMetricName("adjustedRand")
                .evaluate(model.transform(rows)))
        .isGreaterThan(0.95);
  }

  @Test
  void anyShapeSaysWhatItCouldNotHonour() {
    AdaptiveMixture any = new AdaptiveMixture().setClusterShape("any");
    assertThat(Models.fit(any, Frames.blobs(300, 16, 2, 1)).summary().warnings())
        .anyMatch(each -> each.contains("16 features need 320 distinct rows"));
    Dataset<Row> rings = Scenario.named("Rings-p3").withRows(2000).generate(Frames.spark());
    assertThat(any.setFamily("student").setMaxIter(1).fit(rings).summary().warnings())
        .anyMatch(each -> each.startsWith("Student clusters were asked for"))
        .anyMatch(each -> each.startsWith("The fit did not converge in 1 "));
  }
}
