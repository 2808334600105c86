package robustmix.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.OutlierRule;
import robustmix.spark.Attributes;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Invalid;
import robustmix.spark.ResultFunction;

/** What {@link MixtureParams} mean: their defaults, the result columns and the outlier rule. */
final class Outputs {
  /**
   * A result column: the field of {@link ResultFunction#RESULT} that it shows, and its own field.
   */
  record Output(String source, StructField field) {}

  private Outputs() {}

  static void setDefaults(MixtureParams<?> stage, boolean trims) {
    stage.setDefault(stage.featuresCol(), "features");
    stage.setDefault(stage.predictionCol(), "prediction");
    stage.setDefault(stage.probabilityCol(), "probability");
    stage.setDefault(stage.outlierCol(), "outlier");
    stage.setDefault(stage.distanceCol(), "distance");
    stage.setDefault(stage.logDensityCol(), "");
    stage.setDefault(stage.bayesFactorCol(), "");
    stage.setDefault(stage.outlierLevel(), Family.DEFAULT_LEVEL);
    stage.setDefault(stage.outlierRule(), trims ? "trimming" : "ellipsoid");
    stage.setDefault(stage.handleInvalid(), "error");
    stage.setDefault(stage.flagBrokenRelations(), false);
    stage.setDefault(stage.outlierScoreCol(), "");
    stage.setDefault(stage.surpriseCol(), "");
    stage.setDefault(stage.outlierShare(), 0.0);
    stage.setDefault(stage.imputedCol(), "");
    stage.setDefault(stage.contributionsCol(), "");
  }

  static Features features(MixtureParams<?> stage, StructType input) {
    if (!(stage instanceof RobustMixtureModel model)) {
      return ((MixtureEstimator<?>) stage).features(input);
    }
    Features features = plainFeatures(model, input).with(model.parameters().categories());
    features.dates().requireAmong(model.parameters().treatment().dates(), features::name);
    return features;
  }

  /** Refuses columns of the wrong kind before any job. */
  static Features checkedPlainFeatures(RobustMixtureModel model, StructType input) {
    model.checkColumns();
    features(model, input);
    return plainFeatures(model, input);
  }

  /** Before their cells are taken to the model's levels. */
  static Features plainFeatures(RobustMixtureModel model, StructType input) {
    return Features.of(input, model.getFeaturesCol(), List.of(model.getInputCols()))
        .without(model.getMissingValues())
        .inOrderOf(model.parameters().names());
  }

  /** Spark Connect cannot send an empty list, so a single empty name stands for it. */
  static String[] names(String[] given) {
    return List.of(given).equals(List.of("")) ? new String[0] : given.clone();
  }

  static Invalid invalid(MixtureParams<?> stage) {
    return Declare.constant(Invalid.class, stage.getHandleInvalid());
  }

  static OutlierRule.Choice rule(MixtureParams<?> stage) {
    return new OutlierRule.Choice(
        stage.getOutlierRule().equals("trimming"), stage.getOutlierLevel());
  }

  /** The columns to append to a schema, which is checked. A k of 0 stands for one not yet known. */
  static List<Output> of(MixtureParams<?> stage, StructType input, int k) {
    return of(stage, input, k, true);
  }

  /** Unless they are {@code coded}, the imputed features do not say what their codes stand for. */
  static List<Output> of(MixtureParams<?> stage, StructType input, int k, boolean coded) {
    Features features = features(stage, input);
    List<String> taken = new ArrayList<>(List.of(input.fieldNames()));
    List<Output> outputs = new ArrayList<>();
    for (StructField result : ResultFunction.RESULT.fields()) {
      String param = result.name() + "Col";
      String name = (String) stage.getOrDefault(stage.getParam(param));
      if (name.isEmpty()) {
        continue;
      }
      if (taken.stream().anyMatch(other -> Columns.same(other, name))) {
        throw new BadInputException(
            "Column \"%s\" already exists. Set %s to another name, or to \"\" to leave it out.",
            name, param);
      }
      taken.add(name);
      Metadata metadata = metadata(result.name(), name, k, features, coded);
      boolean nullable = !stage.getHandleInvalid().equals("error");
      outputs.add(
          new Output(result.name(), new StructField(name, result.dataType(), nullable, metadata)));
    }
    return outputs;
  }

  /**
   * The ML attributes, from which later stages take the number of clusters and the features' names.
   */
  private static Metadata metadata(
      String source, String name, int k, Features features, boolean coded) {
    if (List.of("imputed", "contributions").contains(source)) {
      return Attributes.of(name, features, coded && source.equals("imputed"));
    }
    if (source.equals("prediction")) {
      NominalAttribute nominal = NominalAttribute.defaultAttr().withName(name);
      return (k > 0 ? nominal.withNumValues(k) : nominal).toMetadata();
    }
    return source.equals("probability") && k > 0
        ? new AttributeGroup(name, k).toMetadata()
        : Metadata.empty();
  }

  static StructType schema(MixtureParams<?> stage, StructType input, int k) {
    StructType schema = input;
    for (Output output : of(stage, input, k)) {
      schema = schema.add(output.field);
    }
    return schema;
  }

  /** The rows with their results. */
  static Dataset<Row> appended(RobustMixtureModel model, Dataset<?> dataset) {
    model.transformSchema(dataset.schema());
    List<Output> outputs = of(model, dataset.schema(), model.getK());
    ResultFunction scorer =
        new ResultFunction(
            model.scorer(), features(model, dataset.schema()), invalid(model), model.extras());
    String results = Identifiable.randomUID("results");
    return scorer
        .appendResults(dataset, results)
        .select(withResults(outputs, results).toArray(Column[]::new))
        .drop(results);
  }

  /** All columns, and then the outputs from a column of results. */
  static Stream<Column> withResults(List<Output> outputs, String results) {
    return Stream.concat(
        Stream.of(functions.col("*")),
        outputs.stream()
            .map(
                each ->
                    functions
                        .col(results)
                        .getField(each.source())
                        .as(each.field().name(), each.field().metadata())));
  }
}
