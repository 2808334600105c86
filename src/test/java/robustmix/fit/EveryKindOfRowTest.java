package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.InMemory;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;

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
    assertThat(InMemory.fit(estimator, rows).getK()).isEqualTo(3);
    estimator.set(estimator.getParam("minClusterSize"), 100.0);
    RobustMixtureModel model = InMemory.fit(estimator, rows);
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

  @Test
  void anyShapeSaysWhatItCouldNotHonour() {
    AdaptiveMixture any = new AdaptiveMixture().setClusterShape("any");
    assertThat(InMemory.fit(any, Frames.blobs(3000, 16, 2, 1)).summary().warnings())
        .anyMatch(each -> each.contains("16 features need 3072 distinct, complete rows"));
    Dataset<Row> rings = Scenario.named("Rings-p3").withRows(2000).generate(Frames.spark());
    assertThat(any.setFamily("student").setMaxIter(1).fit(rings).summary().warnings())
        .anyMatch(each -> each.startsWith("Student clusters were asked for"))
        .anyMatch(each -> each.startsWith("The fit did not converge in 1 "));
  }
}
