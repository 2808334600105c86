package robustmix.ml;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.fit.update.Updater;
import robustmix.ml.python.Question;
import robustmix.ml.saving.GroupFormat;
import robustmix.ml.saving.StageReader;
import robustmix.ml.saving.StageWriter;
import robustmix.spark.CachedRows;
import robustmix.spark.Features;
import robustmix.spark.GroupResults;
import robustmix.spark.RawCells;
import robustmix.spark.Supervisor;
import robustmix.spark.groups.GroupTable;
import robustmix.spark.groups.GroupedRows;
import robustmix.spark.groups.Keys;

/**
 * A model for each group, and one of all rows to fall back on. The models are a table that the
 * executors keep, so it needs the Spark session in which it was fitted or loaded.
 */
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know Javadoc's @hidden on members.
public final class PerGroupModel extends Model<PerGroupModel>
    implements MixtureParams<PerGroupModel>,
        PerGroupParams<PerGroupModel>,
        MLWritable,
        DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final @Nullable RobustMixtureModel fallback;
  private final transient @Nullable GroupTable table;

  /**
   * An empty model, which can do nothing. Spark Connect registers only classes that have this
   * constructor.
   */
  @Private
  public PerGroupModel() {
    this.uid = Identifiable.randomUID("PerGroupModel");
    this.fallback = null;
    this.table = null;
  }

  /**
   * It takes the params that it shares with the model of all rows.
   *
   * @hidden
   */
  @Private
  public PerGroupModel(String uid, RobustMixtureModel fallback, GroupTable table) {
    this.uid = uid;
    this.fallback = fallback;
    this.table = table;
    Grouping.setDefaults(this);
    fallback.copyValues(this, ParamMap.empty());
  }

  @Override
  public String uid() {
    return uid;
  }

  /**
   * For saving.
   *
   * @hidden
   */
  @Private
  public GroupTable table() {
    if (table == null) {
      throw new IllegalStateException("This model has no table of groups. Fit one, or load one.");
    }
    return table;
  }

  /**
   * The share of a group's earlier rows that {@link #update} forgets: from 0, the default, to 1.
   */
  public DoubleParam forgetting() {
    return FitParams.forgetting(this);
  }

  /** As in the fit; {@link #update} applies it to each group's new rows. */
  public DoubleParam minClusterSize() {
    return FitParams.minClusterSize(this);
  }

  /** As in the fit; only {@link #update} uses it. */
  public Param<String> weightCol() {
    return FitParams.weightCol(this);
  }

  public double getForgetting() {
    return (Double) getOrDefault(forgetting());
  }

  public double getMinClusterSize() {
    return (Double) getOrDefault(minClusterSize());
  }

  public String getWeightCol() {
    return getOrDefault(weightCol());
  }

  public PerGroupModel setForgetting(double value) {
    return (PerGroupModel) set(forgetting(), value);
  }

  public PerGroupModel setMinClusterSize(double value) {
    return (PerGroupModel) set(minClusterSize(), value);
  }

  public PerGroupModel setWeightCol(String value) {
    return (PerGroupModel) set(weightCol(), value);
  }

  /** Those that it has seen, with or without a model of their own. */
  public long numGroups() {
    return table().groups();
  }

  /** The model of all rows, with this one's params. */
  public RobustMixtureModel fallbackModel() {
    table();
    return withParams(Objects.requireNonNull(fallback).copy(ParamMap.empty()));
  }

  /** Gives a stage the params that they share, also those that have been cleared here. */
  private <T extends Params> T withParams(T stage) {
    Stream.of(params())
        .map(Param::name)
        .filter(stage::hasParam)
        .forEach(name -> stage.clear(stage.getParam(name)));
    return copyValues(stage, ParamMap.empty());
  }

  /**
   * The model that scores a group, by a value for each of {@code groupCols}. It takes a job.
   *
   * @throws IllegalArgumentException if there is no such group
   */
  public RobustMixtureModel model(@Nullable Object @Nullable ... key) {
    List<@Nullable Object> values = Arrays.asList(key == null ? new Object[] {null} : key);
    Row found =
        table()
            .find(values)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "There is no group %s. Its rows would be scored by the fallback model.",
                        values));
    RobustMixtureModel all = fallbackModel();
    return GroupFits.model(found).map(all::with).orElse(all);
  }

  /**
   * One row for each group: its key, {@code rows}, {@code k}, {@code outliers}, whether it takes
   * the {@code fallback}, and its {@code warnings}. They are of the last fit or update that had
   * rows of it. A group that falls back has no k or outliers, and its warning says why.
   */
  public Dataset<Row> groupsDF() {
    Map<String, Column> columns = new LinkedHashMap<>();
    Stream.of("rows", "k", "outliers").forEach(name -> columns.put(name, functions.col(name)));
    columns.put("fallback", functions.col("model").isNull());
    columns.put("warnings", functions.col("warnings"));
    return table().shown(columns);
  }

  /**
   * A new model from this one and new rows alone. A group with a model is updated, any other is
   * fitted if it has enough new rows, and one without new rows stays as it is.
   */
  public PerGroupModel update(Dataset<?> data) {
    return Supervisor.run(data.sparkSession(), supervisor -> updated(data));
  }

  private PerGroupModel updated(Dataset<?> data) {
    CachedRows.requireBatch(data);
    RobustMixtureModel old = fallbackModel();
    Updater.memoryOf(old.parameters());
    Features plain = Outputs.checkedPlainFeatures(old, data.schema());
    MixtureEstimator<?> estimator =
        withParams(Objects.requireNonNull(old.origin()).copy(ParamMap.empty()));
    if (estimator.mostClusters() == 0
        && estimator.getKCandidates().length == 0
        && !estimator.isSet(estimator.k())) {
      estimator.setK(old.getK()); // It may have had that of an initial model.
    }
    try (GroupedRows rows =
        new GroupedRows(data, List.of(getGroupCols()), plain, getWeightCol(), table())) {
      RobustMixtureModel all =
          fallbackModel().setHandleInvalid(Grouping.lenient(old)).update(rows.all());
      GroupTable updated =
          rows.each(
              "updating",
              Grouping.reading(this, plain, old),
              new GroupFits(estimator, old, plain, getMinGroupSize()),
              GroupFits.VALUES);
      return copyValues(
              new PerGroupModel(uid, old.with(all.parameters()), updated), ParamMap.empty())
          .setParent(parent());
    }
  }

  /**
   * How each group's new rows differ from its training rows. One row for each group that has any:
   * its key, {@code rows}, {@code outlierShare}, {@code trainingOutlierShare}, whether it takes the
   * {@code fallback}, and the {@code warnings} of {@link Drift}.
   */
  public Dataset<Row> drift(Dataset<?> data) {
    Drift.requireBatch(data);
    return Supervisor.run(data.sparkSession(), supervisor -> compared(data));
  }

  private Dataset<Row> compared(Dataset<?> data) {
    RobustMixtureModel all = fallbackModel();
    Features plain = Outputs.checkedPlainFeatures(all, data.schema());
    Map<String, Column> columns = new LinkedHashMap<>();
    Stream.of(GroupDrifts.VALUES.fieldNames())
        .forEach(name -> columns.put(name, functions.col(name)));
    try (GroupedRows rows = new GroupedRows(data, List.of(getGroupCols()), plain, "", table())) {
      return rows.each(
              "comparing",
              Grouping.reading(this, plain, all),
              new GroupDrifts(all, plain),
              GroupDrifts.VALUES)
          .shown(columns);
    }
  }

  /**
   * A join, which keeps the order of the rows only while the models are few enough to broadcast.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return dataset
        .sparkSession()
        .withActive(
            () ->
                Question.in(dataset)
                    .map(question -> question.answer(this))
                    .orElseGet(() -> scored(dataset)));
  }

  private Dataset<Row> scored(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    RobustMixtureModel all = fallbackModel();
    Features plain = Outputs.checkedPlainFeatures(all, dataset.schema());
    GroupResults scorer =
        new GroupResults(
            new RawCells(plain, Grouping.reading(this, plain, all).texts()),
            all.parameters(),
            new GroupResults.Options(
                Outputs.rule(this),
                getFlagBrokenRelations(),
                getOutlierShare(),
                Outputs.invalid(this),
                all.extras()));
    String model = Identifiable.randomUID("model");
    String results = Identifiable.randomUID("results");
    Dataset<Row> joined =
        table()
            .joined(
                dataset,
                List.of(getGroupCols()),
                GroupResults.beside(functions.col("model")),
                model);
    Stream<Column> fellBack =
        Stream.of(getFallbackCol())
            .filter(name -> !name.isEmpty())
            .map(functions.col(model).isNull()::as);
    return scorer
        .appendResults(joined, functions.col(model), results)
        .select(
            Stream.concat(
                    Outputs.withResults(Grouping.outputs(all, dataset.schema()), results), fellBack)
                .toArray(Column[]::new))
        .drop(model, results);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    RobustMixtureModel all = fallbackModel();
    all.transformSchema(schema);
    table().keys().meeting(Keys.of(schema, List.of(getGroupCols())));
    return Grouping.schema(this, all, schema);
  }

  /** For Spark Connect's cache; the table is not on the driver. */
  @Private
  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public long estimatedSize() {
    return fallbackModel().estimatedSize();
  }

  @Override
  public PerGroupModel copy(ParamMap extra) {
    return copyValues(new PerGroupModel(uid, fallbackModel(), table()), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this);
  }

  public static MLReader<PerGroupModel> read() {
    return new StageReader<>(
        PerGroupModel.class,
        (metadata, folder, spark) ->
            new PerGroupModel(
                metadata.required("uid").asText(),
                GroupFormat.fallback(folder, spark),
                GroupFormat.table(metadata, folder, spark, GroupFits.VALUES)));
  }

  public static PerGroupModel load(String path) {
    return read().load(path);
  }

  @Override
  public String toString() {
    return "PerGroupModel: uid="
        + uid
        + ", groupCols="
        + List.of(getGroupCols())
        + ", numGroups="
        + numGroups();
  }
}
