package robustmix.ml.python;

import org.apache.spark.annotation.Private;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import robustmix.ml.PerGroupModel;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.values.GivenValues;

/**
 * Makes the models that a {@link Question} describes and no params could: one from given values, an
 * update, a fit from an initial model, or one group's. Spark Connect gives a client a model only
 * from an estimator. Not part of the public API.
 */
@Private
public final class RemoteModels extends Estimator<RobustMixtureModel> {
  private static final long serialVersionUID = 1;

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
    return switch (question.get("name").asText()) {
      case "update" -> ((RobustMixtureModel) question.lent()).update(question.data());
      case "fit" -> question.estimator().fit(question.data());
      case "model" ->
          ((PerGroupModel) question.lent())
              .model(Wire.JSON.convertValue(question.get("key"), Object[].class));
      case "fallbackModel" -> ((PerGroupModel) question.lent()).fallbackModel();
      default -> throw question.unknown();
    };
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
