package robustmix.cli;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import robustmix.cli.io.columns.FeatureChoice;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.cli.io.results.Destination;
import robustmix.error.BadInputException;
import robustmix.fit.update.Updater;
import robustmix.ml.MixtureParams;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Storage;

/** Takes new rows into a saved model. */
@Command(name = "update", description = "Make a new model from a saved one and new rows alone.")
final class UpdateCommand implements Callable<Integer> {
  @Mixin ModelOptions modelOptions;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "Where to write the new model, predictions, summary and report.")
  String output;

  @Option(
      names = "--forgetting",
      paramLabel = "SHARE",
      description = "The share of the earlier rows to forget. Default: the model's, at first 0.")
  @Nullable Double forgetting;

  @Option(
      names = "--min-cluster-size",
      paramLabel = "N",
      description =
          "The new rows, or their share, from which a tight group is a cluster. Default: the"
              + " model's.")
  @Nullable Double minClusterSize;

  @Option(
      names = "--weight-col",
      paramLabel = "NAME",
      description = "A column of weights, of the type that the fit had.")
  String weight = "";

  @Mixin GroupOptions groupOptions;
  @Mixin ResultOptions resultOptions;
  @Mixin InputOptions inputOptions;
  @Mixin OutputOptions outputOptions;
  @Mixin SparkOptions sparkOptions;
  @Mixin Console console;

  @Override
  public Integer call() throws IOException {
    return console.show(() -> run(new Schedule(1, true)));
  }

  /** Sets the flags on a model that was fitted with this weight column, and checks the output. */
  private Destination prepare(MixtureParams<?> old, String weightColumn, SparkSession spark)
      throws IOException {
    resultOptions.applyTo(old);
    Flags flags = new Flags(old, "");
    flags.set("forgetting", forgetting);
    flags.set("minClusterSize", minClusterSize);
    Destination destination = outputOptions.destination(output, spark, modelOptions.input);
    destination.keepApart(Storage.path(modelOptions.model));
    if (!weightColumn.isEmpty() && weight.isEmpty()) {
      console.warn(
          List.of(
              "The model was fitted with weights, but each new row counts once. Name their weights"
                  + " with --weight-col."));
    }
    return destination;
  }

  private String weight(FeatureChoice choice) {
    return weight.isEmpty() ? choice.ownWeights() : weight;
  }

  private Console.Result byGroups(PerGroupModel old, SparkSession spark) throws IOException {
    Destination destination = prepare(old, old.getWeightCol(), spark);
    GroupInput input =
        modelOptions.groupInput(old, groupOptions, this::weight, inputOptions, spark, console);
    return new GroupFolder(input.with(old::update), input, null)
        .result(destination, FitFolder.REPORT, outputOptions.parquet());
  }

  private Console.Result run(Schedule schedule) throws IOException {
    SparkSession spark = sparkOptions.start();
    Optional<PerGroupModel> grouped = modelOptions.loadGrouped(spark);
    if (grouped.isPresent()) {
      return byGroups(grouped.get(), spark);
    }
    RobustMixtureModel old = ModelOptions.load(modelOptions.model, spark);
    groupOptions.requireNone("the model was not fitted by groups");
    Updater.memoryOf(old.parameters());
    Destination destination = prepare(old, old.getWeightCol(), spark);
    console.pass("reading", spark, 0, schedule.read());
    Input input =
        Input.read(
            modelOptions.input,
            inputOptions,
            spark,
            console,
            true,
            choice -> modelOptions.features(choice, old, weight(choice)));
    FeatureColumns features = input.features();
    RobustMixtureModel reader =
        old.copy(ParamMap.empty())
            .setWeightCol(features.isWeighted() ? features.weightColumn() : "")
            .setFeaturesCol(FeatureColumns.FEATURES)
            .setInputCols(
                features.isSpread() ? features.names().toArray(String[]::new) : new String[0]);
    RobustMixtureModel model = input.trained(reader::update, console, schedule);
    if (!model.hasSummary()) {
      throw new BadInputException("There are no rows to take in: the input is empty.");
    }
    // The new model looks for its columns where the old one did.
    model
        .setFeaturesCol(old.getFeaturesCol())
        .setInputCols(old.getInputCols())
        .setWeightCol(old.getWeightCol());
    console.warn(List.of(model.summary().warnings()));
    console.pass("writing the results", spark, schedule.fitted(), 1);
    return new FitFolder(model, input, console, false)
        .write(destination, outputOptions.parquet(), false);
  }
}
