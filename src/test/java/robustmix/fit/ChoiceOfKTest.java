package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;

class ChoiceOfKTest {
  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void choosesTheTrueKAndReadsTheInputOnce(MixtureEstimator<?> estimator) {
    LongAccumulator reads = Frames.spark().sparkContext().longAccumulator();
    FilterFunction<Row> counting =
        row -> {
          reads.add(1);
          return true;
        };
    Dataset<Row> data =
        Scenario.named("SideNoise3")
            .withRows(3000)
            .withContamination(0.04)
            .generate(Frames.spark(), 2)
            .filter(counting);
    if (estimator instanceof TrimmedGaussianMixture trimmed) {
      trimmed.setCovariance("full");
    }
    RobustMixtureModel model =
        estimator.setKCandidates(5, 1, 2, 3, 4).setSampleSize(1000).setMaxIter(15).fit(data);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(reads.sum()).isEqualTo(3000);
    List<Row> table = model.summary().candidates().collectAsList();
    assertThat(table).extracting(row -> row.getInt(0)).containsExactly(1, 2, 3, 4, 5);
    assertThat(table.stream().mapToDouble(row -> row.getDouble(2)).max().orElseThrow())
        .isEqualTo(model.summary().bic());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SideNoise2",
        "SideNoise2H",
        "rgmm-gaussian-a",
        "rgmm-single-gaussian-a",
        "Sentinel",
        "HeavyNoise"
      })
  void givesNoClusterToOutliers(String name) {
    Scenario scenario = Scenario.named(name).withSeed(1001);
    assertThat(
            new RobustGaussianMixture()
                .setKCandidates(1, 2, 3, 4, 5, 6)
                .fit(scenario.generate(Frames.spark()))
                .getK())
        .isEqualTo(scenario.k());
  }

  @Test
  void iclPrefersOneClusterToTwoThatOverlap() {
    Dataset<Row> data =
        Frames.of(
            Frames.map(
                Frames.blobs(6000, 1, 2, 1), (i, row) -> new double[] {row[0] - 8.8 * (i % 2)}));
    TrimmedGaussianMixture estimator = new TrimmedGaussianMixture().setTrim(0).setKCandidates(1, 2);
    assertThat(estimator.fit(data).getK()).isEqualTo(2);
    assertThat(estimator.setCriterion("icl").fit(data).getK()).isEqualTo(1);
  }

  @Test
  void aVeryWideClusterIsStillACluster() {
    double[][] rows =
        Frames.map(
            Frames.blobs(1500, 12, 1, 1),
            (i, row) -> i % 3 == 0 ? Point.of(row).map(x -> 5 * x + 40).toArray() : row);
    RobustMixtureModel model =
        new RobustGaussianMixture().setKCandidates(1, 2, 3, 4).fit(Frames.of(rows));
    assertThat(model.getK()).isEqualTo(2);
    assertThat(model.summary().numOutliers()).isLessThan(10);
  }

  @Test
  void trimmingCurvesRiseUpToTheTrueKAndThenLevelOff() {
    RobustMixtureModel model =
        new TClust()
            .setK(3)
            .setTrimCandidates(0.1, 0.05)
            .fit(Frames.of(Frames.blobs(600, 2, 3, 1)));
    List<Row> table = model.summary().trimmingCurves().filter("trim = 0.05").collectAsList();
    assertThat(table).extracting(row -> row.getInt(0)).containsExactly(2, 3, 4);
    assertThat(table.get(1).getDouble(2))
        .isCloseTo(model.summary().objective() / 570, within(1e-3));
    assertThat(table.get(1).getDouble(2) - table.get(0).getDouble(2)).isGreaterThan(0.5);
    assertThat(table.get(2).getDouble(2) - table.get(1).getDouble(2)).isLessThan(0.05);
  }

  @Test
  void candidatesBeyondTheDataAreSkippedWithAWarning() {
    RobustMixtureModel model =
        new RobustGaussianMixture()
            .setKCandidates(1, 2, 8)
            .fit(Frames.of(Frames.blobs(6, 1, 1, 1)));
    assertThat(model.summary().candidates().count()).isEqualTo(2);
    assertThat(model.summary().warnings())
        .anyMatch(warning -> warning.startsWith("k = 8 and above were not tried"));
  }

  @Test
  void underMaxKAScoutedKIsStillListedAndOnlyTheLeaderMeetsEveryHalf() {
    Dataset<Row> data = Scenario.separated(3, 3).withRows(2000).generate(Frames.spark(), 2);
    List<String> stages = new ArrayList<>();
    RobustMixtureModel model =
        Progress.listening(stages::add, () -> new RobustGaussianMixture().setMaxK(20).fit(data));
    assertThat(model.getK()).isEqualTo(3);
    assertThat(model.summary().candidates().collectAsList())
        .extracting(row -> row.getInt(0))
        .containsExactly(1, 2, 3, 4, 5, 6, 7, 8);
    assertThat(stages)
        .filteredOn(stage -> stage.endsWith("halves"))
        .hasSize(4)
        .containsOnly("k = 3, testing on halves");
  }
}
