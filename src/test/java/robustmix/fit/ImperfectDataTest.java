package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.ml.TrimmingEstimator;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

/** Ties, spikes, few rows, skew and heavy tails. */
class ImperfectDataTest {
  private static final int[] ANY_K = {1, 2, 3, 4, 5};

  /** With k given for ten seeds, and chosen for one. */
  private static List<RobustMixtureModel> fits(String name, int k) {
    double[][] rows = Reference.smallCase(name);
    return Stream.concat(
            LongStream.rangeClosed(1, 10)
                .mapToObj(seed -> new RobustGaussianMixture().setK(k).setSeed(seed)),
            Stream.of(new RobustGaussianMixture().setKCandidates(ANY_K)))
        .map(estimator -> Models.fit(estimator, rows))
        .toList();
  }

  private static double[] lastMeans(RobustMixtureModel model) {
    return Stream.of(model.means())
        .mapToDouble(mean -> mean.apply(mean.size() - 1))
        .sorted()
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "log-counts, 0.996 4.979, 0.01, 0, 3",
    "flat, 2.4, 0.001, 20, 20",
    "zero-inflated, 0 101.9, 0.2, 20, 22",
    "saturated, 901 2612, 3, 300, 305",
    "dummy, 0.274 0.304, 0.003, 0, 3"
  })
  @Tag("long")
  void aTiedValueNeitherTakesNorSplitsACluster(
      String name, String means, double error, long fewest, long most) {
    double[] expected = Stream.of(means.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    RobustMixtureModel adaptive =
        Models.fit(new AdaptiveMixture().setK(expected.length), Reference.smallCase(name));
    for (RobustMixtureModel model :
        Stream.concat(fits(name, expected.length).stream(), Stream.of(adaptive)).toList()) {
      assertThat(lastMeans(model)).containsExactly(expected, within(error));
      assertThat(model.summary().numOutliers()).isBetween(fewest, most);
    }
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void theFloorFollowsTheRealStepAndNotTheSpike(MixtureEstimator<?> estimator) {
    RobustMixtureModel flat =
        Models.fit(trimmed(estimator, 0.1).setK(1), Reference.smallCase("flat"));
    assertThat(flat.means()[0].apply(0)).isCloseTo(2.4, within(0.001));
    assertThat(flat.summary().numOutliers()).isEqualTo(20);
    RobustMixtureModel spends =
        Models.fit(trimmed(estimator, 0.02).setK(2), Reference.smallCase("zero-inflated"));
    assertThat(lastMeans(spends)).containsExactly(new double[] {0, 101.9}, within(1.5));
    assertThat(Stream.of(spends.covariances()))
        .allMatch(covariance -> covariance.apply(2, 2) < 25 * 25);
    assertThat(lastMeans(Models.fit(estimator, Reference.smallCase("dummy"))))
        .containsExactly(
            new double[] {0.274, 0.304}, within(estimator instanceof MedianMixture ? 0.08 : 0.03));
    // A median leaves no row out, so the pile draws it by half a deviation.
    assertThat(lastMeans(Models.fit(trimmed(estimator, 0.1), Reference.smallCase("saturated"))))
        .containsExactly(
            new double[] {901, 2612}, within(estimator instanceof MedianMixture ? 125.0 : 10.0));
  }

  private static MixtureEstimator<?> trimmed(MixtureEstimator<?> estimator, double trim) {
    return estimator instanceof TrimmingEstimator<?> trimming ? trimming.setTrim(trim) : estimator;
  }

  @ParameterizedTest
  @CsvSource({"small45,15", "blobs300,100"})
  void fewRowsForTheirFeaturesGiveTheirClusters(String name, long size) {
    assertThat(fits(name, 3))
        .allSatisfy(
            model -> assertThat(model.summary().clusterSizes()).containsExactly(size, size, size));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1, 3, 20})
  void onePoissonColumnIsOneCluster(double rate) {
    PoissonDistribution law = new PoissonDistribution(rate);
    law.reseedRandomGenerator(1);
    double[][] rows = Frames.map(new double[3000][1], (i, row) -> new double[] {law.sample()});
    assertThat(Models.fit(new RobustGaussianMixture().setKCandidates(ANY_K), rows).getK())
        .isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "Skewed,2000",
    "Skewed,40000",
    "HeavyTailed,2000",
    "HeavyTailed,40000",
    "Rounded,2000",
    "Counts,2000",
    "ZeroInflated,2000",
    "Saturated,3000",
    "Overlapping,2000",
    "FewRows,100"
  })
  @Tag("long")
  void clustersThatAreNotIdealGiveTheirK(String name, long rows) {
    Scenario scenario = Scenario.named(name).withRows(rows).withSeed(1001);
    Dataset<Row> data = scenario.generate(Frames.spark());
    RobustMixtureModel model = new RobustGaussianMixture().setKCandidates(2, 3, 4, 5, 6).fit(data);
    assertThat(model.getK()).isEqualTo(scenario.k());
    Scores scores = Scores.of(model, data.collectAsList());
    assertThat(scores.adjustedRand()).isGreaterThan(name.equals("Overlapping") ? 0.8 : 0.98);
    assertThat(scores.sensitivity()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"iris,3,0.88", "wisconsin,2,0.8", "coffee,2,0.8"})
  void realClassesAreFound(String name, int k, double least) {
    List<Row> clean =
        Stream.of(Reference.table(Reference.real("clusters/" + name + ".csv")))
            .filter(row -> row[row.length - 1] > 0)
            .map(
                row ->
                    RowFactory.create(
                        Vectors.dense(Arrays.copyOf(row, row.length - 1)),
                        (int) row[row.length - 1]))
            .toList();
    double[][] rows =
        clean.stream().map(row -> row.<Vector>getAs(0).toArray()).toArray(double[][]::new);
    assertThat(
            Scores.of(Models.fit(new RobustGaussianMixture().setK(k), rows), clean).adjustedRand())
        .isGreaterThanOrEqualTo(least);
  }

  private static String warnings(int k, double[][] rows) {
    return String.join(
        "\n", Models.fit(new RobustGaussianMixture().setK(k), rows).summary().warnings());
  }

  @Test
  void aWarningSaysWhyManyRowsAreFlaggedAndInWhichColumn() {
    double[][] blobs = Frames.blobs(3000, 4, 2, 1);
    assertThat(
            warnings(
                2, Frames.map(blobs, (i, row) -> new double[] {row[0], row[1], Math.exp(row[2])})))
        .contains("looks like skew in \"features[2]\",", "logarithms")
        .doesNotContain("heavy");
    assertThat(
            warnings(
                2,
                Frames.map(
                    blobs,
                    (i, row) -> new double[] {row[0], row[1], row[2] * Math.exp(0.8 * row[3])})))
        .contains("looks like heavy tails in \"features[2]\":")
        .doesNotContain("skew");
    assertThat(
            warnings(
                2,
                Frames.map(
                    blobs, (i, row) -> i % 10 == 0 ? Point.of(row).times(40).toArray() : row)))
        .isEmpty();
    assertThat(
            String.join(
                "\n",
                Models.fit(
                        new RobustGaussianMixture().setKCandidates(ANY_K),
                        Reference.smallCase("skewed"))
                    .summary()
                    .warnings()))
        .contains("looks like skew");
  }

  @Test
  void aRemoteGroupIsReportedAndTakesOnlyASpareCluster() {
    double[][] rows =
        Frames.map(
            Frames.blobs(1000, 2, 2, 1),
            (i, row) -> i < 50 ? new double[] {row[0] % 3 + 5000, row[1] % 3} : row);
    assertThat(Models.fit(new RobustGaussianMixture().setK(2), rows).summary().clumps())
        .singleElement()
        .satisfies(
            clump ->
                assertThat(clump.description())
                    .matches("(49|50) outliers lie together; their features.0. is about 5000.*"));
    RobustMixtureModel spare = Models.fit(new RobustGaussianMixture().setK(3), rows);
    assertThat(spare.summary().clusterSizes()).containsExactly(475, 475, 50);
    assertThat(spare.summary().warnings())
        .anyMatch(warning -> warning.contains("Cluster 2 looks like a lump"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void otherSpikesOfOtherSizesAreTreatedAlike(int seed) {
    Random random = new Random(seed);
    int rows = 200 * seed;
    double share = random.nextDouble(0.04, 0.1);
    double[][] flat =
        Frames.map(
            new double[rows][1],
            (i, row) ->
                new double[] {
                  i < share * rows ? Math.rint(random.nextDouble(600, 1600)) / 100 : 2.5
                });
    RobustMixtureModel stuck = Models.fit(new RobustGaussianMixture().setKCandidates(ANY_K), flat);
    assertThat(lastMeans(stuck)).containsExactly(new double[] {2.5}, within(1e-3));
    assertThat(stuck.summary().numOutliers()).isEqualTo((long) Math.ceil(share * rows));

    double zeros = random.nextDouble(0.3, 0.7);
    double[][] spends =
        Frames.map(
            Frames.blobs(3 * rows, 3, 1, seed),
            (i, row) -> new double[] {row[0], row[1], i < zeros * 3 * rows ? 0 : 60 + 12 * row[2]});
    assertThat(lastMeans(Models.fit(new RobustGaussianMixture(), spends)))
        .containsExactly(new double[] {0, 60}, within(1.5));

    double[][] clipped =
        Frames.map(
            Frames.blobs(5 * rows, 1, 2, seed),
            (i, row) -> i < share * 5 * rows ? new double[] {20} : row);
    assertThat(lastMeans(Models.fit(new RobustGaussianMixture().setKCandidates(ANY_K), clipped)))
        .containsExactly(new double[] {0, 12}, within(0.2));
  }
}
