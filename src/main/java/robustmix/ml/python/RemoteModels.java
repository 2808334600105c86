package robustmix.ml.python;

import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.ml.saving.StageReader;
import robustmix.spark.values.GivenValues;

/**
 * Makes the models that a {@link Question} describes and no params could: one from given values, an
 * update, or a fit from an initial model. Spark Connect gives a client a model only from an
 * estimator. Not part of the public API.
 */
@Private
public final class RemoteModels extends Estimator<RobustMixtureModel> {
  private static final long serialVersionUID = 1;

  private static final Map<String, Function<String, MixtureEstimator<?>>> ESTIMATORS =
      Map.of(
          "RobustGaussianMixture", RobustGaussianMixture::new,
          "AdaptiveMixture", AdaptiveMixture::new,
          "MedianMixture", MedianMixture::new,
          "TrimmedGaussianMixture", TrimmedGaussianMixture::new,
          "TClust", TClust::new);

  private final String uid;

  public RemoteModels() {
    this(Identifiable.randomUID("RemoteModels"));
  }

  public RemoteModels(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public RobustMixtureModel fit(Dataset<?> dataset) {
    Question question = Question.in(dataset).orElseThrow();
    if (question.get("name").asText().equals("of")) {
      return new RobustMixtureModel(
          uid,
          GivenValues.of(
              Wire.doubles(question.get("weights")),
              Wire.items(question.get("means")).map(Wire::vector).toArray(Vector[]::new),
              Wire.items(question.get("covariances")).map(Wire::matrix).toArray(Matrix[]::new),
              question.get("family").asText(),
              question.get("degreesOfFreedom").asDouble()));
    }
    RobustMixtureModel lent = LentModels.take(question.get("ticket").asText());
    if (question.get("name").asText().equals("update")) {
      return lent.update(question.data());
    }
    MixtureEstimator<?> estimator =
        Optional.ofNullable(ESTIMATORS.get(question.get("name").asText()))
            .orElseThrow(question::unknown)
            .apply(uid);
    StageReader.restore(question.get("params"), estimator, estimator::set);
    return estimator.setInitialModel(lent).fit(question.data());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return schema;
  }

  @Override
  public Estimator<RobustMixtureModel> copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
