package robustmix.spark.values;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.error.BadInputException;
import robustmix.fit.LevelFigures;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.model.feature.UserCluster;
import robustmix.model.feature.Warp;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Diagonal;

/** A model's values as Spark's vectors and matrices. The public model documents each. */
public record Figures(ModelValues values) {
  private Mixture mixture() {
    return values.clustering().mixture();
  }

  /** Without the constant that stands in for the numbers of a table that has none. */
  private List<UserCluster> clusters() {
    return values.categories().areAll()
        ? values.clusters().stream()
            .map(each -> new UserCluster(each.weight(), Point.zero(0), Symmetric.identity(0)))
            .toList()
        : values.clusters();
  }

  private IntStream numeric() {
    return IntStream.range(0, values.categories().areAll() ? 0 : values.dimension());
  }

  public int[] independentFeatures() {
    return numeric()
        .filter(values.independent()::contains)
        .map(values.categories()::position)
        .toArray();
  }

  public Vector[] means() {
    return clusters().stream().map(each -> Linalg.vector(each.mean())).toArray(Vector[]::new);
  }

  public Matrix[] covariances() {
    return clusters().stream().map(each -> Linalg.matrix(each.covariance())).toArray(Matrix[]::new);
  }

  public String shape() {
    return !mixture().isCompact()
        ? "full"
        : mixture().shapes().stream().allMatch(Diagonal.class::isInstance) ? "diagonal" : "lowRank";
  }

  public Vector[] variances() {
    return clusters().stream()
        .map(each -> Linalg.vector(each.covariance().diagonal()))
        .toArray(Vector[]::new);
  }

  public Matrix[] loadings() {
    return clusters().stream()
        .map(UserCluster::covariance)
        .filter(Factored.class::isInstance)
        .map(each -> Linalg.matrix(((Factored) each).loadings()))
        .toArray(Matrix[]::new);
  }

  public String[] transformations() {
    return numeric()
        .mapToObj(this::warp)
        .map(warp -> warp.isNone() ? "" : warp.inWords())
        .toArray(String[]::new);
  }

  public double[] powers() {
    return numeric().mapToDouble(f -> warp(f).power()).toArray();
  }

  public Vector toTransformed(Vector features) {
    checkSize(features, values.width());
    if (values.categories().areAll()) {
      return Linalg.vector(Point.zero(0));
    }
    return Linalg.vector(
        values
            .warps()
            .apply(
                Point.of(values.categories().numbers(features.toArray()))
                    .select(values.independent().stream().mapToInt(f -> f).toArray())));
  }

  public Vector fromTransformed(Vector transformed) {
    checkSize(transformed, independentFeatures().length);
    return Linalg.vector(values.warps().invert(Point.of(transformed.toArray())));
  }

  public Vector[] transformedMeans() {
    return values.categories().areAll()
        ? means()
        : mixture().components().stream()
            .map(each -> Linalg.vector(each.mean()))
            .toArray(Vector[]::new);
  }

  public Matrix[] transformedCovariances() {
    return values.categories().areAll()
        ? covariances()
        : mixture().shapes().stream()
            .map(each -> Linalg.matrix(each.matrix()))
            .toArray(Matrix[]::new);
  }

  public Dataset<Row> componentsDF() {
    double[] weights = mixture().weights().toArray();
    Vector[] means = means();
    boolean tooWide = values.dimension() > Limits.MAX_FEATURES;
    Matrix[] covariances = tooWide ? new Matrix[mixture().k()] : covariances();
    return SparkSession.active()
        .createDataFrame(
            IntStream.range(0, mixture().k())
                .mapToObj(j -> RowFactory.create(j, weights[j], means[j], covariances[j]))
                .toList(),
            new StructType()
                .add("cluster", DataTypes.IntegerType, false)
                .add("weight", DataTypes.DoubleType, false)
                .add("mean", SQLDataTypes.VectorType(), false)
                .add("covariance", SQLDataTypes.MatrixType(), tooWide));
  }

  /** Of values that are not merged. */
  public Dataset<Row> piecesDF() {
    int[] owners =
        values.clustering().unions().owners().stream().mapToInt(cluster -> cluster).toArray();
    return componentsDF()
        .withColumnRenamed("cluster", "piece")
        .select(
            functions.col("piece"),
            functions
                .element_at(functions.lit(owners), functions.col("piece").plus(1))
                .as("cluster"),
            functions.col("weight"),
            functions.col("mean"),
            functions.col("covariance"));
  }

  public Dataset<Row> categoriesDF() {
    return SparkSession.active()
        .createDataFrame(
            new LevelFigures(values)
                .all()
                .map(
                    each ->
                        RowFactory.create(
                            each.cluster(),
                            each.feature(),
                            each.level(),
                            each.code(),
                            each.share(),
                            each.overall()))
                .toList(),
            StructType.fromDDL(
                "cluster INT, feature STRING, level STRING, code DOUBLE, share DOUBLE, overall"
                    + " DOUBLE"));
  }

  private Warp warp(int feature) {
    int position = values.independent().indexOf(feature);
    return position < 0 ? Warp.NONE : values.warps().columns().get(position);
  }

  private static void checkSize(Vector vector, int size) {
    if (vector.size() != size) {
      throw new BadInputException(
          "The vector has length %d, but must have %d.", vector.size(), size);
    }
  }
}
