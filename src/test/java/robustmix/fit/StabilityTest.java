package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;
import robustmix.testing.Shapes;

/** Under maxK, clusters stand only if they come back from half of the rows. */
class StabilityTest {
  /** Two round clouds, each with a column that follows from two others, as an area would. */
  private static double[][] sheets(int seed) {
    Random random = new Random(seed);
    return IntStream.range(0, 2000)
        .mapToObj(
            i -> {
              double x = random.nextGaussian();
              double y = random.nextGaussian();
              return new double[] {x + 14 * (i % 2), y, Math.sqrt(1 + x * x + y * y)};
            })
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  @Tag("long")
  void curvedSheetsAreNotCutIntoPatches(int seed) {
    RobustMixtureModel model =
        Models.fit(new AdaptiveMixture().setMaxK(30).setSeed(seed), sheets(seed));
    assertThat(model.summary().clusterSizes()).containsExactly(1000, 1000);
  }

  @ParameterizedTest
  @CsvSource({"breast-cancer-wisconsin-prognostic, 2", "boston, 3"})
  @Tag("long")
  void seedsAgreeOnRealTablesWhereTheObjectiveAloneDoesNot(String name, int classes) {
    double[][] rows =
        Frames.map(
            Reference.table(Reference.real("clubench/" + name + ".csv.gz")),
            (i, row) -> Arrays.copyOf(row, row.length - 1));
    for (int seed = 1; seed <= 2; seed++) {
      assertThat(Models.fit(new AdaptiveMixture().setMaxK(30).setSeed(seed), rows).getK())
          .isEqualTo(classes);
    }
  }

  @Test
  void aCrowdOfTouchingClustersIsFoundThoughFewAreSteadiest() {
    double[][] rows = Reference.withoutLast(Reference.table(Reference.real("battery/a1.csv.gz")));
    assertThat(Models.fit(new AdaptiveMixture().setMaxK(256), rows).getK()).isEqualTo(20);
  }

  @Test
  void anArbitraryCutIsSaidToBeOne() {
    Random random = new Random(1);
    double[][] sphere =
        Stream.generate(() -> Shapes.normal(3, random))
            .limit(1000)
            .map(row -> row.times((1 + random.nextGaussian() / 30) / row.norm()).toArray())
            .toArray(double[][]::new);
    assertThat(Models.fit(new AdaptiveMixture().setMaxK(4), sphere).summary().warnings())
        .anyMatch(warning -> warning.startsWith("These clusters are one of several ways"));
    assertThat(
            Models.fit(new AdaptiveMixture().setMaxK(4), Frames.blobs(600, 2, 3, 1))
                .summary()
                .warnings())
        .isEmpty();
  }

  @Test
  void aChosenKHasNoEmptyCluster() {
    Dataset<Row> ratings = Frames.csv("ratings.csv").drop("truth");
    RobustMixtureModel model =
        new AdaptiveMixture().setMaxK(20).setCategoricalCols(ratings.columns()).fit(ratings);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(model.summary().warnings()).isEmpty();
  }
}
