package robustmix.ml;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.category.Categories;
import robustmix.fit.Data;
import robustmix.fit.Fit;
import robustmix.fit.Fitter;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.rows.LocalRows;
import robustmix.rows.SplitRows;
import robustmix.rows.Thinning;
import robustmix.spark.Features;

/** An estimator's mathematics without Spark. The summary has no DataFrames. */
public final class InMemory {
  private InMemory() {}

  public static RobustMixtureModel fit(MixtureEstimator<?> estimator, double[][] values) {
    LocalRows rows = LocalRows.of(values).map(row -> row.map(Limits::tamed));
    Settings settings =
        estimator.settings(new Features("features", Features.Layout.VECTOR, List.of()));
    Plan plan = estimator.plan(rows.dimension(), rows.count());
    boolean complete = rows.length() <= estimator.getSampleSize();
    Thinning thinning = Thinning.to(estimator.getSampleSize(), rows, settings.seed());
    Data data =
        Data.prepare(
            new SplitRows(rows),
            complete ? rows : rows.reweighted(i -> thinning.weight(i, 1)),
            complete,
            IntStream.range(0, rows.dimension()).mapToObj(f -> "features[" + f + "]").toList(),
            Categories.NONE,
            plan.dense());
    Fit fit = new Fitter(plan, data, settings, stage -> {}).fit();
    RobustMixtureModel model =
        estimator.model(ModelValues.of(estimator.methodName(), fit, List.of(), Categories.NONE));
    model.setSummary(
        new RobustMixtureSummary(fit, fit.warnings(), rows.length(), 0, 0, List.of(), null, model));
    return model;
  }
}
