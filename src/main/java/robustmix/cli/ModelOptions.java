package robustmix.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import robustmix.cli.io.columns.FeatureChoice;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.core.category.Categories;
import robustmix.error.BadInputException;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.saving.StageReader;
import robustmix.spark.Storage;

/** A saved model, and the table that it is to meet. */
final class ModelOptions {
  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A saved model, or the output folder of 'fit' or 'update'.")
  String model;

  @Parameters(
      index = "1",
      paramLabel = "INPUT",
      description = "A table with the model's columns, in any order.")
  String input;

  @Option(
      names = "--columns",
      paramLabel = "A,B",
      description = "The features in the model's order, if their names differ.")
  List<String> columns = new ArrayList<>();

  static RobustMixtureModel load(String given, SparkSession spark) throws IOException {
    return RobustMixtureModel.read().session(spark).load(folder(given, spark).toString());
  }

  /** Empty if it is one model of all rows, or none at all. */
  Optional<PerGroupModel> loadGrouped(SparkSession spark) throws IOException {
    Path folder = folder(model, spark);
    return StageReader.holds(PerGroupModel.class, folder, spark)
        ? Optional.of(PerGroupModel.read().session(spark).load(folder.toString()))
        : Optional.empty();
  }

  /** Opens the input for such a model, and has that read it. The weight may be empty. */
  GroupInput groupInput(
      PerGroupModel loaded,
      GroupOptions groups,
      Function<FeatureChoice, String> weight,
      InputOptions flags,
      SparkSession spark,
      Console console)
      throws IOException {
    GroupInput table =
        GroupInput.read(
            input,
            groups.columns.isEmpty() ? List.of(loaded.getGroupCols()) : groups.columns,
            flags,
            spark,
            console,
            choice -> features(choice, loaded.fallbackModel(), weight.apply(choice)));
    table.applyTo(loaded, loaded);
    groups.applyTo(loaded);
    GroupFolder.check(loaded, table);
    return table;
  }

  /** The model's own, which may be within the one that was given. */
  static Path folder(String given, SparkSession spark) throws IOException {
    Path folder = Storage.path(given);
    Path nested = new Path(folder, FitFolder.MODEL);
    FileSystem files = Storage.fileSystem(folder, Storage.settings(spark));
    return files.makeQualified(files.exists(nested) ? nested : folder);
  }

  /** The weight may be empty. */
  FeatureColumns features(FeatureChoice choice, RobustMixtureModel loaded, String weight) {
    List<String> known = List.of(loaded.featureNames());
    Categories categories = loaded.parameters().categories();
    FeatureColumns features =
        !columns.isEmpty()
            ? choice.of(columns, "--columns", categories, weight)
            : known.isEmpty()
                ? choice.numeric(List.of(), weight)
                : choice.of(known, "a feature of the model", categories, weight);
    if (features.names().size() != loaded.numFeatures()) {
      throw new BadInputException(
          "The model has %d features, but %d columns were chosen: %s. Name the right ones, in"
              + " order, with --columns.",
          loaded.numFeatures(), features.names().size(), String.join(", ", features.names()));
    }
    features.dates().requireAmong(loaded.parameters().treatment().dates(), features.names()::get);
    return features;
  }
}
