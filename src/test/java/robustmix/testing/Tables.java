package robustmix.testing;

import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;

/** Ordinary tables of three planted clusters, whose last column is the {@code truth}, from 1. */
public final class Tables {
  private Tables() {}

  /**
   * The function draws the cells of a row of a cluster, from 0. They are called x0, x1 and so on.
   */
  public static Dataset<Row> of(int rows, long seed, BiFunction<Integer, Random, List<?>> cells) {
    Random random = new Random(seed);
    List<Row> all =
        IntStream.range(0, rows)
            .mapToObj(
                i ->
                    RowFactory.create(
                        Stream.concat(cells.apply(i % 3, random).stream(), Stream.of(i % 3 + 1))
                            .toArray()))
            .toList();
    StructType schema = new StructType();
    for (int c = 0; c < all.get(0).size() - 1; c++) {
      schema =
          schema.add(
              "x" + c,
              all.get(0).get(c) instanceof String ? DataTypes.StringType : DataTypes.DoubleType);
    }
    return Frames.frame(schema.add("truth", DataTypes.IntegerType), all, 2);
  }

  /** A unit Gaussian that lies so far out in the column of its own cluster. */
  public static double measurement(int column, int cluster, double distance, Random random) {
    return random.nextGaussian() + (column % 3 == cluster ? distance : 0);
  }

  /** Zero, but for this share of log-normal amounts around a median. */
  public static double amount(double share, double median, Random random) {
    return random.nextDouble() < share ? median * Math.exp(0.4 * random.nextGaussian()) : 0;
  }

  public static String[] features(Dataset<Row> table) {
    return table.drop("truth").columns();
  }

  public static AdaptiveMixture estimator(Dataset<Row> table) {
    return new AdaptiveMixture().setInputCols(features(table)).setHandleInvalid("marginalize");
  }

  /** The adjusted Rand index of the rows that have a cluster, flagged or not. */
  public static double accuracy(RobustMixtureModel model, Dataset<Row> table) {
    return Scores.adjustedRand(
        model.transform(table.filter("truth > 0")).selectExpr("truth as label", "prediction"));
  }
}
