package robustmix.core.category;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.error.BadInputException;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.ml.TClust;
import robustmix.spark.Sealed;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

/** Categorical features, from a DataFrame to all that a model offers. */
class CategoriesTest {
  @TempDir Path folder;

  private static Dataset<Row> smallCase(String name) {
    return Frames.spark()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv("src/test/resources/cases/" + name);
  }

  /** Two segments, of which x tells much and the region more. */
  private static Dataset<Row> table(long rows, int partitions) {
    return Frames.spark()
        .range(0, rows, 1, partitions)
        .selectExpr(
            "id",
            "int(id % 2) + 1 as label",
            "id % 2 * 6 + " + normal(1) + " as x",
            "if(id % 2 = 0, if(id % 10 = 0, 'south', 'north'), if(id % 10 = 1, 'north', 'south'))"
                + " as region",
            "id % 2 = 1 and id % 7 > 0 as member",
            pick(2, 3) + " as shop");
  }

  /** The same in any partitions. */
  private static String pick(int seed, int levels) {
    return "pmod(xxhash64(id, " + seed + "), " + levels + ")";
  }

  private static String normal(int seed) {
    return "sqrt(-2 * ln(("
        + pick(100 + seed, 999_983)
        + " + 1) / 1e6)) * cos("
        + pick(200 + seed, 6283)
        + " / 1e3)";
  }

  private static AdaptiveMixture estimator() {
    return new AdaptiveMixture().setInputCols("region", "x", "member").setCategoricalCols("shop");
  }

  private static double share(RobustMixtureModel model, int cluster, String level) {
    return model
        .categoriesDF()
        .filter(col("cluster").equalTo(cluster).and(col("level").equalTo(level)))
        .first()
        .getAs("share");
  }

  /** The cluster of the segment whose x is near 0. */
  private static int low(RobustMixtureModel model) {
    return model.means()[0].apply(0) < model.means()[1].apply(0) ? 0 : 1;
  }

  private static Dataset<Row> row(String region, String x) {
    return Frames.spark()
        .range(1)
        .selectExpr(
            "string(" + region + ") as region",
            "double(" + x + ") as x",
            "boolean(null) as member",
            "1 as shop");
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 30_000})
  void textBooleansAndCodesHaveTheirSharesAndAnUnrelatedColumnTheOverallOnes(int rows) {
    RobustMixtureModel model = estimator().setSampleSize(2000).fit(table(rows, 3));
    assertThat(model.featureNames()).containsExactly("region", "x", "member", "shop");
    assertThat(model.categoricalFeatures()).containsExactly(0, 2, 3);
    assertThat(model.independentFeatures()).containsExactly(1);
    assertThat(model.means()[low(model)].toArray()).containsExactly(new double[] {0}, within(0.1));
    assertThat(share(model, low(model), "north")).isCloseTo(0.8, within(0.01));
    assertThat(share(model, 1 - low(model), "true")).isCloseTo(6 / 7.0, within(0.01));
    assertThat(share(model, 0, "2")).isEqualTo(share(model, 1, "2"));
    Row sums =
        model
            .setLogDensityCol("d")
            .transform(table(rows, 2))
            .selectExpr("sum(d)", "count_if(outlier)")
            .first();
    assertThat(model.summary().logLikelihood())
        .isCloseTo(sums.getDouble(0), withinPercentage(1e-6));
    assertThat(model.summary().numOutliers()).isEqualTo(sums.getLong(1)).isLessThan(rows / 100);
    double[] history = model.summary().objectiveHistory();
    assertThat(IntStream.range(1, history.length).filter(i -> history[i] < history[i - 1] - 1e-6))
        .isEmpty();
  }

  @Test
  void nominalSlotsOfAVectorAreCategoriesUnderTheirLabels() {
    Dataset<Row> data = table(1000, 1);
    PipelineModel pipeline =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new StringIndexer().setInputCol("region").setOutputCol("index"),
                  new VectorAssembler()
                      .setInputCols(new String[] {"shop", "index", "x"})
                      .setOutputCol("features"),
                  new AdaptiveMixture().setCategoricalCols("shop")
                })
            .fit(data);
    RobustMixtureModel model = (RobustMixtureModel) pipeline.stages()[2];
    assertThat(share(model, low(model), "north")).isCloseTo(0.8, within(0.01));
    double north = model.categoriesDF().filter("level = 'north'").first().getAs("code");
    assertThat(model.predict(Vectors.dense(0, north, 3))).isEqualTo(low(model));
    assertThat(model.predict(Vectors.dense(0, 1 - north, 3))).isEqualTo(1 - low(model));
    assertThat(model.sample(Frames.spark(), 5, 1).first().<Vector>getAs(0).size()).isEqualTo(3);
    assertThatThrownBy(
            () ->
                new AdaptiveMixture()
                    .setCategoricalCols("town")
                    .fit(pipeline.transform(data).select("features")))
        .hasMessageContaining("\"town\" (categoricalCols) is not one of the features");
  }

  @ParameterizedTest
  @CsvSource({"10, 0", "2, 5"})
  void unrelatedColumnsAndColumnsThatSayTheSameMakeNoClusters(int unrelated, int copies) {
    Stream<String> texts =
        Stream.concat(
            IntStream.range(0, unrelated).mapToObj(c -> "string(" + pick(c, 2 + c) + ") as u" + c),
            IntStream.range(0, copies)
                .mapToObj(
                    c ->
                        "string(if("
                            + pick(30 + c, 15)
                            + " = 0, "
                            + pick(40 + c, 4)
                            + ", "
                            + pick(20, 4)
                            + ")) as c"
                            + c));
    Dataset<Row> data =
        Frames.spark()
            .range(0, 1200, 1, 1)
            .selectExpr(
                Stream.concat(
                        texts,
                        Stream.of(
                            "int(id % 3 = 1) * 7 + " + normal(1) + " as x",
                            "int(id % 3 = 2) * 7 + " + normal(2) + " as y",
                            "int(id % 3) + 1 as label"))
                    .toArray(String[]::new));
    RobustMixtureModel model =
        new AdaptiveMixture().setInputCols(data.drop("label").columns()).setMaxK(6).fit(data);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(Scores.adjustedRand(model.transform(data))).isGreaterThan(0.95);
  }

  /** The figure is that of StepMix 3.0.0, with three classes and ten starts. */
  @Test
  void withoutNoiseATableOfAnswersGetsTheLatentClassModel() {
    Dataset<Row> data = smallCase("yes-no.csv");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(3)
            .setNoise(false)
            .setCategoricalCols(data.drop("age", "truth").columns())
            .fit(data);
    assertThat(model.summary().logLikelihood() / 900).isCloseTo(-4.267339, within(1e-4));
    assertThat(model.means()[0].size()).isZero();
    assertThat(model.componentsDF().count()).isEqualTo(3);
    assertThat(model.summary().numOutliers()).isZero();
    assertThat(model.summary().warnings()).isEmpty();
    assertThat(model.report().html()).contains("q5 mostly yes (87%").doesNotContain("NaN");
  }

  @Test
  void numbersThatAreFarOffForTheirLevelAreFlaggedAndTheLevelIsBlamed() {
    Dataset<Row> data = smallCase("markets.csv");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setInputCols("market", "events", "revenue")
            .setKCandidates(6, 10)
            .setContributionsCol("parts")
            .fit(data);
    List<Row> flagged =
        model
            .transform(data)
            .filter("outlier")
            .select("truth", "distance", "parts")
            .collectAsList();
    assertThat(flagged.stream().filter(row -> row.getInt(0) == 0)).hasSizeGreaterThanOrEqualTo(12);
    assertThat(flagged.stream().filter(row -> row.getInt(0) > 0)).hasSizeLessThan(18);
    assertThat(model.summary().numOutliers()).isEqualTo(flagged.size());
    assertThat(flagged)
        .anyMatch(row -> row.<Vector>getAs(2).argmax() == 0)
        .allSatisfy(
            row ->
                assertThat(Point.of(row.<Vector>getAs(2).toArray()).sum())
                    .isCloseTo(Math.pow(row.getDouble(1), 2), withinPercentage(1e-6)));
  }

  @Test
  void rareAndUnseenLevelsAreNoOutliersAndAColumnOfNamesIsLeftOut() {
    Dataset<Row> data =
        table(12_000, 3)
            .withColumn(
                "region", expr("if(id < 3, 'east', if(id < 200, concat('town ', id), region))"))
            .withColumn("name", expr("concat('n', id)"));
    RobustMixtureModel model = estimator().setCategoricalCols("name").fit(data);
    assertThat(model.summary().warnings())
        .singleElement()
        .asString()
        .contains("\"name\" is left out");
    assertThat(
            model
                .categoriesDF()
                .filter("cluster = 0 and feature <> 'member'")
                .select("level")
                .collectAsList())
        .extracting(row -> row.getString(0))
        .containsExactlyInAnyOrder("north", "south", "east", null);
    Dataset<Row> usual = data.filter("abs(x - id % 2 * 6) < 2 and id < 400");
    assertThat(
            model
                .transform(usual)
                .filter("outlier or prediction <> abs(id % 2 - " + low(model) + ")")
                .count())
        .isZero();
    assertThat(
            model
                .transform(usual.withColumn("region", expr("'Atlantis'")))
                .filter("outlier")
                .count())
        .isZero();
  }

  @Test
  void missingCellsOfEitherKindAreMarginalizedAndFilledIn() {
    Dataset<Row> data =
        table(2000, 2)
            .withColumn("region", expr("if(id % 11 = 0, null, region)"))
            .withColumn("x", expr("if(id % 13 = 0, null, x)"));
    assertThatThrownBy(() -> estimator().fit(data)).hasMessageContaining("\"region\" is null");
    RobustMixtureModel model =
        estimator()
            .setHandleInvalid("marginalize")
            .setImputedCol("filled")
            .setOutlierScoreCol("score")
            .setOutlierShare(0.01)
            .fit(data);
    assertThat(model.summary().numMarginalized())
        .isEqualTo(data.filter("region is null or x is null").count());
    assertThat(model.summary().numOutliers()).isBetween(15L, 20L);
    double south = model.categoriesDF().filter("level = 'south'").first().getAs("code");
    assertThat(model.transform(row("null", "6")).first().<Vector>getAs("filled").apply(0))
        .isEqualTo(south);
    Row numberless = model.transform(row("'south'", "null")).first();
    assertThat(numberless.<Vector>getAs("filled").apply(1)).isBetween(4.0, 5.0);
    assertThat(numberless.<Boolean>getAs("outlier")).isFalse();
  }

  @Test
  void aWeightCountsAsCopiesInAnyPartitions() {
    RobustMixtureModel weighted =
        estimator()
            .setWeightCol("w")
            .fit(table(400, 1).withColumn("w", expr("if(id % 3 = 0, 2, 1)")));
    RobustMixtureModel copied =
        estimator().fit(table(400, 4).union(table(400, 2).filter("id % 3 = 0")));
    assertThat(weighted.categoriesDF().collectAsList())
        .isEqualTo(copied.categoriesDF().collectAsList());
  }

  @Test
  void theSearchOnAllRowsFindsARareClusterBesideCategories() {
    Dataset<Row> data =
        table(40_000, 2).withColumn("y", expr(normal(2) + " + if(id % 500 = 0, 15, 0)"));
    RobustMixtureModel model =
        estimator()
            .setInputCols("region", "x", "y")
            .setMaxK(4)
            .setMinClusterSize(50)
            .setSampleSize(1500)
            .fit(data);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(model.summary().clusterSizes()[2]).isBetween(78L, 82L);
    assertThat(share(model, 2, "south")).isGreaterThan(0.95);
  }

  @Test
  void aSavedModelScoresSamplesAndStartsAFitAsBefore() throws IOException {
    Dataset<Row> data =
        table(1000, 1).withColumn("region", expr("if(region = 'north', '<i>\"n\"', region)"));
    RobustMixtureModel model = estimator().setLogDensityCol("density").fit(data);
    model.save(folder.resolve("model").toString());
    RobustMixtureModel loaded = RobustMixtureModel.load(folder.resolve("model").toString());
    assertThat(loaded.transform(data).collectAsList())
        .isEqualTo(model.transform(data).collectAsList());
    assertThat(loaded.categoriesDF().collectAsList())
        .isEqualTo(model.categoriesDF().collectAsList());
    assertThat(loaded.report(data).html())
        .contains("mostly &lt;i&gt;&quot;n&quot; (80%, against 50% overall)");
    Dataset<Row> drawn = loaded.sample(Frames.spark(), 8000, 1);
    assertThat(
            drawn
                .filter("cluster = " + low(model))
                .selectExpr("avg(int(region = 'south'))")
                .first()
                .getDouble(0))
        .isCloseTo(0.2, within(0.03));
    assertThat(loaded.transform(drawn).filter("prediction <> cluster").count()).isLessThan(40);
    RobustMixtureModel again =
        estimator().setInitialModel(loaded).setMaxIter(0).fit(data.filter("id % 4 > 0"));
    assertThat(share(again, low(again), "south")).isBetween(0.2, 0.3);
  }

  @Test
  void aModelThatTookABooleanForANumberStillStartsAFit() {
    Dataset<Row> data = table(500, 1);
    RobustMixtureModel earlier = new RobustGaussianMixture().setInputCols("x", "member").fit(data);
    assertThat(
            new AdaptiveMixture()
                .setInputCols("x", "member")
                .setInitialModel(earlier)
                .fit(data)
                .means()[0]
                .size())
        .isEqualTo(2);
  }

  @Test
  void numbersHeldAsTextAreRefused() {
    assertThatThrownBy(
            () ->
                new AdaptiveMixture().setInputCols("x").fit(table(100, 1).selectExpr("string(x)")))
        .hasMessageContaining("cast them");
  }

  @Property(tries = 40, seed = "3")
  void anyAwkwardTableGivesAUsableModelOrAClearRefusal(@ForAll long seed) {
    Random random = new Random(Seeds.mix(seed, 0));
    List<String> kinds =
        List.of(
            "string(null)",
            "'one'",
            "string(id)",
            "string(id % 2)",
            "if(id % 3 = 0, null, string(id % 4))",
            "id % 5 = 0",
            "double(id % 2)",
            "if(id % 4 = 1, null, sin(id))",
            "exp(sin(id) * 3)",
            "7.0");
    Dataset<Row> data =
        Frames.spark()
            .range(0, List.of(1, 2, 5, 30, 200).get(random.nextInt(5)), 1, 2)
            .selectExpr(
                IntStream.range(0, 1 + random.nextInt(4))
                    .mapToObj(c -> kinds.get(random.nextInt(kinds.size())) + " as c" + c)
                    .toArray(String[]::new));
    AdaptiveMixture estimator =
        new AdaptiveMixture()
            .setInputCols(data.columns())
            .setCategoricalCols("c0")
            .setHandleInvalid("marginalize")
            .setNoise(random.nextBoolean())
            .setCovariance(List.of("auto", "auto", "diagonal", "full").get(random.nextInt(4)))
            .setOutlierScoreCol("s")
            .setImputedCol("i")
            .setContributionsCol("p")
            .setLogDensityCol("d");
    RobustMixtureModel model;
    try {
      model =
          (random.nextBoolean() ? estimator.setK(1 + random.nextInt(3)) : estimator.setMaxK(3))
              .fit(data);
    } catch (BadInputException refusal) {
      assertThat(refusal)
          .hasMessageFindingMatch("fewer distinct rows|hardly repeat|no rows to fit|has no value");
      return;
    }
    assertThat(
            model.transform(data).drop(data.columns()).collectAsList().toString()
                + model.categoriesDF().collectAsList()
                + model.summary().bic()
                + model.report().html().replace("is null or NaN", ""))
        .doesNotContain("NaN", "Infinity");
  }

  @Test
  void theOtherEstimatorsNameTheWayToCategories() {
    assertThatThrownBy(() -> new TClust().setInputCols("region", "x").fit(table(100, 1)))
        .hasMessageContaining("AdaptiveMixture");
    RobustMixtureModel model =
        Models.fit(new RobustGaussianMixture().setK(3), Reference.smallCase("rare-flag"));
    assertThat(model.summary().warnings())
        .anyMatch(
            warning ->
                warning.contains("\"features[2]\" holds only 0 and 1")
                    && warning.contains("use AdaptiveMixture"))
        .noneMatch(warning -> warning.contains("logarithms"));
  }

  @Test
  void shortTextsAreClusteredAsWellAsByKMeans() {
    Dataset<Row> data = smallCase("short-texts.csv.gz").withColumnRenamed("truth", "label");
    RobustMixtureModel model =
        new AdaptiveMixture().setK(4).setInputCols(data.drop("label").columns()).fit(data);
    assertThat(Scores.adjustedRand(model.transform(data))).isGreaterThanOrEqualTo(0.74);
    assertThat(model.summary().numOutliers()).isLessThan(12);
  }

  @Test
  void aSurveyOfAMillionDistinctValuesStaysSmallAndKeepsTheCommonOnes() {
    LevelSurvey survey = new LevelSurvey(LevelSurvey.LEVELS);
    IntStream.range(0, 2_500_000)
        .forEach(i -> survey.add(i % 5 < 3 ? -1 - i % 5 : i, value -> value, 1));
    assertThat(survey.levels()).containsExactlyInAnyOrder(-1, -2, -3);
    assertThat(Sealed.seal(survey).length).isLessThan(200_000);
  }
}
