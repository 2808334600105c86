package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.testing.Frames;

class DescriptionTest {
  /** Three segments, by x and a plan, with noise, a flag, a date and missing cells. */
  private static Dataset<Row> table(int rows, int partitions) {
    return Frames.spark()
        .range(0, rows, 1, 1)
        .selectExpr(
            "concat('r', id) as name",
            "if(id % 13 = 0, null, randn(1) + 9 * (id % 3)) as x",
            "randn(2) as noise",
            "2016 + int(rand(3) < 0.2 + 0.3 * (id % 3)) as year",
            "if(id % 17 = 0, null, element_at(array('a', 'b', 'c'), int(if(rand(4) < 0.8, id, id +"
                + " 1) % 3 + 1))) as plan",
            "date_add(date'2020-01-01', int(rand(5) * 300)) as day",
            "1 + id % 4 as w")
        .localCheckpoint()
        .repartition(partitions);
  }

  private static AdaptiveMixture adaptive() {
    return new AdaptiveMixture()
        .setInputCols("x", "noise", "year", "plan", "day")
        .setHandleInvalid("marginalize")
        .setK(3);
  }

  private static final Dataset<Row> TABLE = table(900, 1);
  private static final RobustMixtureModel MODEL = adaptive().fit(TABLE);
  private static final Description DESCRIPTION = MODEL.describe(TABLE);

  private static Dataset<Row> cloud(String x, String y) {
    return Frames.spark().range(0, 600, 1, 1).selectExpr(x + " as x", y + " as y");
  }

  private static double[] figures(Dataset<Row> table) {
    return table.orderBy("cluster").drop("cluster").collectAsList().stream()
        .flatMapToDouble(row -> IntStream.range(0, row.size()).mapToDouble(row::getDouble))
        .toArray();
  }

  private static double[] grouped(RobustMixtureModel model, Dataset<Row> data, String... figures) {
    Column[] columns = Stream.of(figures).map(functions::expr).toArray(Column[]::new);
    return figures(
        model
            .transform(data)
            .filter("not outlier")
            .groupBy(functions.col("prediction").as("cluster"))
            .agg(columns[0], Arrays.copyOfRange(columns, 1, columns.length)));
  }

  private static double[] profile(Description description, String feature, String figures) {
    return figures(
        description
            .profiles()
            .filter("feature = '" + feature + "'")
            .selectExpr(("cluster " + figures).split(" ")));
  }

  private static double agreement(RobustMixtureModel model, Dataset<Row> data, Rules rules) {
    return model
        .transform(data)
        .selectExpr("avg(int(prediction = " + rules.sql() + "))")
        .first()
        .getDouble(0);
  }

  @Test
  void profilesAreThoseOfTheRegularRows() {
    assertThat(profile(DESCRIPTION, "x", "mean q1 median q3 missing"))
        .containsExactly(
            grouped(
                MODEL,
                TABLE,
                "avg(x)",
                "percentile(x, 0.25)",
                "median(x)",
                "percentile(x, 0.75)",
                "avg(int(x is null))"),
            within(1e-9));
    assertThat(profile(DESCRIPTION, "plan", "nvl(try_element_at(levels,'b'),0d) missing"))
        .containsExactly(
            grouped(MODEL, TABLE, "avg(int(plan = 'b'))", "avg(int(plan is null))"), within(1e-9));
    assertThat(profile(DESCRIPTION, "day", "mean"))
        .containsExactly(grouped(MODEL, TABLE, "avg(unix_date(day))"), within(1e-7));
    assertThat(DESCRIPTION.numRows()).isEqualTo(MODEL.transform(TABLE).count());
  }

  @Test
  void weightsCountAsCopies() {
    RobustMixtureModel weighted = MODEL.copy(ParamMap.empty()).setWeightCol("w");
    Dataset<Row> copies = TABLE.selectExpr("*", "explode(sequence(1, w))");
    assertThat(profile(weighted.describe(TABLE), "x", "mean q1 median"))
        .containsExactly(
            grouped(MODEL, copies, "avg(x)", "percentile(x, 0.25)", "median(x)"), within(1e-9));
    assertThat(weighted.describe(TABLE.drop("w").limit(60)).warnings())
        .anyMatch(each -> each.contains("counts once"));
    assertThatThrownBy(() -> weighted.describe(TABLE.withColumn("w", functions.lit(-1))))
        .hasStackTraceContaining("negative weight -1");
  }

  @Test
  void partitionsAndSavingChangeNothing(@TempDir Path folder) throws IOException {
    MODEL.save(folder.resolve("model").toString());
    Description again =
        RobustMixtureModel.load(folder.resolve("model").toString()).describe(table(900, 5));
    assertThat(again.rules().sql()).isEqualTo(DESCRIPTION.rules().sql());
    assertThat(again.stability()).isEqualTo(DESCRIPTION.stability());
    assertThat(again.importance().collectAsList())
        .isEqualTo(DESCRIPTION.importance().collectAsList());
    assertThat(again.warnings()).isEmpty();
  }

  @Test
  @Tag("long")
  void manyRowsKeepExactMeansAndARareCluster() {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 120_000, 1, 40)
            .selectExpr(
                "array(randn(1) + if(id % 1000 = 0, 40, id % 2 * 9), randn(2)) as features");
    RobustMixtureModel model =
        RobustMixtureModel.of(
            new double[] {0.5, 0.499, 0.001},
            new Vector[] {Vectors.dense(0, 0), Vectors.dense(9, 0), Vectors.dense(40, 0)},
            new Matrix[] {Matrices.eye(2), Matrices.eye(2), Matrices.eye(2)});
    Description description = model.describe(data);
    assertThat(profile(description, "features[0]", "mean"))
        .containsExactly(grouped(model, data, "avg(features[0])"), within(1e-9));
    assertThat(profile(description, "features[0]", "q1 q3"))
        .containsExactly(
            grouped(model, data, "percentile(features[0], 0.25)", "percentile(features[0], 0.75)"),
            within(0.05));
    assertThat(DoubleStream.of(description.stability())).allMatch(each -> each > 0.95);
    assertThat(description.rules().leaves().select("cluster").as(Encoders.INT()).collectAsList())
        .containsExactly(0, 1, 2);
    assertThat(agreement(model, data, description.rules())).isGreaterThan(0.999);
    assertThat(description.warnings())
        .singleElement()
        .asString()
        .contains("does not know how it was fitted");
  }

  @Test
  void oneRankingHasNumbersAndCategories() {
    List<Row> ranking = DESCRIPTION.importance().collectAsList();
    assertThat(ranking.subList(0, 3))
        .extracting(row -> row.getString(0))
        .containsExactly("x", "plan", "year");
    assertThat(ranking.get(0).getDouble(1)).isBetween(0.7, 1.0);
    assertThat(ranking.get(3).getDouble(1)).isBetween(0.0, 0.02);
  }

  @Test
  void figuresHaveTheDigitsThatTellClustersApart() {
    assertThat(
            IntStream.range(0, 3)
                .mapToObj(
                    j ->
                        DESCRIPTION
                            .values()
                            .profiles()
                            .shown(2, DESCRIPTION.values().profiles().of(j, 2).mean())))
        .doesNotHaveDuplicates()
        .allMatch(each -> each.matches("2016\\.\\d\\d?"));
    assertThat(String.join("\n", DESCRIPTION.portraits()))
        .containsPattern("year mostly 2017 \\(\\d\\d%, against \\d\\d% overall\\)");
  }

  @Test
  void clearClustersAreCalledStable() {
    assertThat(DESCRIPTION.agreement()).isGreaterThan(0.9);
    assertThat(DoubleStream.of(DESCRIPTION.stability())).hasSize(3).allMatch(each -> each > 0.9);
    assertThat(DESCRIPTION.verdict()).startsWith("The clusters are stable.");
    assertThat(DESCRIPTION.warnings()).isEmpty();
  }

  @Test
  void aSingleCloudIsSaidToHaveNoClusters() {
    Dataset<Row> data = cloud("5 * randn(1)", "randn(2)");
    for (AdaptiveMixture estimator :
        List.of(new AdaptiveMixture().setK(3), new AdaptiveMixture().setMaxK(3))) {
      assertThat(estimator.setInputCols("x", "y").fit(data).describe().warnings())
          .singleElement()
          .asString()
          .startsWith("These rows show no clusters");
    }
    assertThat(new AdaptiveMixture().setInputCols("x", "y").setK(1).fit(data).describe().warnings())
        .isEmpty();
  }

  @Test
  void aRingOfEqualGroupsHasManyEquallyGoodCuts() {
    Dataset<Row> data =
        cloud("20 * cos(id * pi() / 6) + randn(1)", "20 * sin(id * pi() / 6) + randn(2)");
    Description description =
        new TClust().setK(3).setRatio(1).setInputCols("x", "y").fit(data).describe();
    assertThat(description.agreement()).isLessThan(0.8);
    assertThat(description.warnings())
        .singleElement()
        .asString()
        .contains("one of several equally good ways");
  }

  @Test
  void theSqlGivesTheStatedAgreementAndEveryRowACluster() {
    Rules rules = DESCRIPTION.rules();
    assertThat(agreement(MODEL, TABLE, rules))
        .isGreaterThan(0.96)
        .isCloseTo(rules.agreement(), within(0.015));
    assertThat(rules.toString()).contains("plan is").doesNotContainPattern("\\d\\.\\d\\d");
    // The words, the tree and the SQL put the same rows in each cluster, also where NaN is missing.
    Dataset<Row> others =
        TABLE
            .withColumn("x", functions.expr("nvl(x, double('NaN'))"))
            .withColumn("plan", functions.expr("concat(' ', upper(plan))"));
    assertThat(
            figures(
                others
                    .selectExpr(rules.sql() + " as cluster")
                    .groupBy("cluster")
                    .agg(functions.expr("count(*) / 900"))))
        .containsExactly(figures(rules.leaves().groupBy("cluster").sum("share")), within(0.01));
    assertThat(
            TABLE.withColumn("plan", functions.lit("new")).filter(rules.sql() + " is null").count())
        .isZero();
    assertThatThrownBy(() -> rules.toSql("cobol")).hasMessageContaining("spark or duckdb");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "date_add(date'2019-10-01', int(id % 2 * 150 + 8 * randn(1))); v < 2020-01-01|v >="
            + " 2020-01-01",
        "timestamp_seconds(1600000000 + id % 2 * 20000 + 900 * randn(1)); 2020-09-13 15:00",
        "id % 2 = 0; v is (true|false)",
        "float(0.7 + id % 2 * 0.1); v is 0.[678]",
        "if(id % 2 = 0, -999, 5 * randn(1)); v is missing"
      })
  void rulesKnowEachKindOfColumn(String column, String words) {
    // The second column makes the clusters, but is the worse guide to them.
    Dataset<Row> data =
        Frames.spark()
            .range(0, 400, 1, 1)
            .selectExpr(
                column + " as v",
                "randn(2) + id % 2 * 3 as a",
                "randn(3) + id % 2 * 3 as b",
                "randn(4) + id % 2 * 3 as c",
                "randn(5) + id % 2 * 3 as d");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setInputCols(data.columns())
            .setMissingValues(-999)
            .setHandleInvalid("marginalize")
            .fit(data);
    Rules rules = model.describe(data).rules();
    assertThat(rules.toString()).hasLineCount(2).containsPattern(words);
    assertThat(agreement(model, data, rules)).isGreaterThan(0.99);
  }

  @Test
  void aClumpIsListedOnceHidesNoSingleRowAndCanBeAccepted() {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 30_000, 1, 3)
            .selectExpr(
                "concat('r', id) as name",
                "randn(1) + if(id % 100 = 0, 400, id % 2 * 9) as x",
                "if(id = 20001, 12, randn(2)) as y");
    RobustGaussianMixture estimator = new RobustGaussianMixture().setInputCols("x", "y").setMaxK(4);
    List<Row> anomalies = estimator.fit(data).describe(data).anomalies().collectAsList();
    assertThat(anomalies).hasSize(20);
    assertThat(anomalies.get(0).<Long>getAs("rows")).isEqualTo(300);
    assertThat(anomalies.get(0).<String>getAs("reason"))
        .containsPattern("^x is about (399\\.9|400)");
    assertThat(anomalies.get(0).<String>getAs("advice")).contains("minClusterSize 210");
    assertThat(anomalies.get(1).toSeq().take(3).mkString(" ")).isEqualTo("1 20002 r20001");
    assertThat(anomalies.get(1).<String>getAs("reason"))
        .matches("y is 12, where -?0[.0-9]* is expected");
    assertThat(anomalies.subList(1, 20)).allMatch(row -> row.<Long>getAs("row") % 100 != 1);
    assertThat(estimator.setMinClusterSize(210).fit(data).summary().clusterSizes())
        .hasSize(3)
        .contains(300);
  }

  @Test
  void rowsThatShareACodeOrAForeignLevelAreOneEntryEach() {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 3000, 1, 1)
            .selectExpr(
                "id",
                "randn(1) + id % 2 * 9 as x",
                "randn(2) as noise",
                "if(id % 2 = 0, 'a', 'b') as plan");
    RobustMixtureModel model = new AdaptiveMixture().setInputCols("x", "noise", "plan").fit(data);
    Dataset<Row> later =
        data.withColumn("plan", functions.expr("if(id < 40, 'b', plan)"))
            .withColumn("noise", functions.expr("if(id >= 2980, -999, noise)"));
    List<Row> clumps = model.describe(later).anomalies().filter("rows > 1").collectAsList();
    assertThat(clumps)
        .extracting(row -> row.getAs("feature") + " " + row.getAs("rows"))
        .containsExactly("noise 20", "plan 20");
    assertThat(clumps.get(0).<String>getAs("advice")).contains("If -999 means no value");
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void everyEstimatorIsDescribedAlsoOnTooFewRows(MixtureEstimator<?> estimator) {
    Dataset<Row> data = Frames.of(Frames.blobs(300, 3, 2, 1));
    RobustMixtureModel model = estimator.setNumStarts(8).fit(data);
    Description description = model.describe();
    assertThat(description.agreement()).isGreaterThan(0.95);
    assertThat(description.clusterSizes()).containsExactly(150, 150);
    assertThat(description.warnings()).isEmpty();
    for (int rows : new int[] {0, 1}) {
      Description few = model.describe(data.limit(rows));
      assertThat(few.agreement()).isNaN();
      assertThat(few.warnings())
          .singleElement()
          .asString()
          .containsAnyOf("No row could be scored", "stability is unknown");
      assertThat(few.report().html() + few).doesNotContain("NaN");
    }
  }

  @Test
  void ringsAndTablesOfCategoriesAloneAreDescribed() {
    Dataset<Row> rings =
        cloud(
            "(1 + id % 2 * 3) * cos(id) + 0.1 * randn(1)",
            "(1 + id % 2 * 3) * sin(id) + 0.1 * randn(2)");
    Description round =
        new AdaptiveMixture().setInputCols("x", "y").setClusterShape("any").fit(rings).describe();
    assertThat(round.agreement()).isGreaterThan(0.9);
    assertThat(round.rules().agreement()).isGreaterThan(0.95);

    Dataset<Row> answers =
        Frames.spark()
            .range(0, 400, 1, 1)
            .selectExpr(
                IntStream.range(0, 6)
                    .mapToObj(
                        c -> "if(rand(" + 10 * c + ") < 0.05 + id % 2 * 0.9, 'yes', 'no') as q" + c)
                    .toArray(String[]::new));
    Description words =
        new AdaptiveMixture().setInputCols(answers.columns()).fit(answers).describe();
    assertThat(words.agreement()).isGreaterThan(0.9);
    assertThat(words.portraits()).allMatch(each -> each.matches("q\\d mostly (yes|no) .*"));
  }
}
