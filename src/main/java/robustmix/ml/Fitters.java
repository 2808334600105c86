package robustmix.ml;

import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import robustmix.fit.Data;
import robustmix.fit.Fitter;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.model.feature.FeatureMap;
import robustmix.spark.Features;

/**
 * Prepares an estimator's rows, wherever they are, and gives the fitter for them.
 *
 * @param plans by the number of features in the ellipse
 * @param prepare given whether the covariances are full, and what picks the binned columns
 */
record Fitters(
    MixtureEstimator<?> estimator,
    Settings settings,
    Features features,
    int dimension,
    IntFunction<Plan> plans,
    BiFunction<Boolean, FeatureMap.Chooser, Data> prepare,
    Consumer<String> progress) {
  Fitter first() {
    return with(estimator.columns(settings, features));
  }

  /** The first, unless it turns out that no column should be binned. That may take a search. */
  Fitter settled(Fitter first) {
    return first.hasOnlyAPileToCut() ? with(FeatureMap.Chooser.NONE) : first;
  }

  private Fitter with(FeatureMap.Chooser columns) {
    Data data =
        prepare.apply(features.categories().areAll() || plans.apply(dimension).dense(), columns);
    Plan plan =
        data.hasEllipse()
            ? plans.apply(dimension - data.map().binning().columns().size())
            : estimator.planForCategories();
    return new Fitter(plan, data, settings, progress);
  }
}
