package robustmix.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A table of numbers and text, and the same in other forms that should give the same clusters. */
record PublicTable(StructType schema, List<Row> rows, List<String> features, int partitions) {
  /** The column of classes, if there is one. */
  private static final String LABEL = "label";

  /** Cents, no change, and feet to metres. */
  private static final double[] FACTORS = {100, 1, 0.3048};

  static PublicTable read(Path file) {
    Dataset<Row> table =
        Benchmark.spark()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(file.toString());
    StructType schema =
        new StructType(
            Stream.of(table.schema().fields())
                .map(
                    field ->
                        DataTypes.createStructField(
                            field.name(),
                            field.dataType() instanceof NumericType
                                ? DataTypes.DoubleType
                                : field.dataType(),
                            true))
                .toArray(StructField[]::new));
    return new PublicTable(
        schema,
        table.to(schema).collectAsList(),
        Stream.of(table.columns()).filter(name -> !name.equals(LABEL)).toList(),
        1);
  }

  int[] classes() {
    int label = schema.fieldIndex(LABEL);
    return rows.stream().mapToInt(row -> (int) row.getDouble(label)).toArray();
  }

  Dataset<Row> frame() {
    return Benchmark.spark()
        .createDataFrame(
            JavaSparkContext.fromSparkContext(Benchmark.spark().sparkContext())
                .parallelize(rows, partitions),
            schema);
  }

  /** In three partitions. */
  PublicTable shuffled() {
    return shuffled(1);
  }

  private PublicTable shuffled(int seed) {
    List<Row> others = new ArrayList<>(rows);
    Collections.shuffle(others, new Random(seed));
    return new PublicTable(schema, others, features, 3);
  }

  /** The first or the second, of a split from 1 on. */
  PublicTable half(int which, int split) {
    List<Row> all = shuffled(split).rows;
    return new PublicTable(
        schema,
        new ArrayList<>(all.subList(which * all.size() / 2, (which + 1) * all.size() / 2)),
        features,
        partitions);
  }

  PublicTable reversed() {
    List<String> others = new ArrayList<>(features);
    Collections.reverse(others);
    return new PublicTable(schema, rows, others, partitions);
  }

  PublicTable inOtherUnits() {
    return new PublicTable(
        schema,
        rows.stream()
            .map(
                row ->
                    RowFactory.create(
                        IntStream.range(0, row.size())
                            .mapToObj(
                                c ->
                                    row.get(c) instanceof Double number
                                        ? (Object) (number * FACTORS[c % FACTORS.length])
                                        : row.get(c))
                            .toArray()))
            .toList(),
        features,
        partitions);
  }
}
