package robustmix.fit.stored;

import robustmix.fit.Baseline;
import robustmix.fit.ModelValues;
import robustmix.fit.Scoring;
import robustmix.model.feature.UserCluster;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.mixture.Strangeness;
import robustmix.model.shape.Shape;

/**
 * The file in a saved model that holds all that scoring needs, and is read without Spark.
 *
 * @param bulk of the outlier score, which it would take Spark's LAPACK to work out again
 */
public record ScorerFile(Scoring scoring, Component bulk) {
  public static final String NAME = "scorer.bin";

  public static byte[] write(Scoring scoring) {
    ModelValues values = scoring.values();
    return FieldBytes.write(
        new Fields()
            .put("model", ModelFields.write(values.with((Baseline) null, null)))
            .put(
                "bulk",
                ClusterFields.USERS.write(
                    Strangeness.bulk(values.clustering().merged().mixture()), new Fields()))
            .put("columns", scoring.columns())
            .put("featuresCol", scoring.vector())
            .put("missingValues", scoring.missing())
            .put("marginalizes", scoring.marginalizes())
            .put("byTrimming", scoring.rule().byTrimming())
            .put("outlierLevel", scoring.rule().level())
            .put("flagBrokenRelations", scoring.byRelations())
            .put("outlierShare", scoring.share()));
  }

  public static ScorerFile read(byte[] bytes) {
    Fields saved = FieldBytes.read(bytes);
    UserCluster bulk = ClusterFields.USERS.read(saved.child("bulk"));
    return new ScorerFile(
        new Scoring(
            ModelFields.read(saved.child("model")),
            saved.list("columns", String.class),
            saved.text("featuresCol"),
            saved.point("missingValues"),
            saved.flag("marginalizes", false),
            new OutlierRule.Choice(saved.flag("byTrimming", false), saved.number("outlierLevel")),
            saved.flag("flagBrokenRelations", false),
            saved.number("outlierShare")),
        new Component(1, bulk.mean(), Shape.ifDefinite(bulk.covariance()).orElseThrow()));
  }
}
