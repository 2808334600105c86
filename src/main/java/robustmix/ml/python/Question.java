package robustmix.ml.python;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.saving.Estimators;
import robustmix.ml.saving.StageReader;
import robustmix.simulate.Scenario;
import robustmix.spark.LabelColumns;

/**
 * What Python asks of a model or a scenario, in a classic session and over Spark Connect alike. A
 * Connect server lets a client call only {@code transform} on our classes, so a question travels in
 * the metadata of a column, and its answer is a DataFrame: the one asked for, or JSON. Both texts
 * travel in pieces, for Spark and gRPC bound the length of one string. Not part of the public API.
 */
@Private
public final class Question {
  private static final String COLUMN = "robustmix:question";

  private static final int PIECE = 1 << 20;

  private final JsonNode body;
  private final Dataset<?> data;

  /** The data is what the question is about, if it is about any. */
  public Question(String json, Dataset<?> data) {
    try {
      this.body = Wire.JSON.readTree(json);
    } catch (IOException e) {
      throw new BadInputException(
              "The column \"%s\" is reserved for robustmix's Python package.", COLUMN)
          .because(e);
    }
    this.data = data;
  }

  /** The question that a DataFrame carries. */
  public static Optional<Question> in(Dataset<?> dataset) {
    return Stream.of(dataset.schema().fields())
        .filter(field -> field.name().equals(COLUMN) && field.metadata().contains(COLUMN))
        .findAny()
        .map(
            field ->
                new Question(
                    String.join("", field.metadata().getStringArray(COLUMN)),
                    dataset.drop(COLUMN)));
  }

  JsonNode get(String key) {
    return body.required(key);
  }

  Dataset<?> data() {
    return data;
  }

  Model<?> lent() {
    return LentModels.take(get("ticket").asText());
  }

  /** The one that it describes, since Spark Connect carries no stage as the param of another. */
  MixtureEstimator<?> estimator() {
    MixtureEstimator<?> estimator = Estimators.of(get("class").asText(), get("uid").asText());
    StageReader.restore(get("params"), estimator, estimator::set);
    return body.has("ticket") ? estimator.setInitialModel((RobustMixtureModel) lent()) : estimator;
  }

  /** As a DataFrame. */
  public Dataset<Row> answer(@Nullable Model<?> model) {
    Object answer = ask(model);
    return answer instanceof Dataset<?> table
        ? table.toDF()
        : data.sparkSession().createDataset(pieces((String) answer), Encoders.STRING()).toDF();
  }

  /** The JSON is ASCII, so no cut falls within a character. */
  private static List<String> pieces(String text) {
    return IntStream.iterate(0, start -> start < text.length(), start -> start + PIECE)
        .mapToObj(start -> text.substring(start, Math.min(start + PIECE, text.length())))
        .toList();
  }

  /** A DataFrame, or JSON. Without a model the question is about scenarios or columns. */
  public Object ask(@Nullable Model<?> model) {
    Object answer =
        data.sparkSession()
            .withActive(
                () ->
                    model == null
                        ? ofNoModel()
                        : model instanceof PerGroupModel groups
                            ? of(groups)
                            : of((RobustMixtureModel) model));
    try {
      return answer instanceof Dataset ? answer : Wire.JSON.writeValueAsString(Wire.of(answer));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object of(RobustMixtureModel model) {
    Supplier<Vector> row =
        () ->
            body.has("fields")
                ? model.toVector(Wire.fields(get("fields")))
                : Wire.vector(get("row"));
    return switch (get("name").asText()) {
      case "facts" -> ModelFacts.of(model);

      case "lend" -> LentModels.lend(get("ticket").asText(), model);
      case "drift" -> ModelFacts.of(model.drift(data));
      case "means" -> model.means();
      case "variances" -> model.variances();
      case "covariances" -> model.covariances();
      case "loadings" -> model.loadings();
      case "transformedMeans" -> model.transformedMeans();
      case "transformedCovariances" -> model.transformedCovariances();
      case "outlierRadii" -> model.outlierRadii();
      case "outlierThreshold" -> model.outlierThreshold();
      case "componentsDF" -> model.componentsDF();
      case "piecesDF" -> model.piecesDF();
      case "categoriesDF" -> model.categoriesDF();
      case "predictions" -> model.summary().predictions();
      case "toTransformed" -> model.toTransformed(row.get());
      case "fromTransformed" -> model.fromTransformed(row.get());
      case "toVector" -> row.get();
      case "predict" -> model.predict(row.get());
      case "predictProbability" -> model.predictProbability(row.get());
      case "isOutlier" -> model.isOutlier(row.get());
      case "distance" -> model.distance(row.get());
      case "logDensity" -> model.logDensity(row.get());
      case "outlierScore" -> model.outlierScore(row.get());
      case "surprise" -> model.surprise(row.get());
      case "sample" ->
          model.sample(data.sparkSession(), get("rows").asLong(), get("seed").asLong());
      case "toSql" -> model.toSql(get("dialect").asText(), get("table").asText());
      case "toOnnx" -> model.toOnnx();
      case "describe" -> ModelFacts.of(model.describe(data, get("idCol").asText()));
      case "report" -> model.report(data, get("idCol").asText()).html();
      default -> throw unknown();
    };
  }

  private Object of(PerGroupModel model) {
    return switch (get("name").asText()) {
      case "facts" -> ModelFacts.of(model);
      case "lend" -> LentModels.lend(get("ticket").asText(), model);
      case "groupsDF" -> model.groupsDF();
      case "drift" -> model.drift(data);
      default -> throw unknown();
    };
  }

  private Object ofNoModel() {
    return switch (get("name").asText()) {
      case "names" -> Scenario.names();
      case "labels" ->
          LabelColumns.notices(
              data, Wire.items(get("padded")).map(JsonNode::asText).toList(), "inputCols");
      default -> ofScenario();
    };
  }

  private Object ofScenario() {
    JsonNode given = get("scenario");
    Scenario named = Scenario.named(given.required("name").asText());
    Scenario scenario =
        named
            .withRows(given.path("rows").asLong(named.rows()))
            .withContamination(given.path("contamination").asDouble(named.contamination()))
            .withSeed(given.path("seed").asLong(named.seed()));
    return switch (get("name").asText()) {
      case "settings" ->
          Map.of(
              "name",
              scenario.name(),
              "rows",
              scenario.rows(),
              "contamination",
              scenario.contamination(),
              "seed",
              scenario.seed());
      case "k" -> scenario.k();
      case "numFeatures" -> scenario.numFeatures();
      case "weights" -> scenario.weights();
      case "means" -> scenario.means();
      case "covariances" -> scenario.covariances();
      case "generate" ->
          body.has("partitions")
              ? scenario.generate(data.sparkSession(), get("partitions").asInt())
              : scenario.generate(data.sparkSession());
      default -> throw unknown();
    };
  }

  BadInputException unknown() {
    return new BadInputException(
        "This robustmix jar does not know \"%s\". Use the jar of the same release as the Python"
            + " package.",
        get("name").asText());
  }
}
