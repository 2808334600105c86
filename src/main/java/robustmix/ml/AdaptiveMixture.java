package robustmix.ml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.fit.InitialModel;
import robustmix.fit.Limits;
import robustmix.fit.Plan;
import robustmix.fit.Settings;
import robustmix.method.adaptive.AdaptiveMethod;
import robustmix.method.em.EmOptions;
import robustmix.ml.saving.StageReader;
import robustmix.model.feature.ColumnChoice;
import robustmix.model.feature.FeatureMap;
import robustmix.model.mixture.Student;
import robustmix.model.shape.DiagonalForm;
import robustmix.model.shape.FactorForm;
import robustmix.model.shape.Form;
import robustmix.model.shape.NamedForm;
import robustmix.model.shape.Shape;
import robustmix.search.AdaptiveSearch;
import robustmix.search.Search;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Frame;
import robustmix.spark.LevelColumns;
import robustmix.spark.Sealed;

/**
 * Clusters as they come, skewed and heavy-tailed. It chooses a transformation of each column, the
 * tails and the form of the covariances from the data, and leaves gross rows to a noise component.
 *
 * <pre>{@code
 * RobustMixtureModel model = new AdaptiveMixture().setKCandidates(1, 2, 3, 4, 5).fit(data);
 * System.out.println(String.join("; ", model.summary().choices()));
 * }</pre>
 */
@DefaultSerializer(Sealed.ForKryo.class)
public final class AdaptiveMixture extends MixtureEstimator<AdaptiveMixture> {
  private static final long serialVersionUID = 1L;

  /** For each row, that heavy tails must gain: a little noise near Gaussian clusters gains less. */
  private static final double LEAST_GAIN = 0.003;

  /** Above {@link Shape#NARROW} features, full covariances need so many rows for each feature. */
  private static final int DENSE_ROWS = 20;

  private static final int MAX_RANK = 128;

  public AdaptiveMixture() {
    this(Identifiable.randomUID("AdaptiveMixture"));
  }

  public AdaptiveMixture(String uid) {
    super(uid, false, Search.STARTS);
    setDefault(maxK(), 0);
    setDefault(minClusterSize(), 0.0);
    setDefault(family(), "auto");
    setDefault(degreesOfFreedom(), 0.0);
    setDefault(covariance(), "auto");
    setDefault(rank(), 0);
    setDefault(transformation(), "auto");
    setDefault(noise(), true);
    setDefault(clusterShape(), "elliptical");
    setDefault(categoricalCols(), new String[0]);
    setDefault(flagBrokenRelations(), true);
  }

  /** The clusters' law: "auto" (default), "gaussian" or "student". */
  public Param<String> family() {
    return Declare.choice(this, "family", "the law of the clusters", "auto", "gaussian", "student");
  }

  /** Of Student clusters: above 2, or 0, the default, to estimate them. */
  public DoubleParam degreesOfFreedom() {
    return Declare.number(
        this,
        "degreesOfFreedom",
        "degrees of freedom of Student clusters",
        "above 2, or 0 to estimate them",
        value -> {
          if (value != 0) {
            Student.checkFreedom(value);
          }
          return true;
        });
  }

  /**
   * "auto" (default), which blends the forms as far as the rows require and is "lowRank" for wide
   * rows, or one of them by name.
   */
  public Param<String> covariance() {
    return Declare.choice(
        this,
        "covariance",
        "form of the covariances",
        "auto",
        "full",
        "shared",
        "proportional",
        "diagonal",
        "sharedDiagonal",
        "spherical",
        "sharedSpherical",
        "lowRank");
  }

  /**
   * The directions of correlation of "lowRank", which it implies; 0, the default, to choose them.
   */
  public IntParam rank() {
    return Declare.between(
        this,
        "rank",
        "directions of correlation in a lowRank covariance; 0 to choose",
        0,
        MAX_RANK);
  }

  public int getRank() {
    return (Integer) getOrDefault(rank());
  }

  public AdaptiveMixture setRank(int value) {
    return assign(rank(), value);
  }

  /**
   * "auto" (default) learns a transformation of each column, and which are flags, amounts, noise or
   * derived; "none" takes every number for a measurement as it stands.
   */
  public Param<String> transformation() {
    return Declare.choice(
        this, "transformation", "whether skewed columns are transformed", "auto", "none");
  }

  /**
   * "elliptical" (default); or "any", by which a cluster may be a connected union of elliptical
   * pieces, such as a ring or a bent band.
   */
  public Param<String> clusterShape() {
    return Declare.choice(
        this,
        "clusterShape",
        "whether a cluster may be a connected union of elliptical pieces",
        "elliptical",
        "any");
  }

  public String getClusterShape() {
    return getOrDefault(clusterShape());
  }

  public AdaptiveMixture setClusterShape(String value) {
    return assign(clusterShape(), value);
  }

  /** Whether a noise component takes the rows that belong to no cluster; true by default. */
  public BooleanParam noise() {
    return new BooleanParam(
        this, "noise", "leave the rows that belong to no cluster to a noise component");
  }

  /**
   * Features to take as categories, whatever their type: columns, which join {@code inputCols}, or
   * slots of a vector. Text, booleans and what Spark's metadata calls nominal are categories
   * anyway.
   */
  public StringArrayParam categoricalCols() {
    return new StringArrayParam(
        this,
        "categoricalCols",
        "features to take as categories, whatever their type; text, booleans and nominal slots are"
            + " anyway");
  }

  public String[] getCategoricalCols() {
    return Outputs.names(getOrDefault(categoricalCols()));
  }

  public AdaptiveMixture setCategoricalCols(String... values) {
    return assign(categoricalCols(), values.clone());
  }

  /**
   * Without {@code inputCols} and a features column, {@code categoricalCols} are all the features.
   */
  @Override
  Features features(StructType schema) {
    List<String> columns = new ArrayList<>(List.of(getInputCols()));
    if (!columns.isEmpty() || !Columns.has(schema, getFeaturesCol())) {
      Stream.of(getCategoricalCols())
          .filter(name -> columns.stream().noneMatch(other -> Columns.same(name, other)))
          .forEachOrdered(
              name -> columns.add(Columns.find(schema, name, "categoricalCols").name()));
    }
    return Features.of(schema, getFeaturesCol(), columns).without(getMissingValues());
  }

  /**
   * An initial model has chosen already. A form or a shape that the user asks for is of all
   * measurements.
   */
  @Override
  FeatureMap.Chooser columns(Settings settings, Features features) {
    if (getTransformation().equals("none") || getRank() > 0) {
      return FeatureMap.Chooser.NONE;
    }
    ColumnChoice choice =
        new ColumnChoice(getCovariance().equals("auto") && getClusterShape().equals("elliptical"));
    return settings
        .initial()
        .map(model -> model.bins(features.categories()))
        .orElse((sample, subspace, dates) -> choice.of(sample, dates));
  }

  @Override
  LevelColumns.Found categories(Frame frame, Features features) {
    Optional<InitialModel> initial = initial(features);
    // What the schema leaves open is taken as an initial model took it.
    IntStream known =
        IntStream.range(0, features.sources().size())
            .filter(
                f ->
                    features.source(f).isText()
                        || initial
                            .map(model -> model.isCategorical(f))
                            .orElse(features.source(f).unordered()));
    IntStream named =
        Stream.of(getCategoricalCols()).mapToInt(name -> LevelColumns.position(features, name));
    return new LevelColumns(features, IntStream.concat(known, named).boxed().toList())
        .survey(frame, getWeightCol(), getAggregationDepth());
  }

  public String getFamily() {
    return getOrDefault(family());
  }

  public double getDegreesOfFreedom() {
    return (Double) getOrDefault(degreesOfFreedom());
  }

  public String getCovariance() {
    return getOrDefault(covariance());
  }

  public String getTransformation() {
    return getOrDefault(transformation());
  }

  public boolean getNoise() {
    return (Boolean) getOrDefault(noise());
  }

  public AdaptiveMixture setFamily(String value) {
    return assign(family(), value);
  }

  public AdaptiveMixture setDegreesOfFreedom(double value) {
    return assign(degreesOfFreedom(), value);
  }

  public AdaptiveMixture setCovariance(String value) {
    return assign(covariance(), value);
  }

  public AdaptiveMixture setTransformation(String value) {
    return assign(transformation(), value);
  }

  public AdaptiveMixture setNoise(boolean value) {
    return assign(noise(), value);
  }

  /** Empty for the prior. */
  private Optional<Form> form(int dimension, double rows) {
    String name = getCovariance();
    if (getRank() > 0 && !List.of("auto", "lowRank").contains(name)) {
      throw new BadInputException(
          "rank is %d, but covariance is %s. Set covariance to lowRank, or leave rank out.",
          getRank(), name);
    }
    if (getClusterShape().equals("any")
        && (getRank() > 0 || !List.of("auto", "full").contains(name))) {
      throw new BadInputException(
          "clusterShape is any, whose pieces each need a shape of their own. Set covariance to auto"
              + " or full, and leave rank out.");
    }
    if (getRank() >= dimension) {
      throw new BadInputException(
          "rank is %d, but must be below the number of features, %d.", getRank(), dimension);
    }
    boolean wide =
        dimension > Limits.MOST_DENSE_UNASKED
            || (dimension > Shape.NARROW && rows < DENSE_ROWS * dimension);
    if (name.equals("lowRank") || (name.equals("auto") && (wide || getRank() > 0))) {
      return Optional.of(FactorForm.of(getRank()));
    }
    return name.equals("auto")
        ? Optional.empty()
        : Optional.of(
            isAlwaysDense()
                ? Declare.constant(NamedForm.class, name)
                : Declare.constant(DiagonalForm.class, name));
  }

  @Override
  boolean fitsIncompleteRows() {
    return true;
  }

  @Override
  boolean isAlwaysDense() {
    return List.of("full", "shared", "proportional").contains(getCovariance());
  }

  /** Degrees of freedom that are given make the clusters Student. */
  private EmOptions options(Optional<Form> form) {
    Optional<Double> degrees = Optional.of(getDegreesOfFreedom()).filter(value -> value > 0);
    if (degrees.isPresent() && getFamily().equals("gaussian")) {
      throw new BadInputException(
          "degreesOfFreedom is %s, but family is gaussian. Set one of them only.", degrees.get());
    }
    return new EmOptions(
        form,
        getFamily().equals("auto") && degrees.isEmpty()
            ? Optional.empty()
            : Optional.of(!getFamily().equals("gaussian")),
        degrees,
        getNoise(),
        LEAST_GAIN);
  }

  /** Chooses k from 1 up to this, at most 256. Default: 0, to use k or kCandidates. */
  public IntParam maxK() {
    return FitParams.maxK(this);
  }

  /**
   * Rows, or below 1 their share, from which a tight group is a cluster. Default: 0, which follows
   * the sizes of the other clusters.
   */
  public DoubleParam minClusterSize() {
    return FitParams.minClusterSize(this);
  }

  public int getMaxK() {
    return (Integer) getOrDefault(maxK());
  }

  public double getMinClusterSize() {
    return (Double) getOrDefault(minClusterSize());
  }

  public AdaptiveMixture setMaxK(int value) {
    return assign(maxK(), value);
  }

  public AdaptiveMixture setMinClusterSize(double value) {
    return assign(minClusterSize(), value);
  }

  @Override
  int mostClusters() {
    return getMaxK();
  }

  @Override
  double leastClusterSize() {
    return getMinClusterSize();
  }

  @Override
  Plan plan(int dimension, double rows) {
    return plan(options(form(dimension, rows)));
  }

  /** The constant that stands in for the numbers has no tails or shape to choose. */
  @Override
  Plan planForCategories() {
    return plan(
        new EmOptions(
            Optional.of(NamedForm.SHARED), Optional.of(false), Optional.empty(), getNoise(), 0));
  }

  private Plan plan(EmOptions options) {

    return new Plan(
        new AdaptiveMethod(options),
        task -> new AdaptiveSearch(task, options, getTransformation().equals("auto")),
        options.isDense(),
        Optional.of(options).filter(any -> getClusterShape().equals("any")));
  }

  @Override
  Optional<String> updatedAs() {
    return Optional.of(getCovariance());
  }

  @Override
  boolean hasNoise() {
    return getNoise();
  }

  @Override
  String methodName() {
    return "adaptive";
  }

  public static MLReader<AdaptiveMixture> read() {
    return StageReader.ofParams(AdaptiveMixture.class, AdaptiveMixture::new);
  }

  public static AdaptiveMixture load(String path) {
    return read().load(path);
  }
}
