package robustmix.spark.groups;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import robustmix.spark.Columns;
import robustmix.spark.Jobs;
import robustmix.spark.Sealed;
import robustmix.spark.Storage;

/**
 * A row for each group: its key and then its values. The executors keep them until the table is
 * garbage. What one of them loses is worked out again, or read from Spark's checkpoint folder if
 * there is one.
 */
public final class GroupTable {
  private final SparkSession spark;
  private final Keys keys;
  private final StructType values;
  private final JavaRDD<byte[]> sealed;
  private final Size size;

  private record Size(long groups, long bytes) implements Serializable {
    static Size of(Iterator<byte[]> rows) {
      Size size = new Size(0, 0);
      while (rows.hasNext()) {
        size = size.plus(new Size(1, rows.next().length));
      }
      return size;
    }

    Size plus(Size later) {
      return new Size(groups + later.groups, bytes + later.bytes);
    }
  }

  /** Works out the rows, in a job of this description. */
  GroupTable(
      SparkSession spark,
      Keys keys,
      StructType values,
      JavaRDD<byte[]> sealed,
      String description) {
    this.spark = spark;
    this.keys = keys;
    this.values = values;
    this.sealed = sealed.setName("robustmix groups").persist(StorageLevel.MEMORY_AND_DISK());
    if (sealed.context().getCheckpointDir().isDefined()) {
      sealed.checkpoint();
    }
    size =
        sealed.getNumPartitions() == 0
            ? new Size(0, 0)
            : Jobs.described(
                sealed.context(),
                description,
                () -> Jobs.reduce(sealed, Size::of, Size::plus, 1, Integer.MAX_VALUE));
  }

  /** As bytes, which any of Spark's serialisers takes. */
  static byte[] seal(List<? extends @Nullable Object> key, @Nullable Object[] cells) {
    return Sealed.seal(Stream.concat(key.stream(), Arrays.stream(cells)).toArray());
  }

  private static StructType schema(Keys keys, StructType values) {
    return new StructType(
        Stream.concat(Stream.of(keys.own().fields()), Stream.of(values.fields()))
            .toArray(StructField[]::new));
  }

  /** Reads all of it now, so that it outlives its folder. */
  public static GroupTable load(SparkSession spark, String path, Keys keys, StructType values) {
    JavaRDD<byte[]> rows =
        Storage.reader(spark)
            .schema(schema(keys, values))
            .parquet(path)
            .javaRDD()
            .map(row -> seal(List.of(), cells(row)));
    return new GroupTable(spark, keys, values, rows, "read the groups");
  }

  public static @Nullable Object[] cells(Row row) {
    return IntStream.range(0, row.size())
        .mapToObj(
            i -> row.get(i) instanceof scala.collection.Seq ? row.getList(i).toArray() : row.get(i))
        .toArray();
  }

  public void save(String path) {
    frame().write().parquet(path);
  }

  public Keys keys() {
    return keys;
  }

  public long groups() {
    return size.groups;
  }

  private Dataset<Row> frame() {
    return spark.createDataFrame(
        sealed.map(bytes -> RowFactory.create(Sealed.<Object[]>open(bytes))), schema(keys, values));
  }

  /** With the keys in some other types, and then one column of its own. */
  Dataset<Row> frame(Keys types, Column column) {
    return frame()
        .select(
            Stream.concat(
                    IntStream.range(0, keys.size())
                        .mapToObj(
                            i -> functions.col(Keys.name(i)).cast(types.type(i)).as(Keys.name(i))),
                    Stream.of(column))
                .toArray(Column[]::new));
  }

  /** Its values as one struct. */
  Column values() {
    return functions.struct(
        Stream.of(values.fieldNames()).map(functions::col).toArray(Column[]::new));
  }

  StructType valueSchema() {
    return values;
  }

  /** A group's values. */
  public Optional<Row> find(List<? extends @Nullable Object> key) {
    return find(keys, key);
  }

  Optional<Row> find(Keys types, List<? extends @Nullable Object> key) {
    return frame(types, values()).filter(types.are(key)).collectAsList().stream()
        .findAny()
        .map(row -> row.getStruct(keys.size()));
  }

  /** For users: the keys by their names, and then some columns, which give way to those names. */
  public Dataset<Row> shown(Map<String, Column> columns) {
    List<Column> all = new ArrayList<>();
    IntStream.range(0, keys.size())
        .forEach(i -> all.add(functions.col(Keys.name(i)).as(keys.schema().fieldNames()[i])));
    columns.forEach(
        (name, column) ->
            all.add(column.as(Columns.has(keys.schema(), name) ? "robustmix_" + name : name)));
    return frame().select(all.toArray(Column[]::new));
  }

  /**
   * Appends to each row a column made of its group's values, which is null if there is no such
   * group. Spark does not know the size of the table, so it is told where that is small enough to
   * broadcast.
   */
  public Dataset<Row> joined(Dataset<?> rows, List<String> names, Column column, String name) {
    Keys common = keys.meeting(Keys.of(rows.schema(), names));
    String[] own =
        IntStream.rangeClosed(0, keys.size())
            .mapToObj(i -> i < keys.size() ? name + "_" + i : name)
            .toArray(String[]::new);
    Dataset<Row> table = frame(common, column).toDF(own);
    boolean small =
        size.bytes <= rows.sparkSession().sessionState().conf().autoBroadcastJoinThreshold();
    String[] others = Arrays.copyOf(own, keys.size());
    return rows.join(
            small ? functions.broadcast(table) : table,
            Keys.equal(common.in(names), Stream.of(others).map(functions::col).toList()),
            "left_outer")
        .drop(others);
  }
}
