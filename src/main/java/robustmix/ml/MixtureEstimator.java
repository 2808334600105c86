package robustmix.ml;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import robustmix.core.category.Categories;
import robustmix.error.BadInputException;
import robustmix.fit.ClusterOrder;
import robustmix.fit.Data;
import robustmix.fit.InitialModel;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.ml.saving.StageWriter;
import robustmix.model.feature.FeatureMap;
import robustmix.search.TrimmingCurves;
import robustmix.search.grow.SizeLine;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.LevelColumns;
import robustmix.spark.SparkFrame;
import robustmix.spark.Supervisor;

/**
 * What the estimators share: their common params, and the way from a DataFrame to a model. Not for
 * subclassing outside this package.
 *
 * @param <E> the estimator itself, which setters return
 */
public abstract class MixtureEstimator<E extends MixtureEstimator<E>>
    extends Estimator<RobustMixtureModel> implements MixtureParams<E>, MLWritable {
  private static final long serialVersionUID = 1L;

  /** Unless it is set. */
  static final int SAMPLE_SIZE = 10_000;

  private final String uid;

  MixtureEstimator(String uid, boolean trims, int starts) {
    this.uid = uid;
    Outputs.setDefaults(this, trims);
    FitParams.setDefaults(this, 2);
    setDefault(kCandidates(), new int[0]);
    setDefault(criterion(), "bic");
    setDefault(clusterOrder(), ClusterOrder.SIZE);
    setDefault(numStarts(), starts);
    setDefault(sampleSize(), SAMPLE_SIZE);
  }

  /** With its defaults, by its {@link #methodName}; the adaptive one for any other name. */
  static MixtureEstimator<?> of(String method) {
    return switch (method) {
      case "robust" -> new RobustGaussianMixture();
      case "median" -> new MedianMixture();
      case "trimmed" -> new TrimmedGaussianMixture();
      case "tclust" -> new TClust();
      default -> new AdaptiveMixture();
    };
  }

  /** The method and its search under the present params, for so many features and rows. */
  abstract Plan plan(int dimension, double rows);

  /** The maxK of the estimators that have one. */
  int mostClusters() {
    return 0;
  }

  /** Their minClusterSize. */
  double leastClusterSize() {
    return 0;
  }

  /** Before any categories are known. */
  Features features(StructType schema) {
    return Features.of(schema, getFeaturesCol(), List.of(getInputCols()))
        .without(getMissingValues())
        .with(Categories.NONE);
  }

  LevelColumns.Found categories(Frame frame, Features features) {
    return LevelColumns.Found.NONE;
  }

  /** Picks the numeric columns that are no part of the ellipse. */
  FeatureMap.Chooser columns(Settings settings, Features features) {
    return FeatureMap.Chooser.NONE;
  }

  /** For a table that has nothing else. */
  Plan planForCategories() {
    return plan(1, 1);
  }

  boolean fitsIncompleteRows() {
    return false;
  }

  /** For a method that fits complete rows only: what stands in for it where those are too few. */
  Optional<Plan> planForIncompleteRows() {
    return Optional.empty();
  }

  /** Whether the covariances are full matrices however many features there are. */
  boolean isAlwaysDense() {
    return true;
  }

  /** For the methods whose models can be updated: the form of their covariances, by its name. */
  Optional<String> updatedAs() {
    return Optional.empty();
  }

  /** Whether rows that belong to no cluster have no say in any. */
  boolean hasNoise() {
    return true;
  }

  /** The method's name, as on the command line. */
  abstract String methodName();

  List<TrimmingCurves.Entry> curves(Data data, Settings settings) {
    return List.of();
  }

  @Override
  public final String uid() {
    return uid;
  }

  /** A numeric column of weights, of the {@link #weightType()}; none by default. */
  public final Param<String> weightCol() {
    return FitParams.weightCol(this);
  }

  /**
   * "copies" (default), by which a row counts that many times; or "sampling", by which a weight
   * says whom its row stands for, and adds no evidence.
   */
  public final Param<String> weightType() {
    return FitParams.weightType(this);
  }

  /** The number of clusters; 2 by default, and 1 is allowed. */
  public final IntParam k() {
    return FitParams.k(this);
  }

  /** Values of k to choose among, in place of {@link #k()}; none by default. */
  public final IntArrayParam kCandidates() {
    String allowed = "each from 1 to " + Limits.MAX_CLUSTERS;
    return new IntArrayParam(
        this,
        "kCandidates",
        "values of k to choose among; empty to use k (" + allowed + ")",
        new Declare.Check<int[]>(
            "kCandidates",
            allowed,
            ks -> Arrays.stream(ks).allMatch(k -> k >= 1 && k <= Limits.MAX_CLUSTERS)));
  }

  /** What chooses among the candidates: "bic" (default) or "icl". */
  public final Param<String> criterion() {
    return Declare.choice(this, "criterion", "what chooses among kCandidates", "bic", "icl");
  }

  /** The most iterations on all rows; 200 by default. */
  public final IntParam maxIter() {
    return FitParams.maxIter(this);
  }

  /**
   * The change below which iterations stop; 1e-6 by default, and 0 runs exactly {@code maxIter}.
   */
  public final DoubleParam tol() {
    return FitParams.tol(this);
  }

  /** The seed of the sample and the starts; 1 by default. */
  public final LongParam seed() {
    return FitParams.seed(this);
  }

  /** The number of starts tried on the sample. Unless it is set, wide data gets fewer. */
  public final IntParam numStarts() {
    return Declare.atLeast(
        this,
        "numStarts",
        "number of starts tried on the sample; unless set, fewer for many features or clusters",
        1);
  }

  /**
   * The rows searched for a start: 10,000 by default, fewer if they are wide, and at least 1,000.
   */
  public final IntParam sampleSize() {
    return Declare.between(
        this,
        "sampleSize",
        "rows brought to the driver to search for a start; data no larger is fitted there",
        1,
        1_000_000);
  }

  /** The depth of the tree that merges the statistics of many partitions; 2 by default. */
  public final IntParam aggregationDepth() {
    return FitParams.aggregationDepth(this);
  }

  /** A model to start from, in place of the search; none by default. */
  public final Param<RobustMixtureModel> initialModel() {
    return Declare.of(
        RobustMixtureModel.class,
        this,
        "a model to start from, in place of the search",
        new Declare.Check<RobustMixtureModel>("initialModel", "a model", model -> true));
  }

  /**
   * How the clusters are numbered: by "size" (default), as in the "initial" model, or by the rising
   * means of a named feature.
   */
  public final Param<String> clusterOrder() {
    return Declare.text(
        this,
        "clusterOrder",
        "how the clusters are numbered: by size, as in the initial model, or by the rising means of"
            + " a feature (size, initial, or a feature's name)");
  }

  public String getClusterOrder() {
    return getOrDefault(clusterOrder());
  }

  public E setClusterOrder(String value) {
    return assign(clusterOrder(), value);
  }

  public String getWeightCol() {
    return getOrDefault(weightCol());
  }

  public String getWeightType() {
    return getOrDefault(weightType());
  }

  public int getK() {
    return (Integer) getOrDefault(k());
  }

  public int[] getKCandidates() {
    return getOrDefault(kCandidates()).clone();
  }

  public String getCriterion() {
    return getOrDefault(criterion());
  }

  public int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  public double getTol() {
    return (Double) getOrDefault(tol());
  }

  public long getSeed() {
    return ((Number) getOrDefault(seed())).longValue();
  }

  public int getNumStarts() {
    return (Integer) getOrDefault(numStarts());
  }

  public int getSampleSize() {
    return (Integer) getOrDefault(sampleSize());
  }

  public int getAggregationDepth() {
    return (Integer) getOrDefault(aggregationDepth());
  }

  /** Throws {@link java.util.NoSuchElementException} if none is set. */
  public RobustMixtureModel getInitialModel() {
    return getOrDefault(initialModel());
  }

  public E setWeightCol(String value) {
    return assign(weightCol(), value);
  }

  public E setWeightType(String value) {
    return assign(weightType(), value);
  }

  public E setK(int value) {
    return assign(k(), value);
  }

  public E setKCandidates(int... values) {
    return assign(kCandidates(), values.clone());
  }

  public E setCriterion(String value) {
    return assign(criterion(), value);
  }

  public E setMaxIter(int value) {
    return assign(maxIter(), value);
  }

  public E setTol(double value) {
    return assign(tol(), value);
  }

  public E setSeed(long value) {
    return assign(seed(), value);
  }

  public E setNumStarts(int value) {
    return assign(numStarts(), value);
  }

  public E setSampleSize(int value) {
    return assign(sampleSize(), value);
  }

  public E setAggregationDepth(int value) {
    return assign(aggregationDepth(), value);
  }

  public E setInitialModel(RobustMixtureModel value) {
    return assign(initialModel(), value);
  }

  @SuppressWarnings("unchecked")
  final <T> E assign(Param<T> param, T value) {
    set(param, value);
    return (E) this;
  }

  @Override
  public RobustMixtureModel fit(Dataset<?> dataset) {
    return Supervisor.run(
        dataset.sparkSession(),
        supervisor -> {
          transformSchema(dataset.schema());
          Features features = features(dataset.schema());
          Trained trained = new Training(this, new SparkFrame(dataset, supervisor), features).fit();
          return trained.summarising(model(trained.values(), features), dataset).setParent(this);
        });
  }

  /** Matched to some features. */
  Optional<InitialModel> initial(Features features) {
    return isDefined(initialModel())
        ? Optional.of(
            InitialModel.of(getInitialModel().parameters(), features.names(), Columns::same))
        : Optional.empty();
  }

  Settings settings(Features features) {
    List<Integer> candidates = Arrays.stream(getKCandidates()).sorted().distinct().boxed().toList();
    Optional<InitialModel> initial = initial(features);
    int k = initial.isPresent() ? getInitialModel().getK() : getK();
    if (initial.isPresent() && (!candidates.isEmpty() || (isSet(k()) && getK() != k))) {
      throw new BadInputException(
          "initialModel has %d clusters, so k must be %d or unset, and kCandidates empty.", k, k);
    }
    int most = mostClusters();
    if (most > 0 && (isSet(k()) || !candidates.isEmpty() || initial.isPresent())) {
      throw new BadInputException(
          "maxK is %d, so k is chosen. Leave out k, kCandidates and initialModel, or set maxK to"
              + " 0.",
          most);
    }
    return new Settings(
        most > 0 ? Settings.upTo(most) : candidates.isEmpty() ? List.of(k) : candidates,
        most,
        new SizeLine(leastClusterSize()),
        getCriterion().equals("icl"),
        getMaxIter(),
        getTol(),
        getSeed(),
        isSet(numStarts()) ? Optional.of(getNumStarts()) : Optional.empty(),
        initial,
        Outputs.rule(this),
        new ClusterOrder(getClusterOrder()));
  }

  void check(InitialModel initial, int dimension, Features features) {
    int width = features.categories().width(dimension);
    if (getInitialModel().numFeatures() != width) {
      throw new BadInputException(
          "initialModel has %d features, but \"%s\" has %d.",
          getInitialModel().numFeatures(), features.column(), width);
    }
    for (int f = 0; f < width; f++) {
      if (initial.isCategorical(f) != features.categories().at(f).isPresent()) {
        throw new BadInputException(
            "\"%s\" is categorical either in initialModel or in this fit, but must be in both or"
                + " neither. Categories need AdaptiveMixture.",
            features.name(f));
      }
    }
  }

  private RobustMixtureModel model(ModelValues values, Features features) {
    MixtureEstimator<?> origin = copy(ParamMap.empty());
    origin.clear(origin.initialModel());
    RobustMixtureModel model =
        copyValues(new RobustMixtureModel(uid, values, origin), ParamMap.empty()).withOwnK();
    return !values.categories().isEmpty() && features.layout() == Features.Layout.COLUMNS
        ? model.setInputCols(features.names().toArray(String[]::new))
        : model;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Outputs.rule(this).check(this instanceof TrimmingEstimator);
    if (!getWeightCol().isEmpty()) {
      Columns.numeric(schema, getWeightCol(), "weightCol");
    }
    List<Integer> candidates = settings(features(schema)).candidates();
    return Outputs.schema(this, schema, candidates.size() == 1 ? candidates.get(0) : 0);
  }

  @Override
  public E copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this);
  }
}
