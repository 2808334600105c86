package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

/** A raw channel, repeated rows, tied readings, piles, single gross cells and survey weights. */
class SpikesAndWeightsTest {
  private static final String BOTH = "robustmix.fit.SpikesAndWeightsTest#estimators";

  static Stream<MixtureEstimator<?>> estimators() {
    return Stream.of(new RobustGaussianMixture("robust"), new AdaptiveMixture("adaptive"));
  }

  /** With k given for ten seeds, and chosen for one. */
  private static List<RobustMixtureModel> fits(
      MixtureEstimator<?> estimator, int k, double[][] rows) {
    List<RobustMixtureModel> fits = new ArrayList<>();
    for (int seed = 1; seed <= 10; seed++) {
      fits.add(Models.fit(estimator.setK(k).setSeed(seed), rows));
    }
    fits.add(Models.fit(estimator.setKCandidates(1, 2, 3, 4, 5), rows));
    return fits;
  }

  private static IntUnaryOperator truth(String name) {
    double[][] table = Reference.table(Path.of("src/test/resources/cases", name + ".csv"));
    return i -> (int) table[i][table[i].length - 1];
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  @Tag("long")
  void aRawChannelHasNegativesAndPositives(MixtureEstimator<?> estimator) {
    double[][] rows = Reference.smallCase("channel");
    for (RobustMixtureModel model : fits(estimator, 2, rows)) {
      assertThat(model.getK()).isEqualTo(2);
      assertThat(Models.misplaced(model, rows, truth("channel"))).isLessThan(0.02);
      assertThat(model.summary().numOutliers()).isLessThan(rows.length / 10);
    }
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  @Tag("long")
  void repeatedRowsTakeNoCluster(MixtureEstimator<?> estimator) {
    double[][] rows = Reference.smallCase("duplicates");
    for (RobustMixtureModel model : fits(estimator, 3, rows)) {
      assertThat(Models.misplaced(model, rows, truth("duplicates"))).isLessThan(0.02);
      assertThat(model.summary().numOutliers()).isLessThan(rows.length / 50);
      assertThat(model.summary().warnings())
          .singleElement()
          .asString()
          .contains("copies of one row");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void copiesCountInTheWeightsOfAFitOnAllRows(int cluster) {
    double[][] blobs = Frames.blobs(6000, 3, 3, cluster);
    double[][] rows = Frames.map(blobs, (i, row) -> i < 3000 ? row : blobs[cluster]);
    RobustMixtureModel model =
        new RobustGaussianMixture().setK(3).setSampleSize(1000).fit(Frames.of(rows, 2));
    assertThat(model.summary().clusterSizes()).containsExactly(4000, 1000, 1000);
    assertThat(model.weights()[0]).isCloseTo(2 / 3.0, within(0.04));
    assertThat(model.variances()[0].toArray()).containsExactly(new double[] {1, 1, 1}, within(0.2));
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  void aFewReadingsBesideAStuckOneAreOutliers(MixtureEstimator<?> estimator) {
    for (RobustMixtureModel model : fits(estimator, 1, Reference.smallCase("few-tied"))) {
      assertThat(model.means()[0].apply(0)).isCloseTo(5.2, within(0.01));
      assertThat(model.summary().numOutliers()).isEqualTo(3);
    }
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  void aSaturatedPileIsFlaggedAlsoWhenItIsLarge(MixtureEstimator<?> estimator) {
    for (int percent : new int[] {15, 20}) {
      double[][] rows =
          Frames.map(
              Frames.blobs(2000, 1, 2, percent),
              (i, row) -> i % 100 < percent ? new double[] {25} : row);
      RobustMixtureModel model = Models.fit(estimator, rows);
      assertThat(Stream.of(model.means()).mapToDouble(mean -> mean.apply(0)).sorted().toArray())
          .containsExactly(new double[] {0, 12}, within(0.2));
      assertThat(model.summary().numOutliers()).isBetween(20L * percent, 20L * percent + 10);
    }
  }

  @Test
  void oneGrossCellAmongManyHeavyTailedOnesFlagsItsRow() {
    Random random = new Random(1);
    double[][] rows =
        Frames.map(
            Frames.blobs(600, 25, 1, 1),
            (i, row) -> Point.of(row).times(Math.exp(0.4 * random.nextGaussian())).toArray());
    RobustMixtureModel model = Models.fit(new AdaptiveMixture().setK(1), rows);
    double[] row = new double[25];
    row[3] = 10;
    assertThat(model.distance(Vectors.dense(row)))
        .as("within the ellipsoid")
        .isLessThan(model.outlierRadii()[0]);
    assertThat(model.isOutlier(Vectors.dense(row))).isTrue();
    assertThat(model.summary().numOutliers())
        .isLessThan(18)
        .isEqualTo(Models.outliers(model, rows).size());
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  void samplingWeightsAddNoEvidence(MixtureEstimator<?> estimator) {
    double[][] table = Reference.smallCase("survey");
    double[][] rows = Reference.withoutLast(table);
    Dataset<Row> data = Frames.weighted(rows, i -> table[i][4], 1);
    assertThat(estimator.setWeightCol("weight").setK(3).fit(data).summary().warnings())
        .anyMatch(warning -> warning.contains("weightType to \"sampling\""));
    assertThat(estimator.setWeightType("copies").fit(data).summary().warnings())
        .noneMatch(warning -> warning.contains("weightType"));
    estimator.setWeightType("sampling").setKCandidates(1, 2, 3, 4, 5, 6);
    for (int seed = 1; seed <= 3; seed++) {
      RobustMixtureModel model = estimator.setSeed(seed).fit(data);
      assertThat(model.getK()).isEqualTo(3);
      assertThat(Arrays.stream(model.summary().clusterSizes()).sum()).isEqualTo(500);
      assertThat(model.summary().numOutliers())
          .isLessThan(10)
          .isEqualTo(Models.outliers(model, rows).size());
    }
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void samplingWeightsSayWhomARowStandsForInAnyUnit(MixtureEstimator<?> estimator) {
    double[][] rows = Frames.blobs(600, 2, 2, 1);
    estimator.setWeightCol("weight").setWeightType("sampling");
    RobustMixtureModel small =
        estimator.fit(Frames.weighted(rows, i -> i % 2 == 0 ? 0x3p-10 : 0x1p-10, 2));
    RobustMixtureModel large =
        estimator.fit(Frames.weighted(rows, i -> i % 2 == 0 ? 0x3p12 : 0x1p12, 2));
    assertThat(large.weights()[0]).isCloseTo(0.75, within(0.03));
    assertThat(Models.parameters(small)).containsExactly(Models.parameters(large), within(1e-9));
    assertThat(small.summary().bic()).isCloseTo(large.summary().bic(), within(1e-6));
  }

  @Test
  void anImputedValueStaysWithinItsColumnsRange() {
    double[][] rows =
        Frames.map(
            Frames.blobs(500, 2, 1, 1),
            (i, row) -> new double[] {row[0], Math.exp(row[0] + 0.1 * row[1])});
    double greatest = Stream.of(rows).mapToDouble(row -> row[1]).max().orElseThrow();
    RobustMixtureModel model =
        Models.fit(
            new AdaptiveMixture().setK(1).setHandleInvalid("marginalize").setImputedCol("filled"),
            rows);
    double[][] filled =
        Frames.features(
            model
                .transform(Frames.of(new double[][] {{1, Double.NaN}, {9, Double.NaN}}))
                .selectExpr("filled as features"));
    assertThat(filled[0][1]).isCloseTo(Math.E, within(0.2));
    assertThat(filled[1][1]).isBetween(greatest / 3, greatest);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.25, 0.4})
  void theDefaultFitsAllRowsWhenFewAreComplete(double missing) {
    Random random = new Random(1);
    double[][] whole =
        Frames.map(
            Frames.blobs(600, 12, 1, 1),
            (i, row) -> Point.of(row).map(x -> x + 5 * (i % 3)).toArray());
    double[][] rows =
        Frames.map(
            whole,
            (i, row) ->
                Arrays.stream(row)
                    .map(x -> random.nextDouble() < missing ? Double.NaN : x)
                    .toArray());
    RobustMixtureModel model =
        new RobustGaussianMixture().setK(3).setHandleInvalid("marginalize").fit(Frames.of(rows));
    assertThat(Models.outliers(model, rows)).hasSizeLessThan(12);
    assertThat(Models.misplaced(model, rows, i -> i % 3)).isLessThan(0.01);
    assertThat(model.summary().warnings())
        .anyMatch(warning -> warning.contains("rows are complete, too few"));
  }

  @Test
  void aFaultOfSeveralClustersIsNamedOnce() {
    RobustMixtureModel model =
        Models.fit(
            new TClust().setK(3),
            Frames.map(
                Frames.blobs(60, 25, 1, 1),
                (i, row) -> Point.of(row).map(x -> x + 10 * (i % 3)).toArray()));
    assertThat(model.summary().warnings())
        .filteredOn(warning -> warning.contains("25 features"))
        .singleElement()
        .asString()
        .contains("likewise clusters 1 and 2");
  }

  @ParameterizedTest
  @CsvSource({"mammography, 0.85", "donors, 0.75"})
  void pilesThatAreRegularRowsDoNotSpoilTheRanking(String name, double least) throws IOException {
    double[][] table;
    try (InputStream in =
        new GZIPInputStream(
            Files.newInputStream(Reference.real("anomalies/" + name + ".csv.gz")))) {
      table =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .skip(1)
              .map(
                  line -> Stream.of(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
              .toArray(double[][]::new);
    }
    double[][] rows = Reference.withoutLast(table);
    RobustMixtureModel model = Models.fit(new AdaptiveMixture().setK(1), rows);
    double[] ranks =
        new NaturalRanking()
            .rank(
                Stream.of(rows)
                    .mapToDouble(row -> model.outlierScore(Vectors.dense(row)))
                    .toArray());
    Point anomalous = Point.of(rows.length, i -> table[i][rows[i].length]);
    double count = anomalous.sum();
    assertThat(
            (anomalous.dot(Point.of(ranks)) - count * (count + 1) / 2)
                / count
                / (rows.length - count))
        .isGreaterThan(least);
  }
}
