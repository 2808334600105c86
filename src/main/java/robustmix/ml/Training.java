package robustmix.ml;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import robustmix.core.rows.Reweighted;
import robustmix.core.rows.Rows;
import robustmix.error.Words;
import robustmix.fit.Baseline;
import robustmix.fit.CellShares;
import robustmix.fit.Data;
import robustmix.fit.Fit;
import robustmix.fit.Fitter;
import robustmix.fit.InitialModel;
import robustmix.fit.Limits;
import robustmix.fit.Memory;
import robustmix.fit.ModelValues;
import robustmix.fit.Plan;
import robustmix.fit.Progress;
import robustmix.fit.Settings;
import robustmix.fit.ShareCut;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.Mixture;
import robustmix.search.TrimmingCurves;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.Invalid;
import robustmix.spark.LevelColumns;
import robustmix.spark.Supervisor;

/** One fit, from a DataFrame to a model with its summary. */
final class Training {
  /** Progress at INFO and warnings at WARN. */
  private static final Logger LOG = LoggerFactory.getLogger(MixtureEstimator.class);

  /**
   * Complete rows that are the lesser part can stand for the others if they are so many times the k
   * (p + 1) that a fit needs...
   */
  private static final int AMPLE = 10;

  /** ...and this share of all. Fewer are seldom a fair sample. */
  private static final double FAIR_SHARE = 0.1;

  private static final String SCORES_ONLY =
      " This method fits complete rows only, and then scores the others on the cells that they"
          + " have. AdaptiveMixture fits them too.";
  private static final String TOO_FEW =
      " So few rows are complete that many of the others may be flagged wrongly.";
  private static final String COULD_MARGINALIZE =
      " With handleInvalid \"marginalize\" (--handle-invalid marginalize) they are scored on the"
          + " cells that they have, and AdaptiveMixture (--method adaptive) fits them too.";

  private final MixtureEstimator<?> estimator;
  private final Dataset<?> dataset;
  private final Supervisor supervisor;
  private final Settings settings;
  private final LevelColumns.Found survey;
  private final Features features;
  private final Limits.Size size;
  private final List<String> warnings = new ArrayList<>();

  Training(MixtureEstimator<?> estimator, Dataset<?> dataset, Supervisor supervisor) {
    estimator.transformSchema(dataset.schema());
    this.estimator = estimator;
    this.dataset = dataset;
    this.supervisor = supervisor;
    Features plain = estimator.features(dataset.schema());
    this.settings = estimator.settings(plain);
    this.size = new Limits.Size(Collections.max(settings.candidates()), estimator.isAlwaysDense());
    size.check(plain.names().size());
    this.survey = estimator.categories(dataset, plain);
    this.features = plain.with(survey.categories());
  }

  RobustMixtureModel fit() {
    Invalid invalid = Outputs.invalid(estimator);
    if (invalid != Invalid.MARGINALIZE || estimator.fitsIncompleteRows()) {
      try (CachedRows cached = read(invalid)) {
        return fit(
            cached, Optional.empty(), invalid == Invalid.MARGINALIZE ? "" : COULD_MARGINALIZE);
      }
    }
    Optional<Plan> standIn = estimator.planForIncompleteRows();
    try (CachedRows complete = read(Invalid.KEEP)) {
      if (!areTooFew(complete) || standIn.isEmpty()) {
        return fit(complete, Optional.empty(), SCORES_ONLY + (areTooFew(complete) ? TOO_FEW : ""));
      }
    }
    try (CachedRows all = read(Invalid.MARGINALIZE)) {
      if (all.incomplete() == 0) {
        return fit(all, Optional.empty(), "");
      }
      warnings.add(
          "Only "
              + (all.valid() - all.incomplete())
              + " of "
              + all.valid()
              + " rows are complete, too few for S-estimates. All rows were fitted on the cells"
              + " that they have, by Gaussian clusters and a noise component. For skewed columns,"
              + " use AdaptiveMixture (--method adaptive).");
      return fit(all, standIn, "");
    }
  }

  private CachedRows read(Invalid invalid) {
    return CachedRows.of(
        dataset,
        features,
        new CachedRows.Options(
            estimator.getWeightCol(), invalid, size, estimator.getAggregationDepth()));
  }

  private boolean areTooFew(CachedRows complete) {
    return areTooFew(complete.valid(), complete.invalid(), size.k(), complete.rows().dimension());
  }

  static boolean areTooFew(long complete, long others, int k, int dimension) {
    double needed = (double) AMPLE * k * (dimension + 1);
    return complete < others && complete < Math.max(needed, FAIR_SHARE * (complete + others));
  }

  /** The advice follows the count of the rows that were left out. */
  private RobustMixtureModel fit(CachedRows cached, Optional<Plan> standIn, String advice) {
    cached.requireRows();
    features.categories().requireUse();
    int dimension = cached.rows().dimension();
    settings.initial().ifPresent(initial -> estimator.check(initial, dimension, features));
    settings.initial().flatMap(InitialModel::warning).ifPresent(warnings::add);
    warnings.addAll(cached.warnings(advice));
    warnings.addAll(survey.notes());
    weigh(cached);
    IntFunction<Plan> plans =
        width -> standIn.orElseGet(() -> estimator.plan(width, cached.rows().count()));

    int sampled =
        estimator.isSet(estimator.sampleSize())
            ? estimator.getSampleSize()
            : Math.min(estimator.getSampleSize(), Limits.affordableSample(dimension));
    Fitters fitters =
        new Fitters(
            estimator,
            settings,
            features,
            dimension,
            plans,
            (dense, columns) -> cached.prepare(sampled, settings.seed(), dense, columns),
            progress(cached));
    Fitter first = fitters.first();
    if (settings.mayTakeLong(cached.rows())) {
      cached.stayCancellable(supervisor);
    }
    Fitter fitter = fitters.settled(first);
    Data data = fitter.data();
    Fit fit = fitter.fit();
    warnings.addAll(fit.warnings());

    ModelValues values =
        ModelValues.of(
            estimator.methodName(), fit, features.names(), features.categories(), features.dates());
    double share = estimator.getOutlierShare();
    if (share > 0) {
      fitter.progress().accept("flagging a share");
      double threshold =
          ShareCut.threshold(
              cached.rows(), values.scorer(Outputs.rule(estimator), false, 0), share);
      values = values.with(new ModelValues.Cut(share, threshold));
    }
    Counted counted = counted(estimator.model(values), fit, cached, data);
    Mixture mixture = fit.clustering().mixture();
    double shaping =
        Math.max(1, (estimator.hasNoise() ? fit.sizes().minus(fit.outliers()) : fit.sizes()).sum());
    RobustMixtureModel model =
        estimator.model(
            values.with(
                counted.baseline,
                estimator
                    .updatedAs()
                    .map(
                        form ->
                            Memory.of(mixture, shaping, fit.floor(), form, estimator.hasNoise()))
                    .orElse(null)));
    if (!features.categories().isEmpty() && features.layout() == Features.Layout.COLUMNS) {
      model.setInputCols(features.names().toArray(String[]::new));
    }
    return summarised(
            model,
            counted.fit,
            List.copyOf(warnings),
            cached,
            estimator.curves(data, settings),
            dataset)
        .setParent(estimator);
  }

  static Consumer<String> progress(CachedRows cached) {
    return stage -> {
      LOG.info(stage);
      cached.announce(stage);
      Progress.report(stage);
    };
  }

  /** A fit with the counts that its summary is to show, and the same rows as a baseline. */
  record Counted(Fit fit, Baseline baseline) {}

  /** Another pass is needed where a share is flagged, or rows have weights. */
  static Counted counted(RobustMixtureModel model, Fit fit, CachedRows cached, Data data) {
    boolean weighted = !model.getWeightCol().isEmpty();
    Function<Rows, Fit> again =
        rows -> fit.with(ClusterCounts.of(rows, model.scorer()), rows.unit());
    Fit even =
        weighted || model.getOutlierShare() > 0
            ? again.apply(Reweighted.evenly(cached.rows()))
            : fit;
    Fit shown =
        !weighted || model.getWeightType().equals("sampling")
            ? even
            : model.getOutlierShare() > 0 ? again.apply(cached.rows()) : fit;
    return new Counted(
        shown,
        Baseline.of(
            even.sizes(),
            even.outliers(),
            Baseline.rule(Outputs.rule(model), model.getOutlierShare()),
            fit,
            CellShares.of(cached.missingShares(), data)));
  }

  /** Logs the warnings and clumps, and gives the model its summary. */
  static RobustMixtureModel summarised(
      RobustMixtureModel model,
      Fit fit,
      List<String> warnings,
      CachedRows cached,
      List<TrimmingCurves.Entry> curves,
      Dataset<?> dataset) {
    warnings.forEach(LOG::warn);
    fit.clumps().forEach(clump -> LOG.warn(clump.description()));
    model.setSummary(
        new RobustMixtureSummary(
            fit,
            warnings,
            cached.valid(),
            cached.incomplete(),
            cached.invalid(),
            curves,
            dataset,
            model.copy(ParamMap.empty())));
    return model;
  }

  /** Takes the weights as their type says, or warns if they look like the other. */
  private void weigh(CachedRows cached) {
    boolean sampling =
        estimator.getWeightType().equals("sampling") && !estimator.getWeightCol().isEmpty();
    if (sampling) {
      cached.takeAsSamplingWeights();
    } else if (!estimator.isSet(estimator.weightType()) && cached.weightsLookLikeSampling()) {
      warnings.add(
          "The weights count as copies, so "
              + Words.count(cached.valid(), "row")
              + " were taken for "
              + Math.round(cached.rows().weight())
              + ". If they are survey or sampling weights, set weightType to \"sampling\""
              + " (--weight-type sampling): as copies they make too many clusters and outliers. If"
              + " they do count copies, set it to \"copies\".");
    }
  }
}
