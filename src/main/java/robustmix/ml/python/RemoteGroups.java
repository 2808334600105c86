package robustmix.ml.python;

import org.apache.spark.annotation.Private;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import robustmix.ml.PerGroup;
import robustmix.ml.PerGroupModel;
import robustmix.ml.saving.StageReader;

/** As {@link RemoteModels}, for a fit or an update by groups. Not part of the public API. */
@Private
public final class RemoteGroups extends Estimator<PerGroupModel> {
  private static final long serialVersionUID = 1;

  private final String uid;

  public RemoteGroups() {
    this(Identifiable.randomUID("RemoteGroups"));
  }

  public RemoteGroups(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public PerGroupModel fit(Dataset<?> dataset) {
    Question question = Question.in(dataset).orElseThrow();
    if (question.get("name").asText().equals("update")) {
      return ((PerGroupModel) question.lent()).update(question.data());
    }
    PerGroup stage = new PerGroup(uid);
    StageReader.restore(question.get("groupParams"), stage, stage::set);
    return stage.setEstimator(question.estimator()).fit(question.data());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return schema;
  }

  @Override
  public Estimator<PerGroupModel> copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
