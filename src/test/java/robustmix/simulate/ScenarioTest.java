package robustmix.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import robustmix.core.math.Quantiles;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

class ScenarioTest {
  @Test
  void rowsDependOnTheSeedAndNotOnPartitions() {
    Scenario scenario = Scenario.named("randomscatter").withRows(501);
    List<Row> rows = scenario.generate(Frames.spark(), 1).collectAsList();
    assertThat(scenario.generate(Frames.spark(), 7).collectAsList()).hasSize(501).isEqualTo(rows);
    assertThat(scenario.withSeed(2).generate(Frames.spark()).first()).isNotEqualTo(rows.get(0));
    assertThat(scenario.withContamination(0).generate(Frames.spark()).filter("label = 0").count())
        .isZero();
  }

  @Test
  void everyScenarioDrawsItsStatedClustersAndShareOfOutliers() {
    assertThat(Scenario.names()).hasSize(6 + 20 + 20 + 5 + 10).doesNotHaveDuplicates();
    for (String name : Scenario.names().subList(0, Scenario.names().indexOf("Skewed"))) {
      Scenario scenario = Scenario.named(name).withRows(6000);
      List<Row> rows = scenario.generate(Frames.spark(), 1).collectAsList();
      assertThat(rows.stream().filter(row -> row.getInt(1) == 0).count() / 6000.0)
          .as(name)
          .isCloseTo(scenario.contamination(), within(0.015));
      int last = scenario.k() - 1;
      double[] values =
          rows.stream()
              .filter(row -> row.getInt(1) == last + 1)
              .mapToDouble(row -> row.<Vector>getAs(0).apply(1))
              .toArray();
      double mean = scenario.means()[last].apply(1);
      double deviation = Math.sqrt(scenario.covariances()[last].apply(1, 1));
      assertThat(values.length / 6000.0)
          .as(name)
          .isCloseTo(scenario.weights()[last] * (1 - scenario.contamination()), within(0.025));
      assertThat(Quantiles.median(values)).as(name).isCloseTo(mean, within(0.2 * deviation));
      double quartile = name.contains("student") ? 0.7649 / Math.sqrt(3) : 0.6745;
      assertThat(Quantiles.median(Arrays.stream(values).map(x -> Math.abs(x - mean)).toArray()))
          .as(name)
          .isCloseTo(quartile * deviation, withinPercentage(15));
    }
  }

  @Test
  void tclustsDesignHasExactCountsAndOutliersOutsideTheEllipsoids() {
    Scenario scenario = Scenario.named("tclust-m5-p6-unequal");
    Dataset<Row> data = scenario.generate(Frames.spark());
    assertThat(data.groupBy("label").count().sort("label").collectAsList())
        .extracting(row -> row.getLong(1))
        .containsExactly(200L, 360L, 720L, 720L);
    RobustMixtureModel truth =
        RobustMixtureModel.of(scenario.weights(), scenario.means(), scenario.covariances())
            .setOutlierLevel(0.975);
    assertThat(truth.transform(data).filter("label = 0 and not outlier").count()).isZero();
  }

  @Test
  void aHandfulOfRowsWillDoAndUnknownNamesAreRefused() {
    Scenario.names()
        .forEach(
            name ->
                assertThat(
                        Scenario.named(name)
                            .withRows(2)
                            .withContamination(0.5)
                            .generate(Frames.spark())
                            .javaRDD()
                            .count())
                    .isEqualTo(2));
    assertThatThrownBy(() -> Scenario.named("SunSpot6"))
        .hasMessageContainingAll("SunSpot6", "SunSpot5");
  }

  /** The last column of the first cluster. */
  private static DescriptiveStatistics column(String name) {
    return new DescriptiveStatistics(
        Stream.of(
                Frames.features(
                    Scenario.named(name)
                        .withRows(20_000)
                        .generate(Frames.spark())
                        .filter("label = 1")))
            .mapToDouble(row -> row[row.length - 1])
            .toArray());
  }

  @Test
  void imperfectClustersHaveTheFaultsThatTheyAreNamedFor() {
    assertThat(column("Skewed").getSkewness()).isCloseTo(0.78, within(0.15));
    assertThat(column("LogNormal").getSkewness()).isGreaterThan(1.2);
    assertThat(column("HeavyTailed").getKurtosis()).isCloseTo(1.5, within(0.7));
    assertThat(Arrays.stream(column("Rounded").getValues())).allMatch(value -> value % 2 == 0);
    assertThat(column("Counts").getVariance()).isCloseTo(1.5, within(0.1));
    assertThat(column("ZeroInflated").getPercentile(57)).isZero();
    assertThat(column("ZeroInflated").getPercentile(63)).isPositive();
    assertThat(
            Scenario.named("Saturated")
                .generate(Frames.spark())
                .filter("label = 0")
                .collectAsList())
        .hasSize(300)
        .containsOnly(RowFactory.create(Vectors.dense(4095), 0));
  }
}
