package robustmix.method.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

class AdaptiveTest {
  private static AdaptiveMixture plain() {
    return new AdaptiveMixture()
        .setNoise(false)
        .setTransformation("none")
        .setTol(1e-11)
        .setMaxIter(3000);
  }

  static Stream<JsonNode> references() {
    return Reference.cases("adaptive");
  }

  @ParameterizedTest
  @MethodSource("references")
  void withItsChoicesFixedItReachesTheLikelihoodOfOtherPrograms(JsonNode reference) {
    double[][] rows = Reference.rows(reference);
    RobustMixtureModel start =
        Models.fit(
            new TrimmedGaussianMixture().setK(3).setTrim(0).setCovariance("full").setRatio(1e9),
            rows);
    RobustMixtureModel model =
        Models.fit(
            plain()
                .setCovariance(reference.get("covariance").asText())
                .setFamily(reference.get("family").asText())
                .setDegreesOfFreedom(reference.path("degreesOfFreedom").asDouble())
                .setInitialModel(start),
            rows);
    assertThat(model.summary().logLikelihood())
        .isCloseTo(reference.get("logLikelihood").asDouble(), within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "auto",
        "full",
        "shared",
        "proportional",
        "diagonal",
        "sharedDiagonal",
        "spherical",
        "sharedSpherical"
      })
  void theObjectiveNeverFalls(String covariance) {
    for (String name : List.of("HeavyTailed", "Counts")) {
      double[] history =
          new AdaptiveMixture()
              .setK(5)
              .setNumStarts(2)
              .setCovariance(covariance)
              .setTol(0)
              .setMaxIter(25)
              .fit(Scenario.named(name).withRows(600).generate(Frames.spark()))
              .summary()
              .objectiveHistory();
      assertThat(IntStream.range(1, 25))
          .as(name)
          .allMatch(i -> history[i] >= history[i - 1] - 1e-6);
      assertThat(history[24]).isGreaterThan(history[0]);
    }
  }

  @Test
  void acceleratedStepsLeaveProportionalShapesProportional() {
    double[][] rows = Reference.rows(references().findFirst().orElseThrow());
    for (int k = 2; k <= 4; k++) {
      Matrix[] shapes =
          Models.fit(
                  plain()
                      .setK(k)
                      .setNumStarts(2)
                      .setTol(1e-9)
                      .setCovariance("proportional")
                      .setFamily("gaussian"),
                  rows)
              .covariances();
      for (Matrix shape : shapes) {
        assertThat(
                Point.of(shape.toArray())
                    .times(shapes[0].apply(0, 0) / shape.apply(0, 0))
                    .toArray())
            .containsExactly(shapes[0].toArray(), within(1e-10));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 9})
  void simulatedDegreesOfFreedomAreRecoveredOnAllRows(int degrees) {
    Random random = new Random(degrees);
    double[][] rows =
        Frames.map(
            Frames.blobs(30_000, 4, 1, 1),
            (i, row) -> {
              double scale =
                  Math.sqrt(degrees) / Point.of(degrees, d -> random.nextGaussian()).norm();
              return Point.of(4, f -> scale * row[f] + (f == 0 ? 30 * (i % 2) : 0)).toArray();
            });
    RobustMixtureModel model = new AdaptiveMixture().setSampleSize(1000).fit(Frames.of(rows, 2));
    assertThat(model.degreesOfFreedom()).isCloseTo(degrees, withinPercentage(15));
    assertThat(model.summary().choices()).anyMatch(choice -> choice.startsWith("heavy tails"));
  }

  /** Two groups, whose columns are Gaussian after the powers 0, ½, 1 and −1. */
  private static double[][] powered(int rows) {
    return Frames.map(
        Frames.blobs(rows, 4, 1, 1),
        (i, z) ->
            new double[] {
              Math.exp(0.7 * z[0] + 4 * (i % 2)),
              Math.pow(4 + z[1] + 3 * (i % 2), 2),
              z[2] + 6 * (i % 2),
              12 / (6 + z[3] + i % 2)
            });
  }

  @Test
  void simulatedPowersAreRecoveredAndTheMomentsAreInTheUsersUnits() {
    double[][] rows = powered(6000);
    RobustMixtureModel model = Models.fit(new AdaptiveMixture(), rows);
    assertThat(model.powers()).containsExactly(0, 0.5, 1, -1);
    assertThat(model.summary().choices())
        .contains(
            "features[0] on a log scale", "features[1] on a square-root scale", "light tails");
    int low = model.predict(Vectors.dense(1, 16, 0, 2));
    assertThat(model.means()[low].apply(0)).isCloseTo(Math.exp(0.49 / 2), withinPercentage(3));
    assertThat(model.means()[low].apply(1)).isCloseTo(17, withinPercentage(2));
    assertThat(model.covariances()[low].apply(1, 1)).isCloseTo(66, withinPercentage(8));
    assertThat(model.summary().logLikelihood())
        .isCloseTo(
            Stream.of(rows).mapToDouble(row -> model.logDensity(Vectors.dense(row))).sum(),
            within(1e-6));
  }

  @Test
  void theDensityOfATransformedColumnAddsUpToOne() {
    RobustMixtureModel model =
        Models.fit(
            new AdaptiveMixture().setK(1),
            Frames.map(Frames.blobs(2000, 1, 1, 1), (i, z) -> new double[] {Math.exp(z[0] / 2)}));
    assertThat(model.powers()).containsExactly(0);
    assertThat(
            Point.of(22_000, i -> Math.exp(model.logDensity(Vectors.dense(i / 1000.0 - 2))) / 1000)
                .sum())
        .isCloseTo(1, within(1e-4));
  }

  @Test
  void unitsChangeNothing() {
    double[][] rows =
        Frames.map(powered(900), (i, row) -> i < 9 ? Point.of(row).times(300).toArray() : row);
    Point units = Point.of(1e-7, 3.3, 4e5, 0.01);
    double[][] others =
        Frames.map(rows, (i, row) -> Point.of(4, f -> row[f] * units.get(f)).toArray());
    RobustMixtureModel one = Models.fit(new AdaptiveMixture().setK(3), rows);
    RobustMixtureModel other = Models.fit(new AdaptiveMixture().setK(3), others);
    assertThat(Models.predictions(other, others)).isEqualTo(Models.predictions(one, rows));
    assertThat(other.distance(Vectors.dense(others[50])))
        .isCloseTo(one.distance(Vectors.dense(rows[50])), within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(ints = {2000, 40_000})
  void logNormalGroupsGiveTheirKAndTheirGrossRows(int rows) {
    Dataset<Row> data =
        Scenario.named("LogNormal").withRows(rows).withSeed(1001).generate(Frames.spark());
    RobustMixtureModel model = new AdaptiveMixture().setKCandidates(3, 4, 5).fit(data);
    Scores scores = Scores.of(model, data.collectAsList());
    assertThat(model.getK()).isEqualTo(4);
    assertThat(scores.misclassification()).isLessThan(0.005);
    assertThat(scores.sensitivity()).isEqualTo(1);
  }

  @Test
  void oneSkewedPopulationIsOneClusterAndItsFiveOutliers() {
    double[][] rows = Reference.smallCase("skewed");
    RobustMixtureModel model = Models.fit(new AdaptiveMixture().setKCandidates(1, 2, 3, 4), rows);
    assertThat(model.getK()).isEqualTo(1);
    assertThat(Models.outliers(model, rows)).containsExactly(0, 1, 2, 3, 4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SideNoise2",
        "SideNoise2H",
        "SideNoise3",
        "MixedUnits",
        "SmallCluster",
        "ParallelClusters",
        "HeavyNoise",
        "Sentinel"
      })
  void gaussianClustersGetNoTransformationAndLightTails(String name) {
    Scenario scenario = Scenario.named(name).withSeed(1001);
    Dataset<Row> data = scenario.generate(Frames.spark());
    RobustMixtureModel model = new AdaptiveMixture().setK(scenario.k()).fit(data);
    assertThat(model.powers()).containsOnly(1);
    assertThat(model.family()).isEqualTo("gaussian");
    Scores scores = Scores.of(model, data.collectAsList());
    assertThat(scores.misclassification()).isLessThan(0.01);
    assertThat(scores.sensitivity()).isGreaterThan(0.9);
  }

  @Test
  void aRowThatBreaksAConstantOrARelationIsFlaggedByDefault() {
    double[][] rows = Frames.map(powered(600), (i, row) -> Frames.append(row, 0, row[0] + row[1]));
    RobustMixtureModel model = Models.fit(new AdaptiveMixture(), rows);
    assertThat(Models.outliers(model, rows))
        .hasSize((int) model.summary().numOutliers())
        .hasSizeLessThan(5);
    assertThat(
            Stream.of(new double[] {0, 17}, new double[] {1, 17}, new double[] {0, 18})
                .map(last -> model.isOutlier(Vectors.dense(1, 16, 0, 2, last[0], last[1]))))
        .containsExactly(false, true, true);
  }
}
