package robustmix.ml;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static robustmix.testing.Tables.amount;
import static robustmix.testing.Tables.measurement;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.testing.Frames;
import robustmix.testing.Tables;

/**
 * What a model does, with a column of each kind: two measurements, a flag, an amount, a derived
 * one, text and noise.
 */
class BinnedColumnsTest {
  private static final int FLAG = 2;
  private static final int AMOUNT = 3;
  private static final int NUMBERS = 19;
  private static final Dataset<Row> TABLE = table(1);
  private static final RobustMixtureModel MODEL = fit(TABLE);

  private static Dataset<Row> table(int seed) {
    return Tables.of(
        1800,
        seed,
        (j, random) -> {
          double first = measurement(0, j, 7, random);
          List<Object> cells =
              new ArrayList<>(
                  List.of(
                      first,
                      measurement(1, j, 7, random),
                      random.nextDouble() < 0.1 + 0.4 * j ? 1.0 : 0.0,
                      amount(0.2 + 0.2 * j, 100 * (j + 1), random),
                      Math.sin(first)));
          while (cells.size() < NUMBERS) {
            cells.add(random.nextGaussian());
          }
          cells.add("plan " + (random.nextBoolean() ? j : random.nextInt(3)));
          return cells;
        });
  }

  /** Cluster j is that of the truth j + 1. */
  private static RobustMixtureModel fit(Dataset<Row> table) {
    return Tables.estimator(table).setK(3).setClusterOrder("x2").fit(table);
  }

  private static RobustMixtureModel withExtras(RobustMixtureModel model) {
    return model
        .copy(ParamMap.empty())
        .setImputedCol("filled")
        .setContributionsCol("parts")
        .setOutlierScoreCol("score")
        .setLogDensityCol("density");
  }

  private static void assertMeansAreThoseOf(
      Dataset<Row> rows, String cluster, RobustMixtureModel model, double share) {
    List<Row> means = rows.groupBy(cluster).avg("x2", "x3").orderBy(cluster).collectAsList();
    for (int j = 0; j < 3; j++) {
      assertThat(model.means()[j].apply(FLAG))
          .isCloseTo(means.get(j).getDouble(1), within(share / 2));
      assertThat(model.means()[j].apply(AMOUNT) / means.get(j).getDouble(2))
          .isCloseTo(1, within(share));
    }
  }

  @Test
  void eachKindIsNamedAndAccessorsCoverEveryNumber() {
    assertThat(MODEL.summary().choices())
        .contains(
            "x2 as a flag",
            "x3 as an amount that is often zero",
            "x4 as derived from other columns, without a say",
            "x19 as a category")
        .anyMatch(each -> each.endsWith("14 others count only for outliers"));
    assertThat(
            List.of(
                MODEL.means()[0].size(),
                MODEL.variances()[0].size(),
                MODEL.covariances()[0].numRows(),
                MODEL.transformedMeans()[0].size(),
                MODEL.transformedCovariances()[0].numRows(),
                MODEL.transformations().length,
                MODEL.powers().length))
        .containsOnly(NUMBERS);
    assertThat(MODEL.categoricalFeatures()).containsExactly(NUMBERS);
    assertMeansAreThoseOf(TABLE, "truth", MODEL, 0.05);
    double share = MODEL.means()[1].apply(FLAG);
    assertThat(MODEL.variances()[1].apply(FLAG)).isCloseTo(share * (1 - share), within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 10_000})
  void theSummaryCountsWhatTransformGives(int sampleSize) {
    Dataset<Row> dirty =
        TABLE
            .withColumn(
                "x0", expr("case when x5 > 2.2 then 500 + x0 when x5 < -1.5 then null else x0 end"))
            .withColumn(
                "x3", expr("case when x6 > 2.4 then 1e9 when x6 < -1.5 then null else x3 end"));
    RobustMixtureModel model = Tables.estimator(dirty).setK(3).setSampleSize(sampleSize).fit(dirty);
    List<Row> counts =
        model
            .transform(dirty)
            .groupBy("prediction")
            .agg(expr("count(*)"), expr("count_if(outlier)"))
            .orderBy("prediction")
            .collectAsList();
    assertThat(model.summary().clusterSizes())
        .containsExactly(counts.stream().mapToLong(row -> row.getLong(1)).toArray());
    assertThat(model.summary().clusterOutliers())
        .containsExactly(counts.stream().mapToLong(row -> row.getLong(2)).toArray());
    assertThat(model.transform(dirty).filter("(x0 > 100 or x3 > 1e8) and not outlier").count())
        .isZero();
  }

  @Test
  void aSavedModelGivesTheSameResults(@TempDir Path folder) throws IOException {
    String path = folder.resolve("model").toString();
    withExtras(MODEL).save(path);
    RobustMixtureModel loaded = RobustMixtureModel.load(path);
    Dataset<Row> rows = table(2).limit(200).withColumn("x3", expr("if(x5 > 1, null, x3)"));
    assertThat(loaded.transform(rows).collectAsList())
        .isEqualTo(withExtras(MODEL).transform(rows).collectAsList());
    assertThat(loaded.means()).isEqualTo(MODEL.means());
    assertThat(loaded.update(rows).means()).isEqualTo(MODEL.update(rows).means());
  }

  @Test
  void weightsCountAsCopies() {
    Dataset<Row> weighted = TABLE.withColumn("w", expr("if(x2 = 1, 3, 1)"));
    RobustMixtureModel model =
        Tables.estimator(TABLE).setK(3).setClusterOrder("x2").setWeightCol("w").fit(weighted);
    assertMeansAreThoseOf(
        weighted.withColumn("copy", expr("explode(sequence(1, w))")), "truth", model, 0.05);
  }

  @Test
  void anUpdateAndARefitFollowTheNewRows() {
    Dataset<Row> later = table(2).withColumn("x2", expr("if(x5 > 0, 0.0d, x2)"));
    assertMeansAreThoseOf(TABLE.union(later), "truth", MODEL.update(later), 0.05);
    RobustMixtureModel refit =
        Tables.estimator(later).setInitialModel(MODEL).setClusterOrder("initial").fit(later);
    assertMeansAreThoseOf(later, "truth", refit, 0.05);
  }

  @Test
  void driftNamesAnAmountInAnotherUnit() {
    Dataset<Row> later = table(2);
    assertThat(MODEL.drift(later).warnings()).isEmpty();
    DriftFinding first = MODEL.drift(later.withColumn("x3", expr("100 * x3"))).findings()[0];
    assertThat(List.of(first.kind(), first.feature())).containsExactly("unit", "x3");
    assertThat(first.size()).isCloseTo(100, within(15.0));
  }

  @Test
  void driftNamesAFlagThatHasBecomeCommoner() {
    Dataset<Row> later = table(2).withColumn("x2", expr("if(x5 > 0, 1.0d, x2)"));
    assertThat(MODEL.drift(later).findings())
        .anyMatch(each -> each.matters() && "x2".equals(each.feature()));
  }

  @Test
  void drawnRowsHaveTrueFlagsAndZeros() {
    Dataset<Row> drawn = MODEL.sample(Frames.spark(), 30_000, 1);
    assertThat(drawn.filter("x2 not in (0, 1) or x3 < 0").count()).isZero();
    assertThat(drawn.filter("x3 = 0").count() / 30_000.0).isCloseTo(0.6, within(0.03));
    assertMeansAreThoseOf(drawn, "cluster", MODEL, 0.05);
  }

  @Test
  void missingCellsAreFilledFromTheClusterAndAGrossOneIsBlamed() {
    Dataset<Row> row = TABLE.filter("truth = 3 and abs(x0) + abs(x1) < 0.5").limit(1);
    Vector filled =
        withExtras(MODEL)
            .transform(row.withColumn("x3", expr("double(null)")))
            .first()
            .getAs("filled");
    assertThat(filled.apply(AMOUNT)).isCloseTo(MODEL.means()[2].apply(AMOUNT), within(1.0));

    Row gross = withExtras(MODEL).transform(row.withColumn("x3", expr("1e7"))).first();
    Vector parts = gross.getAs("parts");
    assertThat(parts.argmax()).isEqualTo(AMOUNT);
    assertThat(Point.of(parts.toArray()).sum())
        .isCloseTo(Math.pow(gross.<Double>getAs("distance"), 2), within(1e-6));
    assertThat(gross.<Integer>getAs("prediction")).isEqualTo(2);
    assertThat(gross.<Double>getAs("score"))
        .isGreaterThan(
            withExtras(MODEL).transform(TABLE).selectExpr("max(score)").first().getDouble(0));
  }

  @Test
  void theReportGivesAFlagAsAShareOfTheRows() {
    Dataset<Row> flags = TABLE.select("x0", "x2", "x3", "truth");
    assertThat(fit(flags).report().html())
        .containsPattern("x2 (mostly|often) [01] \\(\\d+%, against \\d+% overall\\)")
        .doesNotContain("NaN");
    assertThat(MODEL.report().html()).doesNotContain("NaN");
  }

  @Test
  void withoutTransformationsEveryNumberIsAMeasurement() {
    RobustMixtureModel model = Tables.estimator(TABLE).setK(3).setTransformation("none").fit(TABLE);
    assertThat(model.summary().choices())
        .filteredOn(each -> each.contains(" as "))
        .containsExactly("x19 as a category");
    assertThat(model.covariances()[0].apply(0, AMOUNT)).isNotZero();
  }

  @Test
  void anUpdateTakesNewLevelsBeforeBinsAndMissingCells() {
    Dataset<Row> rows =
        Frames.spark()
            .range(0, 600, 1, 1)
            .selectExpr(
                "id",
                "randn(1) + id % 2 * 9 as x",
                "int(rand(2) < 0.1 + id % 2 * 0.8) as flag",
                "if(id % 2 = 0, 'a', 'b') as plan");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setInputCols("x", "flag", "plan")
            .setHandleInvalid("marginalize")
            .fit(rows);
    RobustMixtureModel updated =
        model.update(
            rows.withColumn(
                "plan",
                functions.expr("case when id % 5 = 0 then 'c' when id % 7 > 0 then plan end")));
    assertThat(updated.weights()).containsExactly(new double[] {0.5, 0.5}, within(0.02));
    assertThat(updated.categoriesDF().filter("level = 'c'").count()).isEqualTo(2);
  }
}
