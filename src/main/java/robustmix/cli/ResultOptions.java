package robustmix.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureParams;

/** The flags for the params that estimators share with models. A flag that is not given is null. */
final class ResultOptions {
  @Option(
      names = "--outlier-level",
      paramLabel = "SHARE",
      description = "The share of a cluster inside its ellipsoid. Default: 0.999.")
  @Nullable Double outlierLevel;

  @Option(
      names = "--outlier-rule",
      paramLabel = "RULE",
      description = "ellipsoid, or trimming (the default of the methods that trim).")
  @Nullable String outlierRule;

  @Option(
      names = "--flag-broken-relations",
      arity = "0..1",
      paramLabel = "BOOL",
      description = "Flag rows that break a column that was constant, or an exact relation.")
  @Nullable Boolean flagBrokenRelations;

  @Option(
      names = "--handle-invalid",
      paramLabel = "HOW",
      description =
          "For incomplete rows: marginalize (the default of adaptive), keep without results (that"
              + " of the others), skip or error.")
  @Nullable String handleInvalid;

  @Option(
      names = "--missing-values",
      split = ",",
      paramLabel = "X",
      description = "Numbers that mean no value, such as -999. The model keeps them.")
  double @Nullable [] missingValues;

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
      names = "--outlier-share",
      paramLabel = "SHARE",
      description = "Flag this share of the training rows, by that score.")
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

  /** A model goes on marginalizing if its fit did. */
  void applyTo(MixtureParams<?> stage) {
    boolean marginalizes =
        stage instanceof AdaptiveMixture || stage.getHandleInvalid().equals("marginalize");
    Flags flags = new Flags(stage, "");
    flags.set("outlierLevel", outlierLevel);
    flags.set("outlierRule", outlierRule);
    flags.set("flagBrokenRelations", flagBrokenRelations);
    flags.set("outlierScoreCol", outlierScoreCol);
    flags.set("outlierShare", outlierShare);
    flags.set(
        "handleInvalid",
        handleInvalid != null ? handleInvalid : marginalizes ? "marginalize" : "keep");
    flags.set("missingValues", missingValues);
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
