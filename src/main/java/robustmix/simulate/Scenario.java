package robustmix.simulate;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;

/**
 * A simulated data set with known clusters and outliers. Immutable. Its rows depend on the
 * scenario, the number of rows and the seed, and not on partitions.
 *
 * <pre>{@code
 * Dataset<Row> data = Scenario.named("SideNoise3").withRows(1_000_000).withSeed(7).generate(spark);
 * }</pre>
 */
public final class Scenario {
  private static final List<Recipe> RECIPES =
      Stream.of(
              RmbcScenarios.all(),
              RgmmScenarios.all(),
              TclustScenarios.all(),
              HardScenarios.all(),
              ImperfectScenarios.all())
          .flatMap(List::stream)
          .toList();

  private static final Pattern SIZED =
      Pattern.compile("(?i)(separated|topics)-p(\\d{1,4})-k(\\d{1,4})");

  /** Row indices are multiplied by numbers below the count, and the product must fit a long. */
  private static final long MAX_ROWS = 3_000_000_000L;

  /** About 64 MB of values. */
  private static final long VALUES_PER_PARTITION = 8_000_000;

  private final Recipe recipe;
  private final Recipe.Blank settings;

  private Scenario(Recipe recipe, Recipe.Blank settings) {
    this.recipe = recipe;
    this.settings = settings;
  }

  /**
   * Every name that {@link #named} knows, apart from those like "Separated-p16-k8" and
   * "Topics-p768-k20".
   */
  public static List<String> names() {
    return RECIPES.stream().map(Recipe::name).toList();
  }

  /** A scenario with its published size and contamination, and seed 1. Case does not matter. */
  public static Scenario named(String name) {
    Matcher crowd = CrowdScenarios.NAME.matcher(name);
    if (crowd.matches()) {
      checkSize(
          Integer.parseInt(crowd.group(2)),
          new Limits.Size(Integer.parseInt(crowd.group(3)), true));
      return of(CrowdScenarios.of(crowd));
    }
    Matcher shape = ShapeScenarios.NAME.matcher(name);
    if (shape.matches()) {
      return of(ShapeScenarios.of(shape));
    }
    Matcher sized = SIZED.matcher(name);
    if (sized.matches()) {
      int features = Integer.parseInt(sized.group(2));
      int k = Integer.parseInt(sized.group(3));
      return sized.group(1).equalsIgnoreCase("topics")
          ? topics(features, k)
          : separated(features, k);
    }
    return RECIPES.stream()
        .filter(recipe -> recipe.name().equalsIgnoreCase(name))
        .findFirst()
        .map(Scenario::of)
        .orElseThrow(
            () ->
                new BadInputException(
                    "There is no scenario \"%s\". There are: %s, and any like Separated-p16-k8,"
                        + " Topics-p768-k20, Equal-p16-k100, Rare-p8-k6, Rings-p3, Band-p2 or"
                        + " PowerLaw-p10-k40-touching-skewed.",
                    name, String.join(", ", names())));
  }

  /** Well-separated clusters of random shapes, with 10% uniform noise. */
  public static Scenario separated(int numFeatures, int k) {
    checkSize(numFeatures, new Limits.Size(k, true));
    return of(HardScenarios.separated(numFeatures, k));
  }

  /**
   * Unit vectors around k topics, with correlated noise. 2% of the rows have a topic of their own.
   */
  public static Scenario topics(int numFeatures, int k) {
    checkSize(numFeatures, new Limits.Size(k, false));
    return of(TopicScenarios.topics(numFeatures, k));
  }

  private static void checkSize(int numFeatures, Limits.Size size) {
    if (numFeatures < 1 || size.k() < 1) {
      throw new BadInputException("A scenario needs at least one feature and one cluster.");
    }
    size.check(numFeatures);
  }

  private static Scenario of(Recipe recipe) {
    return new Scenario(recipe, new Recipe.Blank(recipe.share(), recipe.rows(), 1));
  }

  public Scenario withRows(long rows) {
    if (rows < 1 || rows > MAX_ROWS) {
      throw new BadInputException("rows is %d, but must be from 1 to %d.", rows, MAX_ROWS);
    }
    return new Scenario(recipe, new Recipe.Blank(settings.share(), rows, settings.seed()));
  }

  /** The share of the rows that are outliers; 0 gives the clean version. */
  public Scenario withContamination(double share) {
    if (!(share >= 0 && share < 1)) {
      throw new BadInputException(
          "contamination is %s, but must be at least 0 and below 1.", share);
    }
    return new Scenario(recipe, new Recipe.Blank(share, settings.rows(), settings.seed()));
  }

  public Scenario withSeed(long seed) {
    return new Scenario(recipe, new Recipe.Blank(settings.share(), settings.rows(), seed));
  }

  public String name() {
    return recipe.name();
  }

  public long rows() {
    return settings.rows();
  }

  public double contamination() {
    return settings.share();
  }

  public long seed() {
    return settings.seed();
  }

  /** The true number of clusters. In some scenarios it depends on the seed, as do those below. */
  public int k() {
    return design().truth().k();
  }

  public int numFeatures() {
    return design().truth().dimension();
  }

  /** The true weights, in the order of the labels. */
  public double[] weights() {
    return design().truth().weights().toArray();
  }

  /** Where rows are distorted, as in "LogNormal", those of the clusters before the distortion. */
  public Vector[] means() {
    return design().truth().components().stream()
        .map(each -> Vectors.dense(each.mean().toArray()))
        .toArray(Vector[]::new);
  }

  public Matrix[] covariances() {
    return design().truth().components().stream()
        .map(
            each ->
                Matrices.dense(
                    each.mean().size(),
                    each.mean().size(),
                    each.covariance().matrix().toFlatArray()))
        .toArray(Matrix[]::new);
  }

  /**
   * The vector {@code features} and the int {@code label}: the cluster from 1, or 0 for an outlier.
   */
  public Dataset<Row> generate(SparkSession spark) {
    long bySize = rows() * numFeatures() / VALUES_PER_PARTITION + 1;
    return generate(
        spark,
        (int)
            Math.max(
                bySize, Math.min(spark.sparkContext().defaultParallelism(), rows() / 10_000 + 1)));
  }

  /** The same rows, in the same order, in so many partitions. */
  public Dataset<Row> generate(SparkSession spark, int numPartitions) {
    if (numPartitions < 1) {
      throw new BadInputException("numPartitions is %d, but must be at least 1.", numPartitions);
    }
    Design design = design();
    JavaRDD<Row> generated =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(
                new ArrayList<>(IntStream.range(0, numPartitions).boxed().toList()), numPartitions)
            .flatMap(
                part ->
                    design
                        .rows(
                            design.rows() * part / numPartitions,
                            design.rows() * (part + 1) / numPartitions)
                        .map(
                            row ->
                                RowFactory.create(
                                    Vectors.dense(row.point().toArray()), row.label()))
                        .iterator());
    return spark.createDataFrame(
        generated,
        new StructType()
            .add("features", SQLDataTypes.VectorType(), false)
            .add("label", DataTypes.IntegerType, false));
  }

  private Design design() {
    return recipe.builder().build(settings);
  }

  @Override
  public String toString() {
    return name()
        + " (rows="
        + rows()
        + ", contamination="
        + contamination()
        + ", seed="
        + seed()
        + ")";
  }
}
