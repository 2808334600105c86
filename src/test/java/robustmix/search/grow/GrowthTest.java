package robustmix.search.grow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static robustmix.testing.Frames.blobs;
import static robustmix.testing.Frames.map;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.model.feature.Ranges;
import robustmix.model.mixture.Reservoir;
import robustmix.model.shape.Regulariser;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

/** Small clusters, many clusters, and the clumps that stay outliers. */
class GrowthTest {
  private static final String BOTH = "robustmix.search.grow.GrowthTest#estimators";

  static Stream<MixtureEstimator<?>> estimators() {
    return Stream.of(new RobustGaussianMixture("robust"), new AdaptiveMixture("adaptive"));
  }

  private static MixtureEstimator<?> choosing(
      MixtureEstimator<?> estimator, int maxK, double least) {
    estimator.set(estimator.getParam("maxK"), maxK);
    estimator.set(estimator.getParam("minClusterSize"), least);
    return estimator.setSampleSize(2000);
  }

  /** Three clusters of about 20,000 rows, and one of 60 of which the sample has two. */
  private static double[][] rare() {
    double[][] own = blobs(60_000, 4, 1, 2);
    return map(
        blobs(60_000, 4, 3, 1),
        (i, row) -> i % 1000 == 0 ? Point.of(own[i]).plus(Point.of(12, 0, 12, 0)).toArray() : row);
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  @Tag("long")
  void aClusterThatTheSampleMissesTakesASpareOne(MixtureEstimator<?> estimator) {
    RobustMixtureModel model = Models.fit(estimator.setK(4).setSampleSize(2000), rare());
    assertThat(model.summary().clusterSizes()).containsExactly(19_980, 19_980, 19_980, 60);
    assertThat(model.summary().clusterOutliers()[3]).isLessThan(3);
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  @Tag("long")
  void withKChosenItIsAClusterOnlyAboveTheLineAndAClumpBelow(MixtureEstimator<?> estimator) {
    double[][] rows = rare();
    assertThat(Models.fit(choosing(estimator, 6, 50), rows).getK()).isEqualTo(4);
    for (double least : new double[] {0, 0.002}) {
      RobustMixtureModel model = Models.fit(choosing(estimator, 4, least), rows);
      assertThat(model.getK()).isEqualTo(3);
      assertThat(model.summary().clumps())
          .singleElement()
          .satisfies(
              clump -> {
                assertThat(clump.rows()).isBetween(55L, 62L);
                assertThat(clump.centre().toArray())
                    .containsExactly(new double[] {12, 0, 12, 0}, within(0.6));
                assertThat(clump.spread().toArray())
                    .containsExactly(new double[] {1, 1, 1, 1}, within(0.45));
              });
    }
  }

  @Test
  @Tag("long")
  void candidatesReachItTooAndNoPartitioningChangesWhatIsFound() {
    RobustGaussianMixture estimator =
        new RobustGaussianMixture()
            .setKCandidates(2, 3, 4, 5)
            .setMinClusterSize(50)
            .setSampleSize(2000);
    Dataset<Row> data = Frames.of(rare(), 3);
    RobustMixtureModel model = estimator.fit(data);
    assertThat(model.summary().clusterSizes()).containsExactly(19_980, 19_980, 19_980, 60);
    assertThat(model.summary().candidates().count()).isEqualTo(4);
    assertThat(Models.parameters(estimator.fit(data))).isEqualTo(Models.parameters(model));
    assertThat(Models.parameters(estimator.fit(Frames.of(rare(), 40))))
        .containsExactly(Models.parameters(model), within(0.2));
  }

  @ParameterizedTest
  @CsvSource({
    "PowerLaw-p6-k30, true, 0",
    "Equal-p3-k40-touching, false, 1",
    // No valley parts a small cluster from the tail of a large skewed one.
    "PowerLaw-p6-k30-touching-skewed, false, 3"
  })
  @Tag("long")
  void manyClustersAreFound(String name, boolean given, int missed) {
    Scenario scenario = Scenario.named(name).withRows(30_000).withSeed(1001);
    Dataset<Row> data = scenario.generate(Frames.spark());
    AdaptiveMixture estimator =
        given ? new AdaptiveMixture().setK(scenario.k()) : new AdaptiveMixture().setMaxK(256);
    RobustMixtureModel model = estimator.setSampleSize(4000).fit(data);
    assertThat(model.getK()).isBetween(scenario.k() - missed, scenario.k() + 1);
    assertThat(Scores.found(model, data)).isGreaterThanOrEqualTo(scenario.k() - missed);
  }

  @Test
  @Tag("long")
  void threeHundredRowsAreFoundAmongAHundredThousandStrays() {
    Dataset<Row> data =
        Scenario.named("Rare-p8-k6").withContamination(0.1).withSeed(101).generate(Frames.spark());
    assertThat(
            Scores.found(new AdaptiveMixture().setMaxK(8).setMinClusterSize(100).fit(data), data))
        .isEqualTo(6);
  }

  /** The moves find some 70 clumps among the 26 letters. */
  @Test
  @Tag("long")
  void farMoreClumpsThanKAreNotPiledIntoOne() {
    double[][] rows = Reference.withoutLast(Reference.table(Reference.real("large/letter.csv.gz")));
    RobustMixtureModel model = Models.fit(new AdaptiveMixture().setK(26).setSeed(101), rows);
    assertThat(Arrays.stream(model.summary().clusterSizes())).allMatch(n -> n < rows.length / 5);
  }

  @ParameterizedTest
  @MethodSource(BOTH)
  @Tag("long")
  void theSmallCasesGetTheirK(MixtureEstimator<?> estimator) {
    choosing(estimator, 256, 0).setSampleSize(10_000);
    assertThat(Models.fit(estimator, Reference.smallCase("many")).getK()).isEqualTo(60);
    assertThat(Models.fit(estimator, Reference.smallCase("gps")).getK()).isEqualTo(4);
    for (int seed = 1; seed <= 5; seed++) {
      assertThat(Models.fit(estimator.setSeed(seed), Reference.smallCase("tiny")).getK())
          .isEqualTo(4);
    }
    RobustMixtureModel capped = Models.fit(choosing(estimator, 12, 0), Reference.smallCase("many"));
    assertThat(capped.getK()).isEqualTo(12);
    assertThat(capped.summary().warnings())
        .anyMatch(warning -> warning.contains("largest that was tried"));
  }

  /** One cloud of the law, in which every twentieth row is a uniform stray. */
  private static double[][] cloud(String law, int count, long seed) {
    Random random = new Random(seed);
    return map(
        blobs(count, 3, 1, 1),
        (i, row) -> {
          Point cloud =
              Point.of(row)
                  .times(
                      law.equals("student")
                          ? 2 / Point.of(4, f -> random.nextGaussian()).norm()
                          : 1);
          return i % 20 == 0
              ? Point.of(3, f -> random.nextDouble(-15, 15)).toArray()
              : cloud
                  .map(value -> law.equals("log-normal") ? Math.exp(0.8 * value) : value)
                  .toArray();
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "student", "log-normal"})
  @Tag("long")
  void oneCloudAmongStraysStaysOneWithMoreRows(String law) {
    for (int count : List.of(1000, 60_000)) {
      double[][] rows = cloud(law, count, count);
      assertThat(Models.fit(choosing(new AdaptiveMixture(), 256, 0), rows).getK())
          .as("%d rows", count)
          .isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {101, 102, 103})
  @Tag("long")
  void negativeStraysDoNotKeepAmountsFromTheirLogScale(int seed) {
    double[][] rows = cloud("log-normal", 12_000, seed);
    assertThat(Models.fit(new AdaptiveMixture().setMaxK(3).setSeed(seed), rows).getK())
        .isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"8, 1", "4, 4"})
  void straysAmongAmountsAreNoClusterOnALogScale(int dimension, int k) {
    double[][] amounts =
        map(
            blobs(1000, dimension, 1, 1),
            (i, row) ->
                Point.of(dimension, f -> Math.exp(row[f] / 2 + (k > 1 && f == i % k ? 2.5 : 0)))
                    .toArray());
    Point most = Ranges.of(LocalRows.of(amounts), Point.zero(dimension)).high();
    Random random = new Random(1);
    double[][] rows =
        map(
            amounts,
            (i, row) -> i % 19 == 0 ? most.map(top -> top * random.nextDouble()).toArray() : row);
    assertThat(Models.fit(new AdaptiveMixture().setMaxK(6), rows).getK()).isEqualTo(k);
    assertThat(Models.fit(new AdaptiveMixture().setK(k + 1), rows).getK()).isEqualTo(k + 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 16, 32})
  void aRoundClusterInManyFeaturesIsNotCutButTwentyAre(int dimension) {
    double[][] one = blobs(8000, dimension, 1, 1);
    double[][] twenty =
        map(
            one,
            (i, row) ->
                Point.of(dimension, f -> row[f] + (f < 5 ? 8 * (((i % 20) >> f) & 1) : 0))
                    .toArray());
    Point ones = Point.of(dimension, f -> 1);
    Regulariser floor = new Regulariser(ones.times(1e-9));
    assertThat(new Splitter(LocalRows.of(one), ones, floor).parts()).hasSizeLessThan(2);
    // One that is left in two parts is joined in the next round.
    assertThat(
            new Splitter(LocalRows.of(twenty), ones, floor)
                .parts().stream()
                    .map(part -> Group.of(part, floor, true).core().mean())
                    .map(mean -> mean.map(value -> (double) Math.round(value / 8)))
                    .distinct())
        .hasSize(20);
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void rowsInTheWrongUnitStayOutliersAndAreDescribed(MixtureEstimator<?> estimator) {
    double[][] rows =
        map(
            blobs(9000, 2, 3, 1),
            (i, row) -> new double[] {(50 + row[0]) * (i % 99 == 0 ? 100 : 1), row[1]});
    RobustMixtureModel model =
        Models.fit(
            estimator.hasParam("maxK")
                ? choosing(estimator, 256, 0)
                : estimator.setK(3).setNumStarts(8),
            rows);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(model.summary().clumps()[0].description())
        .matches(
            "(8\\d|9[01]) outliers lie together; their features\\[0] is about (100|6[78]) times the"
                + " usual");
  }

  @Test
  void oneRowIsAClumpOnlyIfItWeighsFarMoreThanTheOthers() {
    double[][] rows = map(blobs(600, 2, 2, 1), (i, row) -> i == 0 ? new double[] {90, 90} : row);
    RobustGaussianMixture estimator = new RobustGaussianMixture().setWeightCol("weight");
    assertThat(estimator.fit(Frames.weighted(rows, i -> 50, 1)).summary().clumps()).isEmpty();
    assertThat(estimator.fit(Frames.weighted(rows, i -> i == 0 ? 20 : 1, 1)).summary().clumps())
        .extracting(clump -> clump.rows())
        .containsExactly(20L);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aClumpAtZeroIsAboutZeroAlsoOnALogScale(int seed) {
    double[][] rows =
        map(
            blobs(3000, 2, 1, seed),
            (i, row) -> new double[] {i < 60 ? 0 : 20 + Math.exp(3 + row[0] / 2), row[1]});
    assertThat(Models.fit(new AdaptiveMixture().setK(1), rows).summary().clumps())
        .singleElement()
        .satisfies(clump -> assertThat(clump.description()).contains("is about 0, where"));
  }

  @Test
  void straysAndTailsAreNoClump() {
    Dataset<Row> data = Scenario.separated(3, 4).withRows(20_000).generate(Frames.spark());
    assertThat(new RobustGaussianMixture().setK(4).fit(data).summary().clumps()).isEmpty();
  }

  @Test
  void maxKExcludesTheOtherWaysToSetK() {
    assertThatThrownBy(
            () -> new AdaptiveMixture().setMaxK(9).setK(3).fit(Frames.of(blobs(50, 2, 2, 1))))
        .hasMessageContaining("Leave out k");
  }

  @ParameterizedTest
  @CsvSource({"0, false", "2, false", "4, true"})
  void aValleyNeedsADipAndNotManyRows(double gap, boolean parted) {
    double[] line = Stream.of(blobs(2000, 1, 1, 1)).mapToDouble(row -> row[0]).toArray();
    Arrays.setAll(line, i -> gap == 0 ? Math.exp(line[i]) : line[i] + gap * (i % 2));
    Arrays.sort(line);
    double[] ones = Point.of(1000, i -> 1).toArray();
    assertThat(
            Valley.between(
                    new Valley.Side(Arrays.copyOf(line, 1000), ones),
                    new Valley.Side(Arrays.copyOfRange(line, 1000, 2000), ones))
                .isBelow(1))
        .isEqualTo(parted);
  }

  @Test
  void aReservoirIsBoundedAndItsWeightsAddUp() {
    LocalRows rows = LocalRows.of(blobs(50_000, 2, 2, 1)).reweighted(i -> i == 7 ? 9000 : 1);
    Reservoir all = new Reservoir(2, 500, 0);
    for (Block block : rows.blocks()) {
      Reservoir part = new Reservoir(2, 500, 0);
      IntStream.range(0, block.rows()).forEach(i -> part.offer(block, i, Reservoir.seed(block, 1)));
      all.plus(part);
    }
    assertThat(all.rows(1).length()).isEqualTo(500);
    assertThat(all.rows(1).weights()).contains(9000);
    assertThat(all.rows(1).weight()).isCloseTo(58_999, withinPercentage(12));
  }

  @Test
  void valuesThatAreCutOffAtZeroSplitNoCluster() {
    double[][] rows =
        map(
            blobs(9000, 3, 1, 1),
            (i, row) ->
                Point.of(row)
                    .plus(Point.of(i % 3 == 0 ? 9 : 0.3, 0.5, 0.8))
                    .map(value -> Math.max(0, value))
                    .toArray());
    assertThat(Models.fit(new AdaptiveMixture().setKCandidates(1, 2, 3, 4), rows).getK())
        .isEqualTo(2);
  }
}
