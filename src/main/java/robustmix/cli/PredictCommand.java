package robustmix.cli;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import robustmix.cli.io.results.Destination;
import robustmix.cli.io.results.Predictions;
import robustmix.error.BadInputException;
import robustmix.explain.drift.Comparison;
import robustmix.explain.report.Page;
import robustmix.explain.report.ReportData;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Storage;

/** Scores a table with a saved model. */
@Command(name = "predict", description = "Score a table with a saved model.")
final class PredictCommand implements Callable<Integer> {
  /** The share of the command's time that the survey takes. */
  private static final double READING = 0.35;

  @Mixin ModelOptions modelOptions;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "Where to write the predictions, summary and report.")
  String output;

  @Mixin GroupOptions groupOptions;
  @Mixin ResultOptions resultOptions;
  @Mixin InputOptions inputOptions;
  @Mixin OutputOptions outputOptions;
  @Mixin SparkOptions sparkOptions;
  @Mixin Console console;

  @Override
  public Integer call() throws IOException {
    return console.show(this::run);
  }

  private Console.Result run() throws IOException {
    SparkSession spark = sparkOptions.start();
    Destination destination = outputOptions.destination(output, spark, modelOptions.input);
    destination.keepOut(Storage.path(modelOptions.model));
    String report = reportName(destination, console);
    PerGroupModel grouped = modelOptions.loadGrouped(spark).orElse(null);
    if (grouped != null) {
      if (groupOptions.minGroupSize != null) {
        throw new BadInputException("--min-group-size does not apply: predict fits no group.");
      }
      resultOptions.applyTo(grouped);
      GroupInput input =
          modelOptions.groupInput(
              grouped, groupOptions, choice -> "", inputOptions, spark, console);
      return new GroupFolder(grouped, input, input.with(grouped::drift))
          .result(destination, report, outputOptions.parquet());
    }
    RobustMixtureModel model = ModelOptions.load(modelOptions.model, spark);
    groupOptions.requireNone("the model was not fitted by groups");
    resultOptions.applyTo(model);
    console.pass("reading", spark, 0, READING);
    Input input =
        Input.read(
            modelOptions.input,
            inputOptions,
            spark,
            console,
            false,
            choice -> modelOptions.features(choice, model, ""));
    Predictions predictions = input.predictions(model);
    console.warn(predictions.warnings());
    console.pass("scoring", spark, READING, 1);
    AtomicReference<Summary> summary = new AtomicReference<>();
    destination.writeFolder(
        Set.of(FitFolder.SUMMARY, report, Predictions.NAME, Predictions.NAME + ".csv"),
        folder -> {
          Predictions.Findings findings = predictions.write(folder, outputOptions.parquet(), true);
          Comparison compared = model.subject().compare(Objects.requireNonNull(findings.census()));
          console.warn(compared.warnings());
          Comparison drift = compared.rows() == 0 ? null : compared;
          ReportData data = predictions.described(findings);
          Summary found = summary(model, input, findings, data).withDrift(drift);
          List<String> others =
              console.warnings().stream()
                  .filter(each -> drift == null || !drift.warnings().contains(each))
                  .toList();
          Storage.writeText(
              new Path(folder, FitFolder.SUMMARY), Storage.settings(spark), found.json() + "\n");
          Storage.writeText(
              new Path(folder, report),
              Storage.settings(spark),
              Page.html(data, null, drift, others));
          summary.set(found);
        });
    console.note(
        "Wrote the predictions, " + FitFolder.SUMMARY + " and " + report + " to " + output);
    return Objects.requireNonNull(summary.get());
  }

  /** The folder may hold a page of the user's own, which is not ours to replace. */
  static String reportName(Destination destination, Console console) throws IOException {
    String name = FitFolder.REPORT;
    while (!destination.opening(name).map(Page::isOne).orElse(true)) {
      console.warn(List.of("The output's " + name + " is not a report of robustmix, and is kept."));
      name = "robustmix-" + name;
    }
    return name;
  }

  private Summary summary(
      RobustMixtureModel model, Input input, Predictions.Findings findings, ReportData data) {
    console.warn(BrokenRelations.warnings(model, input.features().names(), findings.breaches()));
    console.warn(input.ofUnscored(model, findings.digest()));
    return Summary.of(model, input, data, false).withWarnings(console.warnings());
  }
}
