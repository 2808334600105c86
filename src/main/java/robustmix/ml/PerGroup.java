package robustmix.ml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.ml.saving.StageReader;
import robustmix.ml.saving.StageWriter;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.Sealed;
import robustmix.spark.Supervisor;
import robustmix.spark.groups.GroupTable;
import robustmix.spark.groups.GroupedRows;

/**
 * Fits one model for each group of rows, so that every machine, store or route is judged against
 * itself. A group that cannot have its own falls back on a model of all rows.
 *
 * <pre>{@code
 * var each = new AdaptiveMixture().setInputCols("temperature", "vibration").setMaxK(4);
 * PerGroupModel model = new PerGroup(each, "machine").fit(data);
 * }</pre>
 */
@DefaultSerializer(Sealed.ForKryo.class)
public final class PerGroup extends Estimator<PerGroupModel>
    implements PerGroupParams<PerGroup>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public PerGroup() {
    this(Identifiable.randomUID("PerGroup"));
  }

  public PerGroup(String uid) {
    this.uid = uid;
    Grouping.setDefaults(this);
  }

  public PerGroup(MixtureEstimator<?> estimator, String... groupCols) {
    this();
    setEstimator(estimator).setGroupCols(groupCols);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** What is fitted to each group, with all its params. */
  @SuppressWarnings("unchecked")
  public Param<MixtureEstimator<?>> estimator() {
    return Declare.of(
        (Class<MixtureEstimator<?>>) (Class<?>) MixtureEstimator.class,
        this,
        "what is fitted to each group, with all its params",
        new Declare.Check<MixtureEstimator<?>>(
            "estimator", "one of robustmix's estimators", any -> true));
  }

  public MixtureEstimator<?> getEstimator() {
    if (!isDefined(estimator())) {
      throw new BadInputException(
          "PerGroup has no estimator. Give it one, such as an AdaptiveMixture.");
    }
    return getOrDefault(estimator());
  }

  public PerGroup setEstimator(MixtureEstimator<?> value) {
    return (PerGroup) set(estimator(), value);
  }

  @Override
  public PerGroupModel fit(Dataset<?> dataset) {
    return Supervisor.run(dataset.sparkSession(), supervisor -> fitted(dataset));
  }

  private PerGroupModel fitted(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    CachedRows.requireBatch(dataset);
    MixtureEstimator<?> each = getEstimator().copy(ParamMap.empty());
    Features plain = each.features(dataset.schema());
    try (GroupedRows rows =
        new GroupedRows(dataset, List.of(getGroupCols()), plain, each.getWeightCol(), null)) {
      RobustMixtureModel fitted =
          each.copy(ParamMap.empty()).setHandleInvalid(Grouping.lenient(each)).fit(rows.all());
      RobustMixtureModel fallback =
          fitted.with(fitted.parameters()).setHandleInvalid(each.getHandleInvalid());
      GroupTable table =
          rows.each(
              "fitting",
              Grouping.reading(this, plain, fallback),
              new GroupFits(each, null, plain, getMinGroupSize()),
              GroupFits.VALUES);
      return copyValues(new PerGroupModel(uid, fallback, table), ParamMap.empty()).setParent(this);
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    getEstimator().transformSchema(schema);
    return Grouping.schema(this, getEstimator(), schema);
  }

  /** The extra params may be its estimator's too, as in a tuning grid. */
  @Override
  public PerGroup copy(ParamMap extra) {
    PerGroup copy = defaultCopy(extra);
    return copy.isDefined(estimator()) ? copy.setEstimator(copy.getEstimator().copy(extra)) : copy;
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this);
  }

  public static MLReader<PerGroup> read() {
    return StageReader.ofParams(PerGroup.class, PerGroup::new);
  }

  public static PerGroup load(String path) {
    return read().load(path);
  }
}
