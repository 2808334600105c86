package robustmix.ml;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import robustmix.fit.Clumps;
import robustmix.fit.Fit;
import robustmix.fit.ModelValues;
import robustmix.fit.Progress;
import robustmix.search.TrimmingCurves;
import robustmix.spark.CachedRows;
import robustmix.spark.Frame;
import robustmix.spark.SparkFrame;

/**
 * What a fit or an update has made of some rows.
 *
 * @param fit with the counts that a summary shows
 * @param rows the valid ones; of those, the {@code incomplete} ones lack cells
 */
record Trained(
    ModelValues values,
    Fit fit,
    List<String> warnings,
    long rows,
    long incomplete,
    long invalid,
    List<TrimmingCurves.Entry> curves) {
  /** Progress at INFO and warnings at WARN. */
  private static final Logger LOG = LoggerFactory.getLogger(MixtureEstimator.class);

  Trained(
      ModelValues values,
      Fit fit,
      List<String> warnings,
      CachedRows cached,
      List<TrimmingCurves.Entry> curves) {
    this(
        values,
        fit,
        List.copyOf(warnings),
        cached.valid(),
        cached.incomplete(),
        cached.invalid(),
        curves);
  }

  /** Thousands of groups would fill the log, so only a fit on Spark's jobs tells its stages. */
  static Consumer<String> progress(Frame frame, CachedRows cached) {
    return stage -> {
      if (frame instanceof SparkFrame) {
        LOG.info(stage);
        cached.announce(stage);
        Progress.report(stage);
      }
    };
  }

  /** With the descriptions of the clumps. */
  List<String> notices() {
    return Stream.concat(warnings.stream(), fit.clumps().stream().map(Clumps.Found::description))
        .toList();
  }

  /** Logs the warnings and clumps, and gives the model its summary. */
  RobustMixtureModel summarising(RobustMixtureModel model, Dataset<?> dataset) {
    notices().forEach(LOG::warn);
    model.setSummary(
        new RobustMixtureSummary(
            fit,
            warnings,
            rows,
            incomplete,
            invalid,
            curves,
            dataset,
            model.copy(ParamMap.empty())));
    return model;
  }
}
