package robustmix.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureParams;

/**
 * The flags that say which rows are scored, and which flagged. A flag that is not given is null.
 */
final class ScoringOptions {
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

  /** A model goes on marginalizing if its fit did. */
  void applyTo(MixtureParams<?> stage) {
    boolean marginalizes =
        stage instanceof AdaptiveMixture || stage.getHandleInvalid().equals("marginalize");
    Flags flags = new Flags(stage, "");
    flags.set("outlierLevel", outlierLevel);
    flags.set("outlierRule", outlierRule);
    flags.set("flagBrokenRelations", flagBrokenRelations);
    flags.set(
        "handleInvalid",
        handleInvalid != null ? handleInvalid : marginalizes ? "marginalize" : "keep");
    flags.set("missingValues", missingValues);
  }
}
