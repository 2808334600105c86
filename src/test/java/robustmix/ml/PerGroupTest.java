package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.fit.stored.FieldBytes;
import robustmix.fit.stored.ModelFields;
import robustmix.testing.Frames;

class PerGroupTest {
  private static final String[] READINGS = {"x1", "x2", "x3"};
  private static Dataset<Row> machines;

  /** Four machines, one of which has the key null, and a fifth of five rows. */
  private static Dataset<Row> few;

  private static PerGroupModel fitted;

  @TempDir Path folder;

  private static AdaptiveMixture adaptive() {
    return new AdaptiveMixture().setInputCols(READINGS).setMaxK(4);
  }

  @BeforeAll
  static void fit() {
    machines =
        Frames.csv("machines.csv.gz")
            .withColumn("id", functions.monotonically_increasing_id())
            .localCheckpoint();
    few =
        machines
            .filter("machine < 'm04'")
            .union(machines.filter("machine = 'm04'").limit(5))
            .withColumn("machine", functions.expr("nullif(machine, 'm03')"))
            .localCheckpoint();
    fitted = new PerGroup(adaptive().setSurpriseCol("surprise"), "machine").fit(few);
  }

  private static Dataset<Row> of(Dataset<Row> rows, String machine) {
    return rows.filter(functions.col("machine").eqNullSafe(machine));
  }

  private static List<Row> byId(Dataset<Row> scored) {
    return scored.drop("fallback").orderBy("id").collectAsList();
  }

  private static byte[] bits(RobustMixtureModel model) {
    return FieldBytes.write(ModelFields.write(model.parameters()));
  }

  private static Row group(Dataset<Row> groups, String machine) {
    return of(groups, machine).first();
  }

  private static String warnings(Row group) {
    return String.join(" ", group.<String>getList(group.fieldIndex("warnings")));
  }

  @Test
  @Tag("long")
  void eachMachineHasTwoModesAndItsFaultsAreFlagged() {
    PerGroupModel model =
        new PerGroup(adaptive().setMaxK(20).setHandleInvalid("marginalize"), "machine")
            .fit(machines);
    assertThat(model.groupsDF().filter("k = 2 and rows = 300 and not fallback").count())
        .isEqualTo(40);
    Dataset<Row> scored = model.transform(machines).localCheckpoint();
    assertThat(scored.filter("truth = 0").selectExpr("avg(int(outlier))").first().getDouble(0))
        .isGreaterThan(0.95);
    assertThat(scored.filter("truth > 0").selectExpr("avg(int(outlier))").first().getDouble(0))
        .isLessThan(0.01);
    Row misplaced =
        scored
            .filter("truth > 0")
            .groupBy("machine")
            .agg(
                functions.expr(
                    "least(count_if(truth - 1 = prediction), count_if(truth - 1 != prediction)) as"
                        + " rows"))
            .selectExpr("max(rows)")
            .first();
    assertThat(misplaced.getLong(0)).as("of a machine's 300 rows").isLessThan(3);
    assertThat(model.groupsDF().selectExpr("sum(outliers)").first().getLong(0))
        .isEqualTo(scored.filter("outlier").count());
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void aGroupsModelIsThatOfAPlainFitInAnyPartitions(MixtureEstimator<?> estimator) {
    estimator.setInputCols(READINGS).setKCandidates(1, 2).setOutlierShare(0.02);
    PerGroupModel model = new PerGroup(estimator, "machine").fit(few.repartition(3));
    for (String machine : new String[] {"m01", null}) {
      assertThat(bits(model.model(machine))).isEqualTo(bits(estimator.fit(of(few, machine))));
    }
  }

  @Test
  @Tag("long")
  void levelsDatesHolesAndWeightsAreEachGroupsOwnInATaskAndOutsideOne() {
    Dataset<Row> rows =
        few.selectExpr(
                "id",
                "machine",
                "if(id % 9 = 0, -999, x1) as x1",
                "if(id % 7 = 0, null, x2) as x2",
                "date_add(date'2020-01-01', int(10 * x3)) as day",
                "if(id % 11 = 0, null, concat(nvl(machine, 'A'), if(truth = 1, ' on', ' off'))) as"
                    + " state",
                "bigint(truth) + 9007199254740993 as code",
                "1 + id % 2 as copies")
            .filter("machine <=> 'm00' or id % 300 < 200");
    AdaptiveMixture estimator =
        new AdaptiveMixture()
            .setInputCols("x1", "x2", "day", "state")
            .setCategoricalCols("code")
            .setMissingValues(-999)
            .setHandleInvalid("marginalize")
            .setWeightCol("copies")
            .setImputedCol("filled");
    PerGroupModel model = new PerGroup(estimator, "machine").setMaxTaskRows(250).fit(rows);
    Dataset<Row> later =
        rows.withColumn("state", functions.expr("if(id % 5 = 0, 'new', upper(state))"));
    PerGroupModel updated = model.setForgetting(0.5).update(later);
    Dataset<Row> drift = model.drift(later);
    for (String machine : List.of("m00", "m01")) {
      RobustMixtureModel plain = estimator.fit(of(rows, machine)).setForgetting(0.5);
      assertThat(bits(model.model(machine))).isEqualTo(bits(plain));
      assertThat(byId(of(model.transform(later), machine)))
          .isEqualTo(byId(plain.transform(of(later, machine))));
      assertThat(bits(updated.model(machine))).isEqualTo(bits(plain.update(of(later, machine))));
      assertThat(warnings(group(drift, machine)))
          .contains("new")
          .isEqualTo(String.join(" ", plain.drift(of(later, machine)).warnings()));
    }
  }

  @Test
  void aGroupBeyondTheSampleIsFittedInItsOwnOrderAndVectorsDoToo() {
    double[][] cells = Frames.blobs(5000, 2, 2, 1);
    Dataset<Row> rows =
        Frames.weighted(cells, i -> i % 5 < 3 ? 0 : 1, 1)
            .withColumnRenamed("weight", "site")
            .withColumn("day", functions.lit(LocalDate.of(2024, 2, 29)));
    RobustGaussianMixture estimator = new RobustGaussianMixture().setSampleSize(1000);
    PerGroupModel model = new PerGroup(estimator, "site", "day").fit(rows);
    assertThat(bits(model.model(0, "2024-02-29")))
        .isEqualTo(bits(estimator.fit(rows.filter("site = 0"))));
    assertThat(
            model
                .transform(rows.withColumn("site", functions.expr("int(site)")))
                .filter("not fallback")
                .count())
        .isEqualTo(5000);
  }

  @Test
  void smallFailedAndNewGroupsFallBackAndSaySo() {
    Dataset<Row> spoilt =
        few.withColumn("x1", functions.expr("if(machine = 'm01' and id % 50 = 0, null, x1)"))
            .withColumn("w", functions.expr("if(machine = 'm02' and id % 50 = 0, -1, 1)"));
    PerGroupModel model = new PerGroup(adaptive().setWeightCol("w"), "machine").fit(spoilt);
    Dataset<Row> groups = model.groupsDF();
    assertThat(groups.columns())
        .containsExactly("machine", "rows", "k", "outliers", "fallback", "warnings");
    assertThat(
            groups.filter("not fallback").select("machine").as(Encoders.STRING()).collectAsList())
        .containsExactlyInAnyOrder("m00", null);
    assertThat(warnings(group(groups, "m01")))
        .contains("6 of 300 rows have invalid values", "model of all rows");
    assertThat(warnings(group(groups, "m02"))).contains("negative weight");
    assertThat(warnings(group(groups, "m04"))).contains("too few rows to fit: 5");

    Dataset<Row> others = machines.filter("machine in ('m02', 'm04', 'm05')");
    assertThat(model.transform(others).filter("fallback").count()).isEqualTo(900);
    assertThat(byId(model.transform(others)))
        .isEqualTo(byId(model.fallbackModel().transform(others)));
    assertThat(bits(model.model("m04"))).isEqualTo(bits(model.fallbackModel()));
    assertThatThrownBy(() -> model.model("m05")).hasMessageContaining("no group [m05]");
  }

  @Test
  void rowsGetTheirGroupsResultsWhetherOrNotTheModelsAreBroadcast() throws Throwable {
    List<Row> scored = byId(fitted.transform(few));
    assertThat(fitted.transform(few).schema()).isEqualTo(fitted.transformSchema(few.schema()));
    assertThat(byId(of(fitted.transform(few), null)))
        .isEqualTo(byId(fitted.model((Object) null).transform(of(few, null))));
    Frames.withSetting(
        "spark.sql.autoBroadcastJoinThreshold",
        "-1",
        () -> assertThat(byId(fitted.transform(few))).isEqualTo(scored));
    assertThat(fitted.transform(fitted.transform(few).select("machine", READINGS)).count())
        .isEqualTo(few.count());
  }

  @Test
  void aParamOfTheEstimatorCanBeClearedOnTheModel() {
    PerGroupModel model = fitted.copy(ParamMap.empty());
    model.clear(model.surpriseCol());
    assertThat(model.transform(few).columns()).doesNotContain("surprise");
    assertThat(fitted.transform(few).columns()).contains("surprise");
  }

  @Test
  void aStreamIsScoredAsABatchIs() throws Exception {
    few.write().parquet(folder.resolve("in").toString());
    fitted
        .transform(
            Frames.spark()
                .readStream()
                .schema(few.schema())
                .parquet(folder.resolve("in").toString()))
        .writeStream()
        .format("memory")
        .queryName("by_group")
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    assertThat(byId(Frames.spark().table("by_group"))).isEqualTo(byId(fitted.transform(few)));
  }

  @Test
  void anUpdateFitsNewGroupsAndLeavesIdleAndFailingOnesAsTheyWere() {
    Dataset<Row> later =
        machines
            .filter("machine in ('m01', 'm04', 'm05')")
            .withColumn("x1", functions.expr("if(machine = 'm01' and id % 50 = 0, null, x1)"));
    PerGroupModel updated = fitted.update(later);
    assertThat(updated.numGroups()).isEqualTo(6);
    for (String machine : new String[] {"m00", "m01", null}) {
      assertThat(bits(updated.model(machine))).isEqualTo(bits(fitted.model(machine)));
    }
    for (String machine : List.of("m04", "m05")) {
      assertThat(bits(updated.model(machine))).isEqualTo(bits(adaptive().fit(of(later, machine))));
    }
    assertThat(warnings(group(updated.groupsDF(), "m01"))).contains("keeps the model that it had");
    assertThat(fitted.update(later.limit(0)).groupsDF().collectAsList())
        .hasSameElementsAs(fitted.groupsDF().collectAsList());
  }

  @Test
  void driftNamesTheGroupThatHasChanged() {
    Dataset<Row> drift =
        fitted.drift(
            machines
                .filter("machine in ('m00', 'm01', 'm05')")
                .withColumn("x2", functions.expr("if(machine = 'm01', 100 * x2, x2)")));
    assertThat(drift.count()).isEqualTo(3);
    assertThat(warnings(group(drift, "m00"))).isEmpty();
    assertThat(warnings(group(drift, "m01"))).contains("x2");
    assertThat(warnings(group(drift, "m05"))).startsWith("The group is new");
  }

  @Test
  @Tag("long")
  void stagesComeBackWholeAlsoFromAPipeline() throws IOException {
    String path = folder.resolve("pipeline").toString();
    new Pipeline()
        .setStages(
            new PipelineStage[] {
              new PerGroup(adaptive().setSurpriseCol("surprise"), "machine").setMinGroupSize(6)
            })
        .save(path);
    Pipeline.load(path).fit(few).write().overwrite().save(path);
    PipelineModel loaded = PipelineModel.load(path);
    loaded.write().overwrite().save(path);
    PerGroupModel model = (PerGroupModel) loaded.stages()[0];
    assertThat(model.getMinGroupSize()).isEqualTo(6);
    assertThat(byId(PipelineModel.load(path).transform(few)))
        .isEqualTo(byId(fitted.transform(few)));
    assertThat(bits(model.update(machines.filter("machine = 'm05'")).model("m05")))
        .isEqualTo(bits(adaptive().fit(of(machines, "m05"))));
  }

  @Test
  void format13KeepsEachGroupsModel() {
    PerGroupModel model =
        PerGroupModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-13/groups");
    Row scored = model.transform(of(machines, "m00").limit(1)).first();
    assertThat(model.numGroups()).isEqualTo(2);
    assertThat(scored.<Double>getAs("distance")).isCloseTo(13.0145155, within(1e-6));
    assertThat(scored.<Boolean>getAs("fallback")).isFalse();
  }

  @Test
  void modelsThatTheExecutorsHaveLostAreFittedAgain() {
    List<Row> scored = byId(fitted.transform(few));
    JavaSparkContext.fromSparkContext(Frames.spark().sparkContext())
        .getPersistentRDDs()
        .values()
        .stream()
        .filter(rows -> "robustmix groups".equals(rows.name()))
        .forEach(
            rows ->
                Frames.spark()
                    .sparkContext()
                    .env()
                    .blockManager()
                    .master()
                    .removeRdd(rows.id(), true));
    assertThat(byId(fitted.transform(few))).isEqualTo(scored);
  }

  @Test
  void aSavedModelThatLacksGroupsIsRefused() throws IOException {
    fitted.save(folder.resolve("model").toString());
    Stream.of(folder.resolve("model/groups").toFile().listFiles()).forEach(File::delete);
    assertThatThrownBy(() -> PerGroupModel.load(folder.resolve("model").toString()))
        .hasMessageContaining("0 of 5 groups");
  }

  @Test
  void badParamsAreRefusedBeforeAnyJobAndAGridReachesTheEstimator() {
    AdaptiveMixture each = adaptive();
    assertThatThrownBy(() -> new PerGroup().fit(few)).hasMessageContaining("no estimator");
    assertThatThrownBy(() -> new PerGroup(each).fit(few))
        .hasMessageContaining("groupCols is empty");
    assertThatThrownBy(() -> new PerGroup(each, "site").fit(few))
        .hasMessageContaining("\"site\" (groupCols) does not exist");
    assertThatThrownBy(() -> new PerGroup(each, "machine").setFallbackCol("id").fit(few))
        .hasMessageContaining("fallbackCol");
    assertThat(
            ((AdaptiveMixture)
                    new PerGroup(each, "machine")
                        .copy(new ParamMap().put(each.maxK().w(2)))
                        .getEstimator())
                .getMaxK())
        .isEqualTo(2);
  }
}
