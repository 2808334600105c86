package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.clustering.KMeans;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.testing.ChildJvm;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

class PersistenceTest {
  private static final Path FIXTURES = Path.of("src/test/resources/saved/format-1");
  private static final double[][] ROWS = Frames.blobs(200, 2, 2, 1);

  @TempDir Path folder;

  private String path(String name) {
    return folder.resolve(name).toString();
  }

  /** Run in a new JVM: scores the Parquet at the second path with the pipeline at the first. */
  public static void main(String[] paths) {
    SparkSession spark = Frames.spark();
    PipelineModel.load(paths[0])
        .transform(spark.read().parquet(paths[1]))
        .write()
        .parquet(paths[2]);
    spark.stop();
  }

  @Test
  @Tag("long")
  void savedPipelinePredictsIdenticallyInANewJvm() throws Exception {
    Frames.spark()
        .range(0, 400, 1, 1)
        .selectExpr("randn(1) + id % 2 * 9 as a", "randn(2) as b")
        .write()
        .parquet(path("in"));
    Dataset<Row> data = Frames.spark().read().parquet(path("in"));
    PipelineStage[] stages = {
      new VectorAssembler().setInputCols(new String[] {"a", "b"}).setOutputCol("features"),
      new RobustGaussianMixture()
    };
    PipelineModel pipeline = new Pipeline().setStages(stages).fit(data);
    pipeline.save(path("pipeline"));
    ChildJvm.assertSucceeds(getClass(), List.of(), path("pipeline"), path("in"), path("out"));
    assertThat(Frames.spark().read().parquet(path("out")).collectAsList())
        .isEqualTo(pipeline.transform(data).collectAsList());
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void estimatorsAndModelsComeBackWhole(MixtureEstimator<?> estimator) throws IOException {
    if (estimator instanceof MedianMixture median) {
      median.setFamily("student").setDegreesOfFreedom(4.5);
    }
    Dataset<Row> data =
        Frames.of(Frames.map(ROWS, (i, row) -> Frames.append(row, row[0] - row[1])));
    RobustMixtureModel model =
        estimator
            .setSeed(Long.MAX_VALUE)
            .setOutlierLevel(0.9)
            .setBayesFactorCol("factor")
            .fit(data);
    model.write().save(path("model [1]"));
    RobustMixtureModel loaded = RobustMixtureModel.load(path("model [1]"));
    assertThat(loaded.parameters()).isEqualTo(model.parameters());
    assertThat(loaded.explainParams()).isEqualTo(model.explainParams());
    assertThat(loaded.transform(data).collectAsList())
        .isEqualTo(model.transform(data).collectAsList());

    new Pipeline()
        .setStages(new PipelineStage[] {estimator.setInitialModel(model)})
        .save(path("unfitted"));
    MixtureEstimator<?> again =
        (MixtureEstimator<?>) Pipeline.load(path("unfitted")).getStages()[0];
    assertThat(again.getSeed()).isEqualTo(Long.MAX_VALUE);
    assertThat(again.isSet(again.numStarts())).isFalse();
    assertThat(Models.parameters(again.fit(data)))
        .isEqualTo(Models.parameters(estimator.fit(data)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gaussian-ellipsoid",
        "student-ellipsoid",
        "laplace-ellipsoid",
        "tclust-trimming",
        "trimmed-trimming",
        "trimmed-ellipsoid",
        "collinear",
        "pipeline"
      })
  void format1FixturesStillGiveWhatTheyGaveWhenSaved(String name) throws IOException {
    String path = FIXTURES.resolve(name).toString();
    RobustMixtureModel model =
        name.equals("pipeline")
            ? (RobustMixtureModel) PipelineModel.load(path).stages()[1]
            : RobustMixtureModel.load(path);
    JsonNode probes =
        new ObjectMapper().readTree(FIXTURES.resolve("expected.json").toFile()).required(name);
    assertThat(probes.findValuesAsText("outlier")).contains("true", "false");
    for (JsonNode probe : probes) {
      Vector x = Vectors.dense(Reference.flat(probe.get("x")));
      assertThat(model.predict(x)).isEqualTo(probe.get("prediction").asInt());
      assertThat(model.isOutlier(x)).isEqualTo(probe.get("outlier").asBoolean());
      assertThat(model.logDensity(x)).isCloseTo(probe.get("logDensity").asDouble(), within(1e-6));
    }
  }

  @Test
  void format2KeepsTheParamsOfTheFitWhereFormat1HasTheirDefaults() {
    RobustMixtureModel second = RobustMixtureModel.load("src/test/resources/saved/format-2/model");
    assertThat(List.of(second.getK(), second.getSeed(), second.getMaxIter()))
        .containsExactly(3, 7L, 50);
    assertThat(second.logDensity(Vectors.dense(1, 1))).isCloseTo(-3.7759756, within(1e-6));
    RobustMixtureModel first =
        RobustMixtureModel.load(FIXTURES.resolve("gaussian-ellipsoid").toString());
    assertThat(List.of(first.getOrDefault(first.k()), first.getSeed())).containsExactly(3, 1L);
  }

  @Test
  void format3KeepsTheTransformationsAndTheThreshold() {
    RobustMixtureModel model = RobustMixtureModel.load("src/test/resources/saved/format-3/model");
    assertThat(model.powers()).containsOnly(0);
    Vector row = Vectors.dense(500, 900, 2000, 100);
    assertThat(
            Point.of(
                    model.logDensity(row),
                    model.outlierScore(row),
                    model.outlierThreshold(),
                    model.means()[0].apply(0))
                .toArray())
        .containsExactly(
            new double[] {-32.5669692, 3.9855816, 5.1770967, 1728.2731977}, within(1e-6));
    assertThat(model.isOutlier(Vectors.dense(5e6, 900, 2000, 100))).isTrue();
  }

  @Test
  void format4KeepsLowRankShapesOnBothScales() {
    RobustMixtureModel model = RobustMixtureModel.load("src/test/resources/saved/format-4/model");
    Vector row = Vectors.sparse(12, new int[] {0, 1}, new double[] {1.5, 0.5});
    assertThat(model.shape()).isEqualTo("lowRank");
    assertThat(
            Point.of(
                    model.logDensity(row),
                    model.outlierScore(row),
                    model.variances()[0].apply(0),
                    model.covariances()[1].apply(0, 1))
                .toArray())
        .containsExactly(
            new double[] {-3.4948321, 5.3399002, 59.9058391, -0.0056547}, within(1e-6));
  }

  @Test
  void format5KeepsTheRangesAndTheLimitsOfSingleCells() {
    RobustMixtureModel model = RobustMixtureModel.load("src/test/resources/saved/format-5/model");
    assertThat(model.getWeightType()).isEqualTo("sampling");
    assertThat(model.logDensity(Vectors.dense(70, 30, 9))).isCloseTo(-11.0413216, within(1e-6));
    assertThat(model.parameters().clustering().limits().high().get(1))
        .isCloseTo(160.3320607, within(1e-6));
    double[][] filled =
        Frames.features(
            model
                .setImputedCol("filled")
                .transform(Frames.of(new double[][] {{1e7, Double.NaN, 1e4}}))
                .selectExpr("filled as features"));
    assertThat(filled[0][1]).isBetween(4.96, 1671.89);
    assertThat(model.parameters().ranges().high().toArray()).containsExactly(19291.1, 1671.89, 357);
  }

  @Test
  void format6KeepsTheLevelsAndThoseThatAreForeign() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-6/model");
    List<Row> scored =
        model
            .transform(
                Frames.spark()
                    .sql(
                        "select * from values ('S-0001', 'basic', 'south', 'yes', 13, 21.38),"
                            + " ('S-0116', 'basic', 'west', 'no', 24, 160.39) as rows(subscriber,"
                            + " plan, region, paperless, months, spend)"))
            .select("d", "distance", "outlier")
            .collectAsList();
    assertThat(scored.get(0).getDouble(0)).isCloseTo(-7.6419979, within(1e-6));
    assertThat(scored.get(1).getDouble(1)).isCloseTo(4.8986919, within(1e-6));
    assertThat(scored).extracting(row -> row.getBoolean(2)).containsExactly(false, true);
  }

  @Test
  void format7KeepsWhatUpdatesAndDriftNeed() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-7/model");
    assertThat(model.getForgetting()).isEqualTo(0.25);
    assertThat(model.logDensity(Vectors.dense(30, 200))).isCloseTo(-7.6791826, within(1e-6));
    assertThat(model.parameters().memory().rows().sum()).isCloseTo(1575.9107997, within(1e-6));
    Dataset<Row> own = model.sample(Frames.spark(), 500, 1);
    assertThat(model.drift(own).trainingOutlierShare()).isZero();
    assertThat(model.update(own).weights()).containsExactly(model.weights(), within(0.02));
  }

  @Test
  void format8KeepsTheClusterOfEachPiece() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-8/model");
    Vector row = Vectors.dense(-0.8560695951018168, 0.5353330828225078);
    assertThat(
            List.of(
                model.getK(),
                model.numPieces(),
                model.predict(row),
                model.predict(Vectors.dense(0, 0.06))))
        .containsExactly(2, 16, 1, 0);
    assertThat(model.logDensity(row)).isCloseTo(0.6129776, within(1e-6));
  }

  @Test
  void format9KeepsHowManyCellsWereMissingOrTied() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-9/model");
    assertThat(model.logDensity(Vectors.dense(48, 49, 41, 63)))
        .isCloseTo(-15.1642671, within(1e-6));
    Dataset<Row> batches = Frames.csv("nulls.csv.gz");
    assertThat(model.drift(batches.filter("batch = 1")).warnings()).isEmpty();
    assertThat(model.drift(batches.filter("batch = 2")).warnings()[0])
        .endsWith("in 100% of the rows, against 61% in training.");
    assertThat(model.parameters().baseline().cells().tied().get(0)).isEqualTo(0.001);
  }

  @Test
  void format10KeepsThatAModelHasNoNoise() {
    Dataset<Row> gross = Frames.of(new double[][] {{1000, 0}});
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-10/model");
    assertThat(model.update(gross).means()[0].apply(0))
        .isCloseTo((199 * model.means()[0].apply(0) + 1000) / 200, within(1e-6));
  }

  @Test
  void format11KeepsBinsDatesSpellingsAndCodes() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-11/model");
    Function<List<Object>, Vector> row =
        cells ->
            model.toVector(
                Map.of(
                    "joined",
                    LocalDate.of(2021, 6, 1),
                    "x",
                    cells.get(0),
                    "flag",
                    1,
                    "amount",
                    cells.get(1),
                    "plan",
                    " BASIC"));
    Vector usual = row.apply(List.of(0.5, 120));
    assertThat(model.logDensity(usual)).isCloseTo(-12.5185838, within(1e-6));
    assertThat(model.isOutlier(usual)).isFalse();
    assertThat(model.isOutlier(row.apply(List.of(0.5, 1e6)))).isTrue();
    assertThat(model.isOutlier(row.apply(List.of(-999, 0)))).isFalse();
    assertThat(model.predict(row.apply(List.of(1e4, 120)))).isEqualTo(model.predict(usual));
    assertThat(model.sample(Frames.spark(), 1, 1).schema().apply("joined").dataType().typeName())
        .isEqualTo("date");
  }

  @Test
  void format12KeepsHowItWasFittedAndGivesTheSameSurprise() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-12/model");
    assertThat(model.origin().getKCandidates()).containsExactly(2, 3);
    assertThat(((AdaptiveMixture) model.origin()).getFamily()).isEqualTo("student");
    assertThat(model.surprise(Vectors.dense(60, 5))).isCloseTo(0.7728989, within(1e-6));
    assertThat(model.surprise(Vectors.dense(60, 30))).isCloseTo(40.8755383, within(1e-6));
  }

  @Test
  void modelsOfEarlierFormatsKeepSpellingsApart() {
    RobustMixtureModel model =
        RobustMixtureModel.read()
            .session(Frames.spark())
            .load("src/test/resources/saved/format-6/model");
    Function<String, Vector> row =
        plan ->
            model.toVector(
                Map.of(
                    "subscriber",
                    "S-0001",
                    "plan",
                    plan,
                    "region",
                    "south",
                    "paperless",
                    "yes",
                    "months",
                    13,
                    "spend",
                    21));
    assertThat(row.apply("BASIC")).isEqualTo(row.apply("unseen")).isNotEqualTo(row.apply("basic"));
  }

  @Test
  void format1EstimatorKeepsItsParams() {
    TClust estimator = TClust.load(FIXTURES.resolve("estimator").toString());
    assertThat(estimator.getTrim()).isEqualTo(0.2);
    assertThat(estimator.getInitialModel().getK()).isEqualTo(3);
  }

  @Test
  void anEarlierModelIsReplacedOnlyOnRequest() throws IOException {
    new RobustGaussianMixture().setK(1).fit(Frames.of(ROWS)).save(path("model"));
    RobustMixtureModel second = new RobustGaussianMixture().fit(Frames.of(ROWS));
    assertThatThrownBy(() -> second.save(path("model")))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("already exists");
    assertThat(RobustMixtureModel.load(path("model")).getK()).isEqualTo(1);
    second.write().overwrite().save(path("model"));
    assertThat(RobustMixtureModel.load(path("model")).getK()).isEqualTo(2);
    assertThat(folder.toFile().list()).containsExactly("model");
  }

  @Test
  void truncatedForeignAndNewerModelsAreRefusedWithTheReason() throws IOException {
    new RobustGaussianMixture().fit(Frames.of(ROWS)).save(path("model"));
    new KMeans().save(path("foreign"));
    Path metadata = folder.resolve("model/metadata/part-00000");
    String text = Files.readString(metadata);
    assertRefused("nowhere", "does not exist");
    assertRefused("model/data", "not a saved model");
    assertRefused("foreign", "holds a org.apache.spark.ml.clustering.KMeans");
    Files.writeString(metadata, text.replace("\"formatVersion\":", "\"formatVersion\":99"));
    assertRefused("model", "newer format version 99");
    for (String key : new String[] {"featureNames", "independentFeatures"}) {
      Files.writeString(metadata, text.replace('"' + key + '"', "\"other\""));
      assertRefused("model", key);
    }
    Files.writeString(metadata, text.substring(0, text.length() / 2));
    assertRefused("model", "truncated or damaged");
    Files.writeString(metadata, text);
    Path data =
        folder
            .resolve("model/data")
            .toFile()
            .listFiles((parent, name) -> name.startsWith("part-"))[0]
            .toPath();
    Files.write(data, Arrays.copyOf(Files.readAllBytes(data), 100));
    assertRefused("model", "truncated or damaged");
    Files.delete(data);
    assertRefused("model", "0 of 2 clusters");
  }

  private void assertRefused(String name, String reason) {
    assertThatThrownBy(() -> RobustMixtureModel.load(path(name)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason);
  }
}
