package robustmix.spark.groups;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import robustmix.error.Words;
import robustmix.fit.Limits;
import robustmix.fit.Progress;
import robustmix.spark.Columns;
import robustmix.spark.Features;
import robustmix.spark.Jobs;
import robustmix.spark.RawCells;
import robustmix.spark.SparkFrame;
import robustmix.spark.Supervisor;

/**
 * The columns of an input that work by groups needs. They are read once, and cached until closed.
 */
public final class GroupedRows implements AutoCloseable {
  /**
   * The values that a task holds of one group, with those that a row costs beside its features:
   * some 100 MB.
   */
  private static final long TASK_VALUES = 1 << 22;

  private static final int ROW_VALUES = 16;

  /**
   * Groups differ in their cost, so each core gets several tasks, and a task some seconds of them.
   */
  private static final int TASKS_PER_CORE = 4;

  private static final int GROUPS_PER_TASK = 250;

  private static final String POSITION = "robustmix_position";
  private static final String EARLIER = "robustmix_earlier";

  private final Dataset<Row> rows;
  private final Keys keys;
  private final Features plain;
  private final String weights;
  private final @Nullable GroupTable earlier;

  /** The name of the weights may be empty. Each group meets its row of any earlier table. */
  public GroupedRows(
      Dataset<?> input,
      List<String> names,
      Features plain,
      String weights,
      @Nullable GroupTable earlier) {
    Keys given = Keys.of(input.schema(), names);
    this.keys = earlier == null ? given : earlier.keys().meeting(given);
    this.plain = plain;
    this.weights = weights;
    this.earlier = earlier;
    Set<String> needed =
        new LinkedHashSet<>(
            plain.layout() == Features.Layout.COLUMNS ? plain.names() : List.of(plain.column()));
    if (!weights.isEmpty()) {
      needed.add(Columns.find(input.schema(), weights, "weightCol").name());
    }
    List<Column> columns = new ArrayList<>(needed.stream().map(Columns::named).toList());
    IntStream.range(0, keys.size())
        .forEach(i -> columns.add(keys.in(names).get(i).as(Keys.name(i))));
    // Spark knows a cache by its query, which must be none that the user has cached.
    columns.add(functions.lit(UUID.randomUUID().getLeastSignificantBits()).as("robustmix_cache"));
    rows = input.select(columns.toArray(Column[]::new)).persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Those of all groups, but for any whose weight would fail a fit. */
  public Dataset<Row> all() {
    Column weight = Columns.weights(rows.schema(), weights);
    return rows.filter(weight.between(0, Limits.MAX_WEIGHT).or(weight.isNull()).or(weight.isNaN()));
  }

  /**
   * How groups are read.
   *
   * @param texts as for {@link RawCells}
   * @param taskRows the most of a group that one task takes; 0 for as many as its memory allows
   */
  public record Reading(List<Integer> texts, int width, long taskRows) {
    long mostRows() {
      return taskRows > 0 ? taskRows : TASK_VALUES / (width + ROW_VALUES);
    }
  }

  /** Each large group is worked on by jobs of its own, and then the small ones side by side. */
  public GroupTable each(String verb, Reading reading, GroupWork work, StructType values) {
    SparkSession spark = rows.sparkSession();
    Sizes sizes =
        Jobs.described(spark.sparkContext(), "count the groups", () -> sizes(reading.mostRows()));
    List<byte[]> ofLarge = new ArrayList<>();
    for (Object[] group : sizes.large) {
      Progress.report(verb + " large group " + (ofLarge.size() + 1) + " of " + sizes.large.size());
      List<Object> key = Arrays.asList(group).subList(0, keys.size());
      Row known = earlier == null ? null : earlier.find(keys, key).orElse(null);
      Dataset<Row> own = rows.filter(keys.are(key));
      long size = (Long) group[keys.size()];
      // A supervisor of its own, so that its idle tasks end with it.
      Object[] cells =
          Supervisor.run(
              spark,
              supervisor ->
                  Progress.listening(
                      stage -> {}, () -> work.apply(known, new SparkFrame(own, supervisor), size)));
      if (cells != null) {
        ofLarge.add(GroupTable.seal(key, cells));
      }
    }
    JavaRDD<byte[]> all = small(sizes, reading, work);
    if (!ofLarge.isEmpty()) {
      all =
          all.union(
              JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(ofLarge, 1));
    }
    String stage =
        verb + " " + Words.count(sizes.groups - sizes.large.size(), "group") + " side by side";
    Progress.report(stage);
    return new GroupTable(spark, keys, values, all, stage);
  }

  /** Of each large group, its key and then its rows. */
  private record Sizes(long groups, long smallRows, List<Object[]> large) implements Serializable {
    static Sizes of(Iterator<Row> counts, long most) {
      long groups = 0;
      long small = 0;
      List<Object[]> large = new ArrayList<>();
      for (; counts.hasNext(); groups++) {
        Row group = counts.next();
        long size = group.getLong(group.size() - 1);
        if (size > most) {
          large.add(GroupTable.cells(group));
        } else {
          small += size;
        }
      }
      return new Sizes(groups, small, large);
    }

    Sizes plus(Sizes later) {
      large.addAll(later.large);
      return new Sizes(groups + later.groups, smallRows + later.smallRows, large);
    }
  }

  private Sizes sizes(long most) {
    JavaRDD<Row> counts = rows.groupBy(keys.columns().toArray(Column[]::new)).count().javaRDD();
    return counts.getNumPartitions() == 0
        ? new Sizes(0, 0, List.of())
        : Jobs.reduce(counts, part -> Sizes.of(part, most), Sizes::plus, 1, Integer.MAX_VALUE);
  }

  /** A group's rows keep the order that they have in the input. */
  private JavaRDD<byte[]> small(Sizes sizes, Reading reading, GroupWork work) {
    RawCells cells = new RawCells(plain, reading.texts);
    StructType known = earlier == null ? new StructType() : earlier.valueSchema();
    List<Column> raw =
        Stream.concat(cells.columns(), Stream.of(Columns.weights(rows.schema(), weights))).toList();
    List<String> names =
        IntStream.range(0, raw.size()).mapToObj(i -> "robustmix_cell" + i).toList();
    Dataset<Row> all =
        rows.select(
            Stream.of(
                    IntStream.range(0, raw.size()).mapToObj(i -> raw.get(i).as(names.get(i))),
                    keys.columns(),
                    Stream.of(
                        functions.monotonically_increasing_id().as(POSITION),
                        functions.lit(null).cast(known).as(EARLIER)))
                .flatMap(each -> each)
                .toArray(Column[]::new));
    if (earlier != null) {
      all = all.unionByName(earlier.frame(keys, earlier.values().as(EARLIER)), true);
    }
    Column[] key = keys.columns().toArray(Column[]::new);
    SparkSession spark = rows.sparkSession();
    return withoutLarge(all, sizes)
        .repartition(tasks(sizes, reading), key)
        .sortWithinPartitions(
            Stream.concat(keys.columns(), Stream.of(functions.col(POSITION)))
                .toArray(Column[]::new))
        .select(
            Stream.concat(
                    names.stream().map(functions::col),
                    Stream.of(functions.struct(key), functions.col(EARLIER)))
                .toArray(Column[]::new))
        .queryExecution()
        .toRdd()
        .toJavaRDD()
        .mapPartitions(
            new SmallGroups(
                cells,
                keys.own(),
                known,
                work,
                spark.sessionState().conf().caseSensitiveAnalysis()));
  }

  private Dataset<Row> withoutLarge(Dataset<Row> all, Sizes sizes) {
    if (sizes.large.isEmpty()) {
      return all;
    }
    Dataset<Row> large =
        rows.sparkSession()
            .createDataFrame(
                sizes.large.stream()
                    .map(group -> RowFactory.create(Arrays.copyOf(group, keys.size())))
                    .toList(),
                keys.own())
            .toDF(
                IntStream.range(0, keys.size())
                    .mapToObj(i -> "robustmix_large" + i)
                    .toArray(String[]::new));
    Column same =
        Keys.equal(
            keys.columns().toList(), Stream.of(large.columns()).map(functions::col).toList());
    return all.join(functions.broadcast(large), same, "left_anti");
  }

  private int tasks(Sizes sizes, Reading reading) {
    long groups = Math.max(sizes.groups, earlier == null ? 1 : earlier.groups());
    long wanted =
        LongStream.of(
                (long) TASKS_PER_CORE * rows.sparkSession().sparkContext().defaultParallelism(),
                groups / GROUPS_PER_TASK,
                sizes.smallRows * (reading.width + ROW_VALUES) / TASK_VALUES)
            .max()
            .orElseThrow();
    return (int) Math.max(1, Math.min(wanted, TASKS_PER_CORE * groups));
  }

  @Override
  public void close() {
    if (!rows.sparkSession().sparkContext().isStopped()) {
      rows.unpersist(false);
    }
  }
}
