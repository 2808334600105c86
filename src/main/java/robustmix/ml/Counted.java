package robustmix.ml;

import java.util.function.Function;
import robustmix.core.rows.Reweighted;
import robustmix.core.rows.Rows;
import robustmix.fit.Baseline;
import robustmix.fit.CellShares;
import robustmix.fit.Data;
import robustmix.fit.Fit;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.OutlierRule;
import robustmix.spark.CachedRows;

/** A fit with the counts that its summary is to show, and the same rows as a baseline. */
record Counted(Fit fit, Baseline baseline) {
  /** Another pass is needed where a share is flagged, or rows have weights. */
  static Counted of(
      MixtureParams<?> stage,
      boolean weighted,
      String weightType,
      ModelValues values,
      Fit fit,
      CachedRows cached,
      Data data) {
    double share = stage.getOutlierShare();
    OutlierRule.Choice rule = Outputs.rule(stage);
    Function<Rows, Fit> again =
        rows ->
            fit.with(
                ClusterCounts.of(rows, values.scorer(rule, stage.getFlagBrokenRelations(), share)),
                rows.unit());
    Fit even = weighted || share > 0 ? again.apply(Reweighted.evenly(cached.rows())) : fit;
    Fit shown =
        !weighted || weightType.equals("sampling")
            ? even
            : share > 0 ? again.apply(cached.rows()) : fit;
    return new Counted(
        shown,
        Baseline.of(
            even.sizes(),
            even.outliers(),
            Baseline.rule(rule, share),
            fit,
            CellShares.of(cached.missingShares(), data)));
  }
}
