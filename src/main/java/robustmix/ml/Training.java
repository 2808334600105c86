package robustmix.ml;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import robustmix.error.Words;
import robustmix.fit.Data;
import robustmix.fit.Fit;
import robustmix.fit.Fitter;
import robustmix.fit.InitialModel;
import robustmix.fit.Limits;
import robustmix.fit.Memory;
import robustmix.fit.ModelValues;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.fit.ShareCut;
import robustmix.model.mixture.Mixture;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.Invalid;
import robustmix.spark.LevelColumns;

/** One fit, from the rows of a frame to a model's values. */
final class Training {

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
  private final Frame frame;
  private final Settings settings;
  private final LevelColumns.Found survey;
  private final Features features;
  private final Limits.Size size;
  private final List<String> warnings = new ArrayList<>();

  /** The features are the estimator's, before any categories are known. */
  Training(MixtureEstimator<?> estimator, Frame frame, Features plain) {
    this.estimator = estimator;
    this.frame = frame;
    this.settings = estimator.settings(plain);
    this.size = new Limits.Size(Collections.max(settings.candidates()), estimator.isAlwaysDense());
    size.check(plain.names().size());
    this.survey = estimator.categories(frame, plain);
    this.features = plain.with(survey.categories());
  }

  Trained fit() {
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
    return frame.cache(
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
  private Trained fit(CachedRows cached, Optional<Plan> standIn, String advice) {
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
            Trained.progress(frame, cached));
    Fitter first = fitters.first();
    if (settings.mayTakeLong(cached.rows())) {
      frame.stayCancellable(cached);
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
    Counted counted =
        Counted.of(
            estimator,
            !estimator.getWeightCol().isEmpty(),
            estimator.getWeightType(),
            values,
            fit,
            cached,
            data);
    Mixture mixture = fit.clustering().mixture();
    double shaping =
        Math.max(1, (estimator.hasNoise() ? fit.sizes().minus(fit.outliers()) : fit.sizes()).sum());
    Memory memory =
        estimator
            .updatedAs()
            .map(form -> Memory.of(mixture, shaping, fit.floor(), form, estimator.hasNoise()))
            .orElse(null);
    return new Trained(
        values.with(counted.baseline(), memory),
        counted.fit(),
        warnings,
        cached,
        estimator.curves(data, settings));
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
