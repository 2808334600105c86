package robustmix.ml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Category;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.explain.report.History;
import robustmix.explain.report.Subject;
import robustmix.fit.ModelValues;
import robustmix.fit.NamedRow;
import robustmix.fit.Scoring;
import robustmix.ml.python.Question;
import robustmix.ml.saving.StageReader;
import robustmix.ml.saving.StageWriter;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.mixture.PointScorer;
import robustmix.model.mixture.Surprise;
import robustmix.model.mixture.Trimming;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Invalid;
import robustmix.spark.ResultFunction;
import robustmix.spark.Sealed;
import robustmix.spark.Supervisor;
import robustmix.spark.values.Figures;
import robustmix.spark.values.GivenValues;
import robustmix.spark.values.ModelFormat;
import robustmix.spark.values.Sampler;

/**
 * A fitted mixture, from any of the estimators. Clusters are numbered from 0, by the fit's {@code
 * clusterOrder}. It transforms batch and streaming DataFrames, and scores single vectors without
 * Spark.
 */
@DefaultSerializer(Sealed.ForKryo.class)
@SuppressWarnings("InvalidBlockTag") // Error Prone does not know Javadoc's @hidden on members.
public final class RobustMixtureModel extends Model<RobustMixtureModel>
    // Spark's validators save a stage in a grid only if it is a DefaultParamsWritable.
    implements MixtureParams<RobustMixtureModel>, MLWritable, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final @Nullable ModelValues parameters;

  /** The estimator as it was at the fit; null for given values, or a format before 12. */
  private final @Nullable MixtureEstimator<?> origin;

  /** How the fit went, also where Spark Connect has put the model aside and brought it back. */
  private transient @Nullable History history;

  private transient @Nullable RobustMixtureSummary summary;

  /** For single vectors; made anew when a param changes that it depends on. */
  private transient volatile @Nullable Single single;

  /** Made when it is first needed. */
  private transient volatile @Nullable Surprise scale;

  private record Key(
      OutlierRule.Choice rule, boolean byRelations, double share, String invalid, Point missing) {}

  private record Single(Key key, ResultFunction scorer) {}

  /**
   * An empty model, which can do nothing. Spark Connect registers only classes that have this
   * constructor.
   */
  @Private
  public RobustMixtureModel() {
    this.uid = Identifiable.randomUID("RobustMixtureModel");
    this.parameters = null;
    this.origin = null;
  }

  /**
   * For saving, and for Python.
   *
   * @hidden
   */
  @Private
  public RobustMixtureModel(String uid, ModelValues parameters) {
    this(uid, parameters, null);
  }

  RobustMixtureModel(String uid, ModelValues parameters, @Nullable MixtureEstimator<?> origin) {
    this.origin = origin;
    this.uid = uid;
    this.parameters = parameters;
    Outputs.setDefaults(this, parameters.clustering().trimming() != null);
    FitParams.setDefaults(this, getK());
    setDefault(forgetting(), 0.0);
    setDefault(minClusterSize(), 0.0);
  }

  private Figures figures() {
    return new Figures(parameters().merged());
  }

  /** A Gaussian model from given values. The weights are scaled to add up to 1, and sorted. */
  public static RobustMixtureModel of(double[] weights, Vector[] means, Matrix[] covariances) {
    return of(weights, means, covariances, "gaussian", 0);
  }

  /** The same for any family; the degrees of freedom matter to "student" alone. */
  public static RobustMixtureModel of(
      double[] weights,
      Vector[] means,
      Matrix[] covariances,
      String family,
      double degreesOfFreedom) {
    return new RobustMixtureModel(
        Identifiable.randomUID("RobustMixtureModel"),
        GivenValues.of(weights, means, covariances, family, degreesOfFreedom));
  }

  @Override
  public String uid() {
    return uid;
  }

  /**
   * For saving, and for Python.
   *
   * @hidden
   */
  @Private
  public ModelValues parameters() {
    if (parameters == null) {
      throw new IllegalStateException(
          "This model is empty. Fit one, load one, or call RobustMixtureModel.of.");
    }
    return parameters;
  }

  /**
   * For saving.
   *
   * @hidden
   */
  @Private
  public @Nullable MixtureEstimator<?> origin() {
    return origin;
  }

  /** Always {@link #getK()}, also where the estimator chose it. */
  public IntParam k() {
    return FitParams.k(this);
  }

  /** As in the fit; {@link #update} and {@link #describe} use it. */
  public LongParam seed() {
    return FitParams.seed(this);
  }

  /** As in the fit; only {@link #update} uses it. */
  public IntParam maxIter() {
    return FitParams.maxIter(this);
  }

  /** As in the fit; only {@link #update} uses it. */
  public DoubleParam tol() {
    return FitParams.tol(this);
  }

  /** As in the fit; {@link #update} and {@link #describe} use it. */
  public Param<String> weightCol() {
    return FitParams.weightCol(this);
  }

  /** As in the fit; {@link #update}, {@link #drift} and {@link #describe} use it. */
  public IntParam aggregationDepth() {
    return FitParams.aggregationDepth(this);
  }

  /** As in the fit; {@link #update} and {@link #describe} use it. */
  public Param<String> weightType() {
    return FitParams.weightType(this);
  }

  public String getWeightType() {
    return getOrDefault(weightType());
  }

  public long getSeed() {
    return ((Number) getOrDefault(seed())).longValue();
  }

  public int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  public double getTol() {
    return (Double) getOrDefault(tol());
  }

  public String getWeightCol() {
    return getOrDefault(weightCol());
  }

  public int getAggregationDepth() {
    return (Integer) getOrDefault(aggregationDepth());
  }

  /** With the categoricalCols that joined them, also where an estimator's params were copied in. */
  @Override
  public String[] getInputCols() {
    String[] given = MixtureParams.super.getInputCols();
    if (parameters == null || given.length == 0 || given.length >= parameters.names().size()) {
      return given;
    }
    List<String> names = parameters.names();
    boolean joined =
        IntStream.range(0, names.size())
            .allMatch(
                f ->
                    f < given.length
                        ? Columns.same(given[f], names.get(f))
                        : parameters().categories().at(f).isPresent());
    return joined ? names.toArray(String[]::new) : given;
  }

  /** Undoes any k that came with an estimator's params. */
  RobustMixtureModel withOwnK() {
    setDefault(k(), getK());
    return (RobustMixtureModel) (isSet(k()) ? set(k(), getK()) : this);
  }

  /** The number of clusters, empty ones included. */
  public int getK() {
    return parameters().clustering().unions().k();
  }

  /** Above {@link #getK()} if clusters are unions; see {@link #piecesDF()}. */
  public int numPieces() {
    return parameters().clusters().size();
  }

  /** The categorical ones too. */
  public int numFeatures() {
    return parameters().width();
  }

  /** The names that the features column gave its features; none if it gave none. */
  public String[] featureNames() {
    return parameters().names().toArray(String[]::new);
  }

  /**
   * The positions of the features that distances use: all but categorical, constant and collinear
   * ones.
   */
  public int[] independentFeatures() {
    return figures().independentFeatures();
  }

  /** The positions of the features that are categories; see {@link #categoriesDF()}. */
  public int[] categoricalFeatures() {
    return parameters().categories().columns().stream().mapToInt(Category::position).toArray();
  }

  /**
   * "robust", "median", "trimmed", "tclust", "adaptive", or "given" for a model made from values.
   */
  public String method() {
    return parameters().method();
  }

  /** "gaussian", "student" or "laplace". */
  public String family() {
    return parameters().clustering().mixture().family().name();
  }

  /** Of Student clusters; infinite for the other families. */
  public double degreesOfFreedom() {
    return parameters().clustering().mixture().family().freedom();
  }

  public double[] weights() {
    return parameters().clustering().merged().mixture().weights().toArray();
  }

  /** Of the numeric features, as are the covariances, variances, loadings and transformations. */
  public Vector[] means() {
    return figures().means();
  }

  /**
   * As estimated: for a trimming method, those of the kept rows. Singular if features are
   * collinear. For a {@link #shape()} other than "full" they are made on demand, at 8 p² bytes
   * each.
   */
  public Matrix[] covariances() {
    return figures().covariances();
  }

  /** How the covariances are kept: "full", "diagonal" or "lowRank". */
  public String shape() {
    return figures().shape();
  }

  /** The diagonals of the covariances. */
  public Vector[] variances() {
    return figures().variances();
  }

  /**
   * For each cluster, the p × rank matrix W whose product W Wᵀ is its covariance off the diagonal.
   * There are none if the {@link #shape()} is "full".
   */
  public Matrix[] loadings() {
    return figures().loadings();
  }

  /**
   * For each feature, its transformation in words, such as "on a log scale"; empty if it has none.
   */
  public String[] transformations() {
    return figures().transformations();
  }

  /**
   * For each feature, the Box-Cox power of its transformation: 0 for a logarithm, and 1 for none.
   */
  public double[] powers() {
    return figures().powers();
  }

  /**
   * A row on the scale on which the clusters are elliptical: its {@link #independentFeatures()},
   * transformed.
   */
  public Vector toTransformed(Vector features) {
    return figures().toTransformed(features);
  }

  /** From that scale back to the independent features in the user's units. */
  public Vector fromTransformed(Vector transformed) {
    return figures().fromTransformed(transformed);
  }

  /** On the scale of {@link #toTransformed}. */
  public Vector[] transformedMeans() {
    return figures().transformedMeans();
  }

  /** On the scale of {@link #toTransformed}. */
  public Matrix[] transformedCovariances() {
    return figures().transformedCovariances();
  }

  /** The outlier score above which {@code outlierShare} flags a row; infinite if that is 0. */
  public double outlierThreshold() {
    return getOutlierShare() > 0
        ? parameters().threshold(getOutlierShare())
        : Double.POSITIVE_INFINITY;
  }

  /**
   * For each cluster, the Mahalanobis distance of its ellipsoid at the outlier level; 0 if empty.
   */
  public double[] outlierRadii() {
    Point squared =
        new OutlierRule.Choice(false, getOutlierLevel())
            .of(parameters().clustering().merged())
            .squaredRadii();
    return squared.map(value -> Math.sqrt(Math.max(0, value))).toArray();
  }

  /** The score of the least likely kept row; negative infinity if the method does not trim. */
  public double trimmingThreshold() {
    Trimming trimming = parameters().clustering().trimming();
    return trimming == null ? Double.NEGATIVE_INFINITY : trimming.threshold();
  }

  /**
   * One row for each cluster: {@code cluster}, {@code weight}, {@code mean}, {@code covariance}.
   * Beyond 512 features the last is null; see {@link #loadings()}.
   */
  public Dataset<Row> componentsDF() {
    return figures().componentsDF();
  }

  /**
   * One row for each elliptical piece: {@code piece}, its {@code cluster}, {@code weight}, {@code
   * mean} and {@code covariance}. An elliptical cluster is one piece.
   */
  public Dataset<Row> piecesDF() {
    return new Figures(parameters().widened()).piecesDF();
  }

  /**
   * One row for each cluster and each level of each categorical feature: {@code cluster}, {@code
   * feature}, {@code level}, the {@code code} that stands for it in a vector, the cluster's {@code
   * share} of it, and the {@code overall} one. The level and code are null for the rare values,
   * which are pooled.
   */
  public Dataset<Row> categoriesDF() {
    return figures().categoriesDF();
  }

  /** The likeliest cluster, also for an outlier. */
  public int predict(Vector features) {
    return score(features).cluster();
  }

  public Vector predictProbability(Vector features) {
    return Vectors.dense(score(features).probabilities());
  }

  public boolean isOutlier(Vector features) {
    return score(features).outlier();
  }

  /** The least Mahalanobis distance from any cluster, or any piece of one. */
  public double distance(Vector features) {
    return score(features).distance();
  }

  /** The log of the mixture's density. */
  public double logDensity(Vector features) {
    return score(features).logDensity();
  }

  /** For ranking anomalies: larger is stranger. */
  public double outlierScore(Vector features) {
    return single().predict(features.toArray(), ModelScorer.Extras.SCORE).outlierScore();
  }

  /** −log₁₀ of the share of regular rows expected to be as strange; see {@link #surpriseCol}. */
  public double surprise(Vector features) {
    return single().predict(features.toArray(), ModelScorer.Extras.only(scale())).surprise();
  }

  Surprise scale() {
    Surprise own = scale;
    if (own == null) {
      own = parameters().surprise();
      scale = own;
    }
    return own;
  }

  /**
   * What its result columns need, also on the command line.
   *
   * @hidden
   */
  @Private
  public ModelScorer.Extras extras() {
    return new ModelScorer.Extras(
        !getOutlierScoreCol().isEmpty(),
        !getImputedCol().isEmpty(),
        !getContributionsCol().isEmpty(),
        getSurpriseCol().isEmpty() ? null : scale());
  }

  /**
   * For {@link #predict} and its kin, a row by the names of its fields, with levels as a table has
   * them: text, booleans or numbers. A null is a missing cell, and other fields are passed over.
   */
  // Overloads of those methods would make the references to them in users' programs ambiguous.
  public Vector toVector(Map<String, ?> row) {
    Scoring scoring = scoring();
    scoring.checkColumns();
    if (scoring.columns().isEmpty()) {
      throw new BadInputException(
          "The model's features have no names. Give the row as a vector, or set inputCols.");
    }
    return Vectors.dense(new NamedRow(scoring, Columns::same).read(row));
  }

  /** The same for a row of a DataFrame. */
  public Vector toVector(Row row) {
    Map<String, Object> fields = new HashMap<>();
    Stream.of(row.schema().fieldNames()).forEach(name -> fields.put(name, row.getAs(name)));
    return toVector(fields);
  }

  private PointScorer.Prediction score(Vector features) {
    return single().predict(features.toArray(), ModelScorer.Extras.NONE).prediction();
  }

  private ResultFunction single() {
    Key key =
        new Key(
            Outputs.rule(this),
            getFlagBrokenRelations(),
            getOutlierShare(),
            getHandleInvalid(),
            Point.of(getMissingValues()));
    Single own = single;
    if (own == null || !own.key.equals(key)) {
      Features described =
          new Features(getFeaturesCol(), Features.Layout.VECTOR, parameters().names())
              .without(getMissingValues())
              .codedBy(parameters().categories());
      own =
          new Single(
              key,
              new ResultFunction(
                  scorer(), described, Outputs.invalid(this), ModelScorer.Extras.NONE));
      single = own;
    }
    return own.scorer;
  }

  /**
   * For saving.
   *
   * @hidden
   */
  @Private
  public Scoring scoring() {
    return new Scoring(
        parameters(),
        getInputCols().length > 0 ? List.of(getInputCols()) : parameters().names(),
        getFeaturesCol(),
        Point.of(getMissingValues()),
        Outputs.invalid(this) == Invalid.MARGINALIZE,
        Outputs.rule(this),
        getFlagBrokenRelations(),
        getOutlierShare());
  }

  ModelScorer scorer() {
    return parameters().scorer(Outputs.rule(this), getFlagBrokenRelations(), getOutlierShare());
  }

  /** For the report and the command line. Not part of the public API. */
  @Private
  public Subject subject() {
    return Subject.of(
        parameters(),
        getFeaturesCol(),
        scorer(),
        Outputs.invalid(this) == Invalid.MARGINALIZE,
        Outputs.rule(this),
        getOutlierShare());
  }

  /**
   * What the clusters are in some rows, and how far to trust them. It takes one pass, and then a
   * few fits of a bounded sample on the driver. It looks for a column that identifies the rows.
   */
  public Description describe(Dataset<?> data) {
    return describe(data, "");
  }

  /** The same, with the anomalies named by this column. */
  public Description describe(Dataset<?> data, String idCol) {
    return Supervisor.run(data.sparkSession(), supervisor -> Description.of(this, data, idCol));
  }

  /** The description of the training data. */
  public Description describe() {
    return describe(summary().predictions());
  }

  /** The HTML page of {@link #describe(Dataset)}. */
  public Report report(Dataset<?> data) {
    return report(data, "");
  }

  /** The same, with the anomalies named by this column. */
  public Report report(Dataset<?> data, String idCol) {
    return describe(data, idCol).report();
  }

  /** The report on the training data. */
  public Report report() {
    return report(summary().predictions());
  }

  /** The share of its earlier rows that {@link #update} forgets: from 0, the default, to 1. */
  public DoubleParam forgetting() {
    return FitParams.forgetting(this);
  }

  /** As in the fit; {@link #update} applies it to the new rows. */
  public DoubleParam minClusterSize() {
    return FitParams.minClusterSize(this);
  }

  public double getForgetting() {
    return (Double) getOrDefault(forgetting());
  }

  public double getMinClusterSize() {
    return (Double) getOrDefault(minClusterSize());
  }

  public RobustMixtureModel setForgetting(double value) {
    return (RobustMixtureModel) set(forgetting(), value);
  }

  public RobustMixtureModel setMinClusterSize(double value) {
    return (RobustMixtureModel) set(minClusterSize(), value);
  }

  public RobustMixtureModel setWeightCol(String value) {
    return (RobustMixtureModel) set(weightCol(), value);
  }

  /**
   * A new model from this one and new rows alone. Clusters keep their numbers, and a new group gets
   * the next. This model is not changed. The summary is of the new rows. For the models of {@link
   * RobustGaussianMixture} and {@link AdaptiveMixture}.
   */
  public RobustMixtureModel update(Dataset<?> data) {
    return Supervisor.run(data.sparkSession(), supervisor -> Updating.of(this, data, supervisor));
  }

  /** How new rows differ from the training rows, which takes one pass. */
  public Drift drift(Dataset<?> data) {
    return data.sparkSession().withActive(() -> Drift.of(this, data));
  }

  /** Whether this model came from a fit; summaries are not saved. */
  public boolean hasSummary() {
    return summary != null;
  }

  public RobustMixtureSummary summary() {
    if (summary == null) {
      throw new IllegalStateException(
          "No training summary is available: the model was loaded or made from values.");
    }
    return summary;
  }

  void setSummary(RobustMixtureSummary value) {
    summary = value;
    history = value.history();
  }

  /**
   * For saving, and for Python.
   *
   * @hidden
   */
  @Private
  public @Nullable History history() {
    return history;
  }

  /**
   * For saving, and for Python.
   *
   * @hidden
   */
  @Private
  public void setHistory(@Nullable History value) {
    history = value;
  }

  /**
   * For Spark Connect's cache. Spark's own estimate would follow the summary to the whole session.
   */
  @Private
  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public long estimatedSize() {
    return SizeEstimator.estimate(parameters());
  }

  /**
   * New rows from the clusters, in the user's units: the features, and the {@code cluster} of each.
   * They depend on the seed, and not on the partitions. A trimming method's clusters are drawn
   * whole.
   */
  public Dataset<Row> sample(SparkSession spark, long rows, long seed) {
    checkColumns();
    return Sampler.of(parameters(), getFeaturesCol(), List.of(getInputCols()), spark, rows, seed);
  }

  /**
   * One {@code SELECT} of a table's columns and, for each row, its cluster, that cluster's
   * probability, the distance, the flag and the surprise. They are null if it lacks a measurement.
   *
   * @param dialect "spark", "duckdb" or "postgresql"
   * @param table such as {@code sales.customers}; each part is quoted, so its case counts
   */
  public String toSql(String dialect, String table) {
    return Exports.sql(this, dialect, table);
  }

  /**
   * An ONNX model with an input for each column, and the same results. It needs {@code
   * org.tribuo:tribuo-util-onnx} on the class path.
   */
  public byte[] toOnnx() {
    return Exports.onnx(this);
  }

  /** Writes {@link #toOnnx()} to a file, in place of any earlier one. */
  public void saveOnnx(String path) throws IOException {
    Exports.save(toOnnx(), path);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return dataset
        .sparkSession()
        .withActive(
            () ->
                Question.in(dataset)
                    .map(question -> question.answer(this))
                    .orElseGet(() -> Outputs.appended(this, dataset)));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Outputs.rule(this).check(parameters().clustering().trimming() != null);
    parameters().threshold(getOutlierShare());
    checkColumns();
    return Outputs.schema(this, schema, getK());
  }

  void checkColumns() {
    scoring().checkColumns();
  }

  /** With the same params, and no summary. */
  RobustMixtureModel with(ModelValues values) {
    return copyValues(new RobustMixtureModel(uid, values, origin), ParamMap.empty())
        .withOwnK()
        .setParent(parent());
  }

  @Override
  public RobustMixtureModel copy(ParamMap extra) {
    RobustMixtureModel copy =
        copyValues(new RobustMixtureModel(uid, parameters(), origin), extra).withOwnK();
    copy.summary = summary;
    copy.history = history;
    copy.scale = scale;
    return copy.setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this);
  }

  public static MLReader<RobustMixtureModel> read() {
    return new StageReader<>(
        RobustMixtureModel.class,
        (metadata, folder, spark) -> {
          ModelValues values = ModelFormat.read(metadata, folder, spark);
          MixtureEstimator<?> origin =
              metadata.has(StageWriter.ORIGIN) ? MixtureEstimator.of(values.method()) : null;
          if (origin != null) {
            StageReader.restore(metadata.get(StageWriter.ORIGIN), origin, origin::set);
          }
          return new RobustMixtureModel(metadata.required("uid").asText(), values, origin);
        });
  }

  public static RobustMixtureModel load(String path) {
    return read().load(path);
  }

  @Override
  public String toString() {
    return "RobustMixtureModel: uid="
        + uid
        + ", method="
        + method()
        + ", k="
        + getK()
        + ", numFeatures="
        + numFeatures();
  }
}
