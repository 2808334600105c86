package robustmix.ml;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import robustmix.fit.Baseline;
import robustmix.fit.Data;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.fit.update.Updater;
import robustmix.model.feature.Dates;
import robustmix.search.grow.SizeLine;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.LevelColumns;
import robustmix.spark.SparkFrame;
import robustmix.spark.Supervisor;

/**
 * One update, from a model and the rows of a frame to a new model's values.
 *
 * @param plain the model's features there, before their cells are taken to its levels
 */
record Updating(RobustMixtureModel model, Frame frame, Features plain) {
  /** A model with its summary; without any row, a copy. */
  static RobustMixtureModel of(
      RobustMixtureModel model, Dataset<?> dataset, Supervisor supervisor) {
    Updater.memoryOf(model.parameters());
    Features plain = Outputs.checkedPlainFeatures(model, dataset.schema());
    return new Updating(model, new SparkFrame(dataset, supervisor), plain)
        .update()
        .map(trained -> trained.summarising(model.with(trained.values()), dataset))
        .orElseGet(() -> model.with(model.parameters()));
  }

  /** Empty if there are no rows. */
  Optional<Trained> update() {
    ModelValues old = model.parameters();
    // The levels of the new rows follow the model's own.
    Features features =
        plain.with(
            LevelColumns.extended(
                old.categories(), plain, frame, model.getWeightCol(), model.getAggregationDepth()));
    try (CachedRows cached =
        frame.cache(
            features,
            new CachedRows.Options(
                model.getWeightCol(),
                Outputs.invalid(model),
                new Limits.Size(model.getK(), !old.clustering().mixture().isCompact()),
                model.getAggregationDepth()))) {
      if (cached.valid() + cached.invalid() == 0) {
        return Optional.empty();
      }
      cached.requireRows();
      if (old.categories().isEmpty()) {
        features.checkWidth(cached.rows().dimension(), old.width());
      }
      boolean sampling =
          model.getWeightType().equals("sampling") && !model.getWeightCol().isEmpty();
      if (sampling) {
        cached.takeAsSamplingWeights();
      }
      int sampled =
          Math.min(MixtureEstimator.SAMPLE_SIZE, Limits.affordableSample(old.dimension()));
      Data data = cached.prepare(sampled, model.getSeed(), old.map(model.subject().names()::get));
      if (cached.valid() > sampled) {
        frame.stayCancellable(cached);
      }
      Updater.Result result =
          new Updater(
                  old,
                  data,
                  new Updater.Options(
                      model.getForgetting(),
                      new SizeLine(model.getMinClusterSize()),
                      model.getMaxIter(),
                      model.getTol(),
                      model.getSeed(),
                      Outputs.rule(model)),
                  Trained.progress(frame, cached))
              .update();
      ModelValues values =
          ModelValues.of(old.method(), result.fit(), old.names(), features.categories(), Dates.NONE)
              .with(old.treatment());
      ModelValues.Cut cut = old.cut();
      ModelValues bare = cut == null ? values : values.with(cut);
      Counted counted =
          Counted.of(
              model,
              !model.getWeightCol().isEmpty(),
              model.getWeightType(),
              bare,
              result.fit(),
              cached,
              data);
      Baseline baseline =
          Objects.requireNonNull(old.baseline())
              .plus(1 - model.getForgetting(), counted.baseline());
      return Optional.of(
          new Trained(
              bare.with(baseline, result.memory()),
              counted.fit(),
              Stream.concat(cached.warnings("").stream(), result.fit().warnings().stream())
                  .toList(),
              cached,
              List.of()));
    }
  }
}
