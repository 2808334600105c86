package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class MissingCellsTest {
  private static double[][] holed(double[][] rows, double share) {
    return Frames.map(
        rows,
        (i, row) ->
            Point.of(
                    row.length,
                    f -> f != i % 2 && Seeds.uniform(i, f) < share ? Double.NaN : row[f])
                .toArray());
  }

  /**
   * The second value is missing wherever the first is large, which biases the complete rows. With
   * one monotone pattern the likelihood factorises, and its maximum is a regression (Anderson,
   * 1957).
   */
  @ParameterizedTest
  @ValueSource(ints = {10_000, 1000})
  void theFitIsTheMaximumLikelihoodForValuesMissingAtRandom(int sampleSize) {
    Random random = new Random(1);
    SimpleRegression complete = new SimpleRegression();
    SummaryStatistics first = new SummaryStatistics();
    double[][] rows = new double[3000][];
    for (int i = 0; i < rows.length; i++) {
      double x = random.nextGaussian();
      rows[i] = new double[] {x, x > 0.3 ? Double.NaN : 2 * x + random.nextGaussian()};
      first.addValue(x);
      if (x <= 0.3) {
        complete.addData(x, rows[i][1]);
      }
    }
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(1)
            .setFamily("gaussian")
            .setCovariance("full")
            .setTransformation("none")
            .setNoise(false)
            .setTol(1e-14)
            .setSampleSize(sampleSize)
            .setHandleInvalid("marginalize")
            .fit(Frames.of(rows, 3));
    double slope = complete.getSlope();
    double variance = first.getPopulationVariance();
    assertThat(model.means()[0].toArray())
        .containsExactly(
            new double[] {first.getMean(), complete.predict(first.getMean())}, within(1e-5));
    assertThat(model.covariances()[0].toArray())
        .containsExactly(
            new double[] {
              variance,
              slope * variance,
              slope * variance,
              complete.getSumSquaredErrors() / complete.getN() + slope * slope * variance
            },
            within(1e-4));
    assertThat(model.summary().numMarginalized()).isEqualTo(rows.length - complete.getN());
  }

  @ParameterizedTest
  @CsvSource({"auto,student", "diagonal,gaussian", "lowRank,student", "shared,gaussian"})
  void everyShapeFindsClustersThroughHolesAndCountsAsItsTransformDoes(
      String covariance, String family) {
    double[][] rows = holed(Frames.blobs(1500, 6, 3, 1), 0.3);
    rows[7] = new double[] {0, Double.NaN, 90, 0, Double.NaN, 0};
    Dataset<Row> data = Frames.of(rows, 2);
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(3)
            .setCovariance(covariance)
            .setFamily(family)
            .setSampleSize(1000)
            .setHandleInvalid("marginalize")
            .fit(data);
    assertThat(Arrays.stream(model.means()).mapToDouble(mean -> mean.apply(0)).sorted().toArray())
        .containsExactly(new double[] {0, 12, 24}, within(0.3));
    assertThat(model.variances()[0].toArray())
        .containsExactly(new double[] {1, 1, 1, 1, 1, 1}, within(0.3));
    assertThat(Models.outliers(model, rows))
        .contains(7)
        .hasSize((int) model.summary().numOutliers())
        .hasSizeLessThan(10);
    if (!covariance.equals("lowRank")) {
      double[] history = model.summary().objectiveHistory();
      assertThat(IntStream.range(1, history.length))
          .allMatch(i -> history[i] >= history[i - 1] - 1e-8);
    }
  }

  @Test
  void wideRowsWithHolesFindTheirTopics() {
    List<Row> labelled =
        Scenario.topics(150, 3)
            .withRows(300)
            .generate(Frames.spark())
            .filter("label > 0")
            .collectAsList();
    double[][] rows =
        holed(
            labelled.stream().map(row -> row.<Vector>getAs(0).toArray()).toArray(double[][]::new),
            0.2);
    RobustMixtureModel model =
        new AdaptiveMixture().setK(3).setHandleInvalid("marginalize").fit(Frames.of(rows));
    assertThat(Models.misplaced(model, rows, i -> labelled.get(i).getInt(1))).isZero();
    assertThat(Models.outliers(model, rows)).hasSizeLessThan(4);
  }

  @Test
  void theFewWideRowsThatHaveSomeColumnsAreNoOutliersForThat() {
    double[][] rows =
        Frames.map(
            Frames.blobs(900, 100, 3, 1),
            (i, row) -> Point.of(100, f -> f >= 60 && i % 7 > 0 ? Double.NaN : row[f]).toArray());
    RobustMixtureModel model =
        new AdaptiveMixture().setK(3).setHandleInvalid("marginalize").fit(Frames.of(rows));
    assertThat(Models.outliers(model, rows)).hasSizeLessThan(9);
    assertThat(Models.misplaced(model, rows, i -> i % 3)).isLessThan(0.01);
  }

  /** As "ever married" is, beside "age at first marriage". */
  @Test
  void aColumnThatIsConstantOnlyInTheCompleteRowsIsKept() {
    double[][] rows =
        Frames.map(
            Frames.blobs(600, 3, 1, 1),
            (i, row) ->
                new double[] {row[0], row[1], i % 5 < 3 ? Double.NaN : row[2], i % 5 < 3 ? 0 : 1});
    RobustMixtureModel model =
        new AdaptiveMixture().setK(1).setHandleInvalid("marginalize").fit(Frames.of(rows));
    assertThat(model.independentFeatures()).containsExactly(0, 1, 2, 3);
    assertThat(Models.outliers(model, rows)).hasSizeLessThan(6);
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void everyModelScoresARowOnTheCellsThatItHas(MixtureEstimator<?> estimator) {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 600, 1, 2)
            .selectExpr(
                "id",
                "if(id = 0, null, if(id = 1, double('inf'), randn(1) + id % 2 * 12)) as `a.1`",
                "float(if(id % 3 = 0, null, randn(2) + id % 2 * 12)) as b",
                "if(id = 0, null, if(id = 3, 900, int(10 * randn(3)))) as c");
    RobustMixtureModel model =
        estimator
            .setInputCols("a.1", "b", "c")
            .setHandleInvalid("marginalize")
            .setImputedCol("imputed")
            .setContributionsCol("parts")
            .fit(data);
    assertThat(model.featureNames()).containsExactly("a.1", "b", "c");
    boolean fitsThem = estimator instanceof AdaptiveMixture;
    assertThat(model.summary().numInvalid()).isEqualTo(fitsThem ? 2 : 201);
    assertThat(String.join("", model.summary().warnings()).contains("fits complete rows only"))
        .isEqualTo(!fitsThem);
    List<Row> rows =
        model
            .transform(data)
            .select("prediction", "outlier", "distance", "imputed", "parts")
            .collectAsList();
    assertThat(rows.subList(0, 2)).allMatch(row -> row.isNullAt(0) && row.isNullAt(3));
    assertThat(IntStream.range(4, 600))
        .allMatch(i -> rows.get(i).getInt(0) == rows.get(4 + i % 2).getInt(0));
    assertThat(rows.get(3).getBoolean(1)).isTrue();
    assertThat(rows.get(3).<Vector>getAs(4).argmax()).isEqualTo(2);
    assertThat(rows.get(9).<Vector>getAs(3).apply(1)).isCloseTo(12, within(0.7));
    assertThat(Point.of(rows.get(9).<Vector>getAs(4).toArray()).sum())
        .isCloseTo(Math.pow(rows.get(9).getDouble(2), 2), within(1e-9));
    long flagged =
        IntStream.range(4, 600).filter(i -> i % 3 == 0 && rows.get(i).getBoolean(1)).count();
    assertThat(flagged)
        .isBetween(
            estimator instanceof TrimmingEstimator ? 3L : 0L,
            estimator instanceof TrimmingEstimator ? 25L : 4L);
  }

  @Test
  void anImputedAmountIsItsMeanInTheUsersUnits() {
    double[][] rows =
        Frames.map(
            Frames.blobs(6000, 2, 1, 1),
            (i, row) ->
                new double[] {row[0], i % 5 == 0 ? Double.NaN : Math.exp(row[0] + 0.8 * row[1])});
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(1)
            .setHandleInvalid("marginalize")
            .setImputedCol("imputed")
            .fit(Frames.of(rows));
    Vector imputed =
        model.transform(Frames.of(new double[][] {{0, Double.NaN}})).head().getAs("imputed");
    assertThat(imputed.apply(1)).isCloseTo(Math.exp(0.32), within(0.07));
  }

  @Test
  void aMissingCellOfAnExactRelationFollowsFromTheOthers() {
    double[][] rows =
        Frames.map(
            Frames.blobs(300, 2, 2, 1),
            (i, row) -> Frames.append(row, i % 4 == 0 ? Double.NaN : row[0] + row[1], 5));
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setHandleInvalid("marginalize")
            .setImputedCol("imputed")
            .fit(Frames.of(rows));
    List<Row> scored =
        model
            .transform(
                Frames.of(
                    new double[][] {
                      {1, 0.5, Double.NaN, Double.NaN},
                      {Double.NaN, 0.5, 1, 6},
                      {Double.NaN, Double.NaN, 1, 5}
                    }))
            .collectAsList();
    assertThat(scored.get(0).<Vector>getAs("imputed").toArray())
        .containsExactly(new double[] {1, 0.5, 1.5, 5}, within(1e-9));
    assertThat(scored.stream().map(row -> row.getAs("outlier"))).containsExactly(false, true, null);
  }

  @Test
  void mistakesAreNamed() {
    Dataset<Row> data =
        Frames.spark().range(50).selectExpr("randn(1) as a", "double(null) as b", "'x' as c");
    assertThatThrownBy(
            () ->
                new AdaptiveMixture()
                    .setInputCols("a", "b")
                    .setHandleInvalid("marginalize")
                    .fit(data))
        .hasMessageContaining("\"b\" has no value");
    assertThatThrownBy(
            () -> new TClust().setInputCols("a", "b").setHandleInvalid("marginalize").fit(data))
        .hasMessageContaining("AdaptiveMixture");
    assertThatThrownBy(() -> new TClust().setInputCols("a", "b").fit(data))
        .hasMessageContainingAll("\"b\" is null", "marginalize");
    assertThatThrownBy(() -> new TClust().setInputCols("a", "c").fit(data))
        .hasMessageContaining("must be numeric");
    assertThatThrownBy(() -> new TClust().setInputCols("a", "A").fit(data))
        .hasMessageContaining("twice");
    assertThatThrownBy(
            () ->
                new TClust()
                    .setK(1)
                    .setInputCols("a")
                    .fit(data)
                    .setInputCols("a", "b")
                    .transform(data))
        .hasMessageContaining("2 columns");
  }
}
