package robustmix.testing;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.function.Executable;
import robustmix.core.math.Point;

/** The tests' one Spark session, and DataFrames from arrays. */
public final class Frames {
  private Frames() {}

  /** With task retries, and with Kryo, which is stricter than the default serialiser. */
  public static SparkSession spark() {
    return SparkSession.builder()
        .master("local[2,2]")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .getOrCreate();
  }

  public static Dataset<Row> of(double[][] rows) {
    return of(rows, 1);
  }

  public static Dataset<Row> of(double[][] rows, int partitions) {
    return weighted(rows, i -> 1, partitions).drop("weight");
  }

  public static Dataset<Row> weighted(double[][] rows, IntToDoubleFunction weight, int partitions) {
    return frame(
        new StructType()
            .add("features", SQLDataTypes.VectorType())
            .add("weight", DataTypes.DoubleType),
        IntStream.range(0, rows.length)
            .mapToObj(i -> RowFactory.create(Vectors.dense(rows[i]), weight.applyAsDouble(i)))
            .toList(),
        partitions);
  }

  public static Dataset<Row> frame(StructType schema, List<Row> rows, int partitions) {
    return spark()
        .createDataFrame(
            JavaSparkContext.fromSparkContext(spark().sparkContext()).parallelize(rows, partitions),
            schema);
  }

  /** One of the small cases, with the types that Spark infers. */
  public static Dataset<Row> csv(String name) {
    return spark()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv("src/test/resources/cases/" + name);
  }

  public static double[][] features(Dataset<Row> frame) {
    return frame.select("features").collectAsList().stream()
        .map(row -> row.<Vector>getAs(0).toArray())
        .toArray(double[][]::new);
  }

  /** Unit Gaussian clusters of equal size, 12 apart along the diagonal's first two features. */
  public static double[][] blobs(int rows, int dimension, int k, long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, rows)
        .mapToObj(
            i ->
                Point.of(
                        dimension,
                        f ->
                            random.nextGaussian()
                                + (f == 0 ? 12 * (i % k) : f == 1 ? 12 * (i % k % 2) : 0))
                    .toArray())
        .toArray(double[][]::new);
  }

  /** Each row changed, given its index. */
  public static double[][] map(double[][] rows, BiFunction<Integer, double[], double[]> change) {
    return IntStream.range(0, rows.length)
        .mapToObj(i -> change.apply(i, rows[i].clone()))
        .toArray(double[][]::new);
  }

  public static double[] append(double[] row, double... more) {
    return DoubleStream.concat(Arrays.stream(row), Arrays.stream(more)).toArray();
  }

  /** Waits until Spark's listeners have heard all that has happened, however busy the machine. */
  public static void awaitListeners() {
    try {
      spark().sparkContext().listenerBus().waitUntilEmpty(Long.MAX_VALUE / 2);
    } catch (TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  /** Runs work with a setting of the session. */
  public static void withSetting(String key, String value, Executable work) throws Throwable {
    spark().conf().set(key, value);
    try {
      work.execute();
    } finally {
      spark().conf().unset(key);
    }
  }
}
