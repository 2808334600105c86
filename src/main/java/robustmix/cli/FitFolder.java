package robustmix.cli;

import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.results.Destination;
import robustmix.cli.io.results.Predictions;
import robustmix.explain.report.Page;
import robustmix.explain.report.ReportData;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;
import robustmix.spark.Storage;

/**
 * What a command makes of a model that it has fitted or updated: the summary, and the output
 * folder.
 *
 * @param describes whether to test the clusters' stability, and print the whole description
 */
record FitFolder(RobustMixtureModel model, Input input, Console console, boolean describes) {
  static final String MODEL = "model";
  static final String SUMMARY = "summary.json";
  static final String REPORT = "report.html";

  /** What an output folder may hold of ours; anything else in it is left alone. */
  private static final Set<String> OURS =
      Set.of(MODEL, SUMMARY, REPORT, Predictions.NAME, Predictions.NAME + ".csv");

  /** Takes a pass, and writes nothing. */
  Summary summary(boolean showCurves) {
    Predictions predictions = input.predictions(model);
    return summary(described(predictions, predictions.findings()), showCurves);
  }

  private ReportData described(Predictions predictions, Predictions.Findings findings) {
    ReportData data = predictions.described(findings);
    if (describes) {
      input.judge(model, data.description(), console);
    }
    return data;
  }

  /** With the warnings so far. */
  private Summary summary(ReportData data, boolean showCurves) {
    RobustMixtureSummary fit = model.summary();
    return new Summary(
            model,
            input.features().names(),
            fit.numRows(),
            fit.numInvalid(),
            fit.clusterSizes(),
            fit.clusterOutliers(),
            data.description(),
            describes)
        .withFit(fit, showCurves)
        .withWarnings(console.warnings());
  }

  /** Returns the summary that it wrote. */
  Summary write(Destination destination, @Nullable Boolean parquet, boolean showCurves)
      throws IOException {
    SparkSession spark = input.survey().table().rows().sparkSession();
    Configuration configuration = Storage.settings(spark);
    Predictions predictions = input.predictions(model);
    console.warn(predictions.warnings());
    AtomicReference<Summary> written = new AtomicReference<>();
    destination.writeFolder(
        OURS,
        folder -> {
          ReportData data = described(predictions, predictions.write(folder, parquet, false));
          Summary summary = summary(data, showCurves);
          written.set(summary);
          model.write().session(spark).save(new Path(folder, MODEL).toString());
          Storage.writeText(new Path(folder, SUMMARY), configuration, summary.json() + "\n");
          Storage.writeText(
              new Path(folder, REPORT),
              configuration,
              Page.html(data, model.summary().history(), null, console.warnings()));
        });
    console.note(
        "Wrote the model, predictions, "
            + SUMMARY
            + " and "
            + REPORT
            + " to "
            + destination.shown());
    return Objects.requireNonNull(written.get());
  }
}
