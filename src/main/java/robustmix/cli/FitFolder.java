package robustmix.cli;

import java.io.IOException;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.results.Destination;
import robustmix.cli.io.results.Predictions;
import robustmix.explain.report.Digest;
import robustmix.explain.report.Page;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;
import robustmix.spark.Storage;

/**
 * What a command makes of a model that it has fitted or updated: the summary, and the output
 * folder.
 */
record FitFolder(RobustMixtureModel model, Input input, Console console) {
  static final String MODEL = "model";
  static final String SUMMARY = "summary.json";
  static final String REPORT = "report.html";

  /** What an output folder may hold of ours; anything else in it is left alone. */
  private static final Set<String> OURS =
      Set.of(MODEL, SUMMARY, REPORT, Predictions.NAME, Predictions.NAME + ".csv");

  /** With the warnings so far. */
  Summary summary(boolean showCurves) {
    RobustMixtureSummary fit = model.summary();
    return new Summary(
            model,
            input.features().names(),
            fit.numRows(),
            fit.numInvalid(),
            fit.clusterSizes(),
            fit.clusterOutliers())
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
    Summary summary = summary(showCurves);
    destination.writeFolder(
        OURS,
        folder -> {
          Digest digest = predictions.write(folder, parquet, false).digest();
          model.write().session(spark).save(new Path(folder, MODEL).toString());
          Storage.writeText(new Path(folder, SUMMARY), configuration, summary.json() + "\n");
          Storage.writeText(
              new Path(folder, REPORT),
              configuration,
              Page.html(
                  model.subject(),
                  digest,
                  model.summary().history(),
                  null,
                  console.warnings(),
                  predictions.identifiers(),
                  false));
        });
    console.note(
        "Wrote the model, predictions, "
            + SUMMARY
            + " and "
            + REPORT
            + " to "
            + destination.shown());
    return summary;
  }
}
