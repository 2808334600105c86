package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static robustmix.testing.Frames.append;
import static robustmix.testing.Frames.blobs;
import static robustmix.testing.Frames.map;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.error.BadInputException;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

class AwkwardDataTest {
  private static final String ALL = "robustmix.testing.Models#estimators";

  private static RobustMixtureModel fit(MixtureEstimator<?> estimator, int k, double[][] rows) {
    return usable(Models.fit(estimator.setK(k), rows), rows);
  }

  private static RobustMixtureModel usable(RobustMixtureModel model, double[][] rows) {
    Models.assertUsable(model, rows);
    return model;
  }

  private static void assertWarns(RobustMixtureModel model, String... parts) {
    assertThat(model.summary().warnings())
        .anyMatch(warning -> Stream.of(parts).allMatch(warning::contains));
  }

  @ParameterizedTest
  @MethodSource(ALL)
  @Tag("long")
  void redundantColumnsLeaveTheClusteringUnchanged(MixtureEstimator<?> estimator) {
    double[][] rows =
        map(
            blobs(1500, 4, 3, 1),
            (i, row) -> i % 50 == 0 ? Point.of(row).times(40).toArray() : row);
    double[][] wider = map(rows, (i, row) -> append(row, 7, row[1], (float) (row[0] + row[2])));
    for (int sampleSize : new int[] {10_000, 300}) {
      RobustMixtureModel plain = estimator.setK(3).setSampleSize(sampleSize).fit(Frames.of(rows));
      RobustMixtureModel model = usable(estimator.fit(Frames.of(wider)), wider);
      assertThat(Models.predictions(model, wider)).isEqualTo(Models.predictions(plain, rows));
      assertThat(Models.outliers(model, wider)).isEqualTo(Models.outliers(plain, rows));
      double[] mean = plain.means()[0].toArray();
      assertThat(model.means()[0].toArray())
          .containsExactly(append(mean, 7, mean[1], mean[0] + mean[2]), within(1e-5));
      assertThat(model.covariances()[0].apply(5, 5))
          .isCloseTo(plain.covariances()[0].apply(1, 1), within(1e-9));
      assertWarns(model, "\"features[4]\" is constant", "left out");
      assertWarns(model, "\"features[6]\" is collinear with \"features[0]\" and \"features[2]\"");
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void oneHotAndIntegerColumnsDoNotCollapseTheFit(MixtureEstimator<?> estimator) {
    Random random = new Random(1);
    double[][] rows =
        map(
            blobs(900, 2, 3, 1),
            (i, row) -> {
              int level = random.nextInt(3);
              return append(
                  row,
                  level == 0 ? 1 : 0,
                  level == 1 ? 1 : 0,
                  level == 2 ? 1 : 0,
                  random.nextInt(4));
            });
    RobustMixtureModel model = fit(estimator, 3, rows);
    assertThat(Models.misplaced(model, rows, i -> i % 3)).isLessThan(0.01);
    assertThat(model.summary().numOutliers()).isLessThan(90);
    assertWarns(model, "\"features[4]\" is collinear");
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void mostOfAColumnOrOfAClusterMayTie(MixtureEstimator<?> estimator) {
    for (IntPredicate tied :
        List.<IntPredicate>of(i -> i % 10 < 7, i -> i % 3 == 0 && i % 10 < 8)) {
      double[][] rows =
          map(
              blobs(900, 3, 3, 1),
              (i, row) -> new double[] {row[0], row[1], tied.test(i) ? 0 : row[2]});
      RobustMixtureModel model = fit(estimator, 3, rows);
      assertThat(Models.misplaced(model, rows, i -> i % 3)).isLessThan(0.02);
      assertThat(model.summary().numOutliers()).isLessThan(135);
      assertThat(model.summary().warnings())
          .noneMatch(warning -> warning.contains("hardly varies"));
    }
  }

  @Test
  void aWarningNamesTheColumnWhoseRareAnswerGetsRowsFlagged() {
    double[][] rows = map(blobs(900, 2, 3, 1), (i, row) -> append(row, i % 29 == 0 ? 1 : 0));
    RobustMixtureModel model = fit(new RobustGaussianMixture(), 3, rows);
    assertThat(Models.outliers(model, rows)).contains(0, 29, 58);
    assertWarns(model, "hardly varies in \"features[2]\"", "leave it out");
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void asManyDistinctRowsAsClustersWillDo(MixtureEstimator<?> estimator) {
    double[][] rows =
        map(new double[300][2], (i, row) -> new double[] {10 * (i % 3), 10 * (i % 3 % 2)});
    assertThat(Models.misplaced(fit(estimator, 3, rows), rows, i -> i % 3)).isZero();
    assertThat(fit(estimator, 1, map(rows, (i, row) -> new double[] {4, 5})).means()[0].toArray())
        .containsExactly(4, 5);
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void oneFeatureWillDo(MixtureEstimator<?> estimator) {
    double[][] rows = blobs(300, 1, 3, 1);
    assertThat(Models.misplaced(fit(estimator, 3, rows), rows, i -> i % 3)).isZero();
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aClusterMayHaveFewerRowsThanFeatures(MixtureEstimator<?> estimator) {
    double[][] rows =
        map(blobs(60, 25, 1, 1), (i, row) -> Point.of(row).map(x -> x + 10 * (i % 3)).toArray());
    RobustMixtureModel model = fit(estimator, 3, rows);
    assertThat(Models.misplaced(model, rows, i -> i % 3)).isZero();
    assertWarns(model, "Cluster 0 has only", "25 features");
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void kMayExceedWhatTheDataSupports(MixtureEstimator<?> estimator) {
    RobustMixtureModel model = fit(estimator, 12, blobs(40, 2, 1, 1));
    assertThat(model.getK()).isEqualTo(12);
    assertWarns(model, "Cluster", "smaller k");
  }

  @ParameterizedTest
  @MethodSource(ALL)
  @Tag("long")
  void offsetsScalesAndGrossValuesChangeNothing(MixtureEstimator<?> estimator) {
    double[][] base = blobs(600, 2, 3, 1);
    for (double[] change :
        new double[][] {
          {1, 1, 1e9},
          {1e-9, 1e-9, 0},
          {1e9, 1e9, 0},
          {1e-9, 1e9, 0},
          {1, 1e-33, 0},
          {1e-44, 1e-44, 0}
        }) {
      double[][] rows =
          map(
              base,
              (i, row) ->
                  new double[] {
                    row[0] * change[0] + change[2], i == 5 ? 1e300 : row[1] * change[1]
                  });
      RobustMixtureModel model = usable(estimator.setK(3).fit(Frames.of(rows)), rows);
      assertThat(Models.misplaced(model, rows, i -> i % 3)).isLessThan(0.002);
      if (estimator instanceof TClust && change[0] != change[1]) {
        String wider = "\"features[" + (change[0] > change[1] ? 0 : 1) + "]\"";
        assertWarns(model, wider + " spreads over", "rescaled"); // Its restriction then binds.
      } else {
        assertThat(model.covariances()[0].apply(0, 0) / change[0] / change[0]).isBetween(0.6, 1.5);
      }
      assertThat(Models.outliers(model, rows))
          .contains(5)
          .hasSize((int) model.summary().numOutliers());
      assertWarns(model, "\"features[1]\" has values beyond");
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  @Tag("long")
  void densitiesMayUnderflowInTwoHundredFeatures(MixtureEstimator<?> estimator) {
    double[][] rows =
        map(
            blobs(1200, 200, 1, 1),
            (i, row) -> Point.of(row).map(x -> 100 * (x + 3 * (i % 2))).toArray());
    RobustMixtureModel model = fit(estimator.setNumStarts(2).setMaxIter(5), 2, rows);
    assertThat(model.logDensity(Vectors.dense(rows[0]))).isLessThan(Math.log(Double.MIN_VALUE));
    assertThat(Models.misplaced(model, rows, i -> i % 2)).isZero();
  }

  @ParameterizedTest
  @MethodSource(ALL)
  @Tag("long")
  void sortedRowsInEmptyAndUnevenPartitionsAreSampledFairly(MixtureEstimator<?> estimator) {
    double[][] rows = blobs(6000, 2, 3, 1);
    double[][] sorted = rows.clone();
    Arrays.sort(sorted, Comparator.comparingDouble(row -> row[0]));
    Dataset<Row> data =
        Frames.of(new double[0][], 3)
            .union(Frames.of(Arrays.copyOf(sorted, 5990), 1))
            .union(Frames.of(Arrays.copyOfRange(sorted, 5990, 6000), 40));
    RobustMixtureModel model = estimator.setK(3).setSampleSize(500).setMaxIter(3).fit(data);
    assertThat(Models.misplaced(model, rows, i -> i % 3)).isZero();
    assertThat(Arrays.stream(model.summary().clusterSizes())).containsExactly(2000L, 2000L, 2000L);
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aSourceThatNeverRepeatsItselfIsReadOnce(MixtureEstimator<?> estimator) {
    UDF1<Long, Double> draw = id -> id % 2 * 12 + new Random().nextGaussian();
    Column value =
        functions.udf(draw, DataTypes.DoubleType).asNondeterministic().apply(functions.col("id"));
    RobustMixtureModel model =
        estimator
            .setSampleSize(500)
            .fit(Frames.spark().range(0, 4000, 1, 2).select(functions.array(value).as("features")));
    assertThat(model.summary().converged()).isTrue();
    assertThat(Stream.of(model.means()).mapToDouble(mean -> mean.apply(0)).sorted().toArray())
        .containsExactly(new double[] {0, 12}, within(0.4));
  }

  @Test
  void aColumnThatVariesOnlyOutsideTheSampleIsKept() {
    double[][] rows = map(blobs(5000, 4, 2, 1), (i, row) -> append(row, i == 4321 ? 50 : 0));
    RobustMixtureModel model = fit(new RobustGaussianMixture().setSampleSize(200), 2, rows);
    assertThat(model.independentFeatures()).hasSize(5);
    assertThat(Models.outliers(model, rows)).contains(4321).hasSizeLessThan(50);
  }

  @Property(tries = 200, seed = "10")
  void anyMixOfAwkwardnessGivesAUsableModelOrAClearRefusal(@ForAll long seed) {
    Random random = new Random(Seeds.mix(seed, 0));
    int count = List.of(1, 2, 5, 12, 40, 150).get(random.nextInt(6));
    int dimension = 1 + random.nextInt(6);
    double[][] rows = blobs(count, dimension, 1 + random.nextInt(3), seed);
    for (int f = 0; f < dimension; f++) {
      int kind = random.nextInt(9);
      double scale = Math.pow(10, random.nextInt(3) == 0 ? random.nextInt(55) - 45 : 0);
      for (double[] row : rows) {
        double[] options = {
          3,
          row[0],
          Math.rint(row[f] / 2),
          random.nextInt(2),
          random.nextInt(10) < 8 ? 0 : row[f],
          row[f] + 1e9,
          random.nextInt(30) == 0 ? -1e300 : row[f],
          row[f],
          row[0] + row[f / 2]
        };
        row[f] = Math.max(-1e300, Math.min(1e300, options[kind] * scale));
      }
    }
    MixtureEstimator<?> estimator =
        List.<MixtureEstimator<?>>of(
                new RobustGaussianMixture(),
                new RobustGaussianMixture().setRefine(false),
                new MedianMixture(),
                new MedianMixture().setFamily("laplace").setSolver("asg"),
                new MedianMixture().setFamily("student").setVarianceSolver("gradient"),
                new TrimmedGaussianMixture().setTrim(0),
                new TrimmedGaussianMixture().setCovariance("full"),
                new TClust(),
                new TClust().setRestriction("determinant").setEqualWeights(true),
                new AdaptiveMixture(),
                new AdaptiveMixture().setOutlierShare(0.1).setFamily("student"),
                new AdaptiveMixture().setNoise(false).setCovariance("proportional"),
                new AdaptiveMixture().setCovariance("diagonal"))
            .get(random.nextInt(13));
    double unit = List.of(1.0, 1e-6, 1e6).get(random.nextInt(3));
    estimator
        .setK(1 + random.nextInt(4))
        .setWeightCol("weight")
        .setNumStarts(4)
        .setMaxIter(10)
        .setSampleSize(random.nextInt(5) == 0 ? 30 : 1000);
    try {
      Models.assertUsable(estimator.fit(Frames.weighted(rows, i -> unit * (1 + i % 3), 2)), rows);
    } catch (BadInputException refusal) {
      assertThat(refusal).hasMessageFindingMatch("distinct rows|Too few rows|Rescale it");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "phytoplankton.csv",
        "banknotes.csv",
        "geyser.csv",
        "wholesale.csv",
        "shuttle.csv"
      })
  @Tag("long")
  void realDataFitsWithEveryMethod(String name) {
    double[][] rows = Reference.table(Reference.real(name));
    Models.estimators()
        .forEach(
            estimator ->
                assertThat(fit(estimator, 2, rows).summary().numOutliers())
                    .isLessThan(rows.length / 2));
  }

  @Test
  void distanceRanksTheShuttlesAnomalies() {
    double[][] table = Reference.table(Reference.real("shuttle.csv"));
    double[][] rows = Reference.withoutLast(table);
    RobustMixtureModel model = new RobustGaussianMixture().setK(1).fit(Frames.of(rows, 2));
    double[] ranks =
        new NaturalRanking()
            .rank(
                Arrays.stream(rows)
                    .mapToDouble(row -> model.distance(Vectors.dense(row)))
                    .toArray());
    double anomalies = Arrays.stream(table).mapToDouble(row -> row[9]).sum();
    double rankSum = Point.of(rows.length, i -> ranks[i] * table[i][9]).sum();
    assertThat((rankSum - anomalies * (anomalies + 1) / 2) / anomalies / (rows.length - anomalies))
        .isGreaterThanOrEqualTo(0.98);
  }
}
