package robustmix.ml;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import robustmix.fit.Data;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.fit.update.Updater;
import robustmix.model.feature.Dates;
import robustmix.search.grow.SizeLine;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.LevelColumns;
import robustmix.spark.Supervisor;

/** One update, from a model and a DataFrame to a new model with its summary. */
record Updating(RobustMixtureModel model, Dataset<?> dataset) {
  RobustMixtureModel update(Supervisor supervisor) {
    ModelValues old = model.parameters();
    Updater.memoryOf(old);
    model.checkColumns();
    Features features = features();
    try (CachedRows cached =
        CachedRows.of(
            dataset,
            features,
            new CachedRows.Options(
                model.getWeightCol(),
                Outputs.invalid(model),
                new Limits.Size(model.getK(), !old.clustering().mixture().isCompact()),
                model.getAggregationDepth()))) {
      if (cached.valid() + cached.invalid() == 0) {
        return model.with(old);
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
        cached.stayCancellable(supervisor);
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
                  Training.progress(cached))
              .update();
      ModelValues values =
          ModelValues.of(old.method(), result.fit(), old.names(), features.categories(), Dates.NONE)
              .with(old.treatment());
      ModelValues.Cut cut = old.cut();
      RobustMixtureModel bare = model.with(cut == null ? values : values.with(cut));
      Training.Counted counted = Training.counted(bare, result.fit(), cached, data);
      RobustMixtureModel updated =
          model.with(
              bare.parameters()
                  .with(
                      Objects.requireNonNull(old.baseline())
                          .plus(1 - model.getForgetting(), counted.baseline()),
                      result.memory()));
      return Training.summarised(
          updated,
          counted.fit(),
          Stream.concat(cached.warnings("").stream(), result.fit().warnings().stream()).toList(),
          cached,
          List.of(),
          dataset);
    }
  }

  /** With the levels of the new rows after the model's own. */
  private Features features() {
    Features plain = Outputs.plainFeatures(model, dataset.schema());
    Outputs.features(model, dataset.schema()); // Refuses columns of the wrong kind before any job.
    return plain.with(
        LevelColumns.extended(
            model.parameters().categories(),
            plain,
            dataset,
            model.getWeightCol(),
            model.getAggregationDepth()));
  }
}
