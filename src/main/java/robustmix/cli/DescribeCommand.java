package robustmix.cli;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import robustmix.cli.io.results.Destination;
import robustmix.cli.io.results.Predictions;
import robustmix.explain.report.Page;
import robustmix.explain.report.ReportData;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Storage;

/** Describes a saved model's clusters in a table. */
@Command(
    name = "describe",
    description =
        "Describe a saved model's clusters in a table: profiles, stability, rules, anomalies.")
final class DescribeCommand implements Callable<Integer> {
  /** The share of the command's time that the survey takes. */
  private static final double READING = 0.35;

  @Mixin ModelOptions modelOptions;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Where to write the summary and the report.")
  @Nullable String output;

  @Option(names = "--overwrite", description = "Replace an earlier result.")
  boolean overwrite;

  @Option(
      names = "--weight-col",
      paramLabel = "NAME",
      description = "A column of weights, of the type that the fit had.")
  String weight = "";

  @Mixin ScoringOptions scoringOptions;
  @Mixin InputOptions inputOptions;
  @Mixin SparkOptions sparkOptions;
  @Mixin Console console;

  @Override
  public Integer call() throws IOException {
    return console.show(this::run);
  }

  private Summary run() throws IOException {
    SparkSession spark = sparkOptions.start();
    RobustMixtureModel model = ModelOptions.load(modelOptions.model, spark);
    scoringOptions.applyTo(model);
    Destination destination =
        output == null
            ? null
            : OutputOptions.destination(output, overwrite, spark, modelOptions.input);
    String report = FitFolder.REPORT;
    if (destination != null) {
      destination.keepOut(Storage.path(modelOptions.model));
      report = PredictCommand.reportName(destination, console);
    }
    console.pass("reading", spark, 0, READING);
    Input input =
        Input.read(
            modelOptions.input,
            inputOptions,
            spark,
            console,
            false,
            choice ->
                modelOptions.features(
                    choice, model, weight.isEmpty() ? choice.ownWeights() : weight));
    if (!model.getWeightCol().isEmpty() && !input.features().isWeighted()) {
      console.warn(
          List.of(
              "The model was fitted with weights, but here each row counts once. Name their weights"
                  + " with --weight-col."));
    }
    console.pass("describing the clusters", spark, READING, Schedule.JUDGING);
    Predictions predictions = input.predictions(model);
    ReportData data = predictions.described(predictions.findings());
    console.warn(input.ofUnscored(model, data.digest()));
    input.judge(model, data.description(), console);
    Summary summary = Summary.of(model, input, data, true).withWarnings(console.warnings());
    if (destination != null) {
      Map<String, String> files =
          Map.of(
              FitFolder.SUMMARY,
              summary.json() + "\n",
              report,
              Page.html(data, null, null, console.warnings()));
      destination.writeFolder(
          files.keySet(),
          folder -> {
            for (Map.Entry<String, String> file : files.entrySet()) {
              Storage.writeText(
                  new Path(folder, file.getKey()), Storage.settings(spark), file.getValue());
            }
          });
      console.note("Wrote " + FitFolder.SUMMARY + " and " + report + " to " + output);
    }
    return summary;
  }
}
