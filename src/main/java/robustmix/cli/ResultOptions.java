package robustmix.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import robustmix.ml.MixtureParams;

/** The flags for the params that estimators share with models. A flag that is not given is null. */
final class ResultOptions {
  @Mixin ScoringOptions scoring;

  @Option(
      names = "--prediction-col",
      paramLabel = "NAME",
      description = "Rename a result; an empty name drops it.")
  @Nullable String predictionCol;

  @Option(names = "--probability-col", paramLabel = "NAME", description = "The same.")
  @Nullable String probabilityCol;

  @Option(names = "--outlier-col", paramLabel = "NAME", description = "The same.")
  @Nullable String outlierCol;

  @Option(names = "--distance-col", paramLabel = "NAME", description = "The same.")
  @Nullable String distanceCol;

  @Option(
      names = "--log-density-col",
      paramLabel = "NAME",
      description = "Add the log-density under this name.")
  @Nullable String logDensityCol;

  @Option(
      names = "--bayes-factor-col",
      paramLabel = "NAME",
      description = "Add the Bayes factor under this name.")
  @Nullable String bayesFactorCol;

  @Option(
      names = "--outlier-score-col",
      paramLabel = "NAME",
      description = "Add a score for ranking anomalies under this name.")
  @Nullable String outlierScoreCol;

  @Option(
      names = "--surprise-col",
      paramLabel = "NAME",
      description = "Add -log10 of the share of regular rows that are as strange, under this name.")
  @Nullable String surpriseCol;

  @Option(
      names = "--outlier-share",
      paramLabel = "SHARE",
      description = "Flag this share of the training rows, by the outlier score.")
  @Nullable Double outlierShare;

  @Option(
      names = "--imputed-col",
      paramLabel = "NAME",
      description = "Add the features, with missing cells filled in, under this name.")
  @Nullable String imputedCol;

  @Option(
      names = "--contributions-col",
      paramLabel = "NAME",
      description = "Add each feature's part in the squared distance under this name.")
  @Nullable String contributionsCol;

  void applyTo(MixtureParams<?> stage) {
    scoring.applyTo(stage);
    Flags flags = new Flags(stage, "");

    flags.set("outlierScoreCol", outlierScoreCol);
    flags.set("surpriseCol", surpriseCol);
    flags.set("outlierShare", outlierShare);

    flags.set("imputedCol", imputedCol);
    flags.set("contributionsCol", contributionsCol);
    flags.set("predictionCol", predictionCol);
    flags.set("probabilityCol", probabilityCol);
    flags.set("outlierCol", outlierCol);
    flags.set("distanceCol", distanceCol);
    flags.set("logDensityCol", logDensityCol);
    flags.set("bayesFactorCol", bayesFactorCol);
  }
}
