package robustmix.spark.values;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import robustmix.core.category.Category;
import robustmix.error.BadInputException;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.RowDraws;
import robustmix.model.mixture.Unions;
import robustmix.spark.Columns;
import robustmix.spark.DateColumns;

/** Rows drawn from a model, each by its index alone. */
public record Sampler(RowDraws draws, Unions unions, long seed) implements Serializable {
  private static final String CLUSTER = "cluster";

  /** About 64 MB. */
  private static final long VALUES_PER_PARTITION = 8_000_000;

  /** Fewer are not worth a task. */
  private static final long LEAST_ROWS = 10_000;

  /**
   * The features go where the model looks for them: in one vector of this name, or in any input
   * columns.
   */
  public static Dataset<Row> of(
      ModelValues values,
      String name,
      List<String> columns,
      SparkSession spark,
      long rows,
      long seed) {
    if (rows < 0) {
      throw new BadInputException("rows is %d, but must be at least 0.", rows);
    }

    Sampler sampler = new Sampler(values.draws(), values.clustering().unions(), seed);

    StructType schema =
        new StructType(
            IntStream.range(0, columns.size())
                .mapToObj(
                    f ->
                        DataTypes.createStructField(
                            columns.get(f),
                            sampler.text(f).isPresent()
                                ? DataTypes.StringType
                                : DataTypes.DoubleType,
                            false))
                .toArray(StructField[]::new));
    if (columns.isEmpty()) {
      Attribute[] named =
          values.names().stream()
              .map(NumericAttribute.defaultAttr()::withName)
              .toArray(Attribute[]::new);

      schema =
          schema.add(
              (named.length == 0
                      ? new AttributeGroup(name, values.width())
                      : new AttributeGroup(name, named))
                  .toStructField());
    }
    schema =
        schema.add(
            Columns.has(schema, CLUSTER) ? "robustmix_" + CLUSTER : CLUSTER,
            DataTypes.IntegerType,
            false);
    double bySize = (double) rows * values.width() / VALUES_PER_PARTITION + 1;
    int partitions =
        (int)
            Math.max(
                bySize,
                (double)
                    Math.min(spark.sparkContext().defaultParallelism(), rows / LEAST_ROWS + 1));
    boolean spread = !columns.isEmpty();
    Dataset<Row> drawn =
        spark.createDataFrame(
            spark.range(0, rows, 1, partitions).javaRDD().map(index -> sampler.row(index, spread)),
            schema);
    return DateColumns.restored(drawn, columns, values.treatment().dates());
  }

  private Row row(long index, boolean spread) {
    RowDraws.Drawn drawn = draws.row(seed, index);
    double[] features = drawn.features().toArray();
    Stream<?> cells =
        spread
            ? IntStream.range(0, features.length).mapToObj(f -> cell(f, features[f]))
            : Stream.of(Vectors.dense(features));
    return RowFactory.create(
        Stream.concat(cells, Stream.of(unions.owners().get(drawn.piece()))).toArray());
  }

  private Optional<Category> text(int feature) {
    return draws.categories().at(feature).filter(Category::text);
  }

  private Object cell(int feature, double value) {
    return text(feature).<Object>map(column -> column.levelOf(value).orElse("")).orElse(value);
  }
}
