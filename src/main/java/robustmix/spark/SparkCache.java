package robustmix.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.storage.StorageLevel;
import robustmix.fit.Limits;

/**
 * Caches a DataFrame's packed rows with their lineage, so Spark can rebuild what a lost executor
 * held.
 */
final class SparkCache {
  private SparkCache() {}

  static CachedRows of(Dataset<?> dataset, Features features, CachedRows.Options options) {
    String weights = options.weightColumn();
    Column column = features.expression();
    Dataset<Row> selected =
        weights.isEmpty()
            ? dataset.select(column)
            : dataset.select(column, Columns.weights(dataset.schema(), weights));
    Lineage<InternalRow> lineage = new Lineage<>(selected.queryExecution().toRdd());
    return caching(
        new PackedRdd(lineage, features, options).toJavaRDD(),
        packed -> {
          CachedRows cached = filled(packed, features, options);
          lineage.refresh();
          return cached;
        });
  }

  private static CachedRows filled(
      JavaRDD<Object> packed, Features features, CachedRows.Options options) {
    Tallies tallies = tallies(packed, features.column(), "read, check and cache the rows");
    Tally total = tallies.total;
    total.check(features, options.invalid());
    long resultBytes =
        Math.max(Jobs.USUAL_BYTES, options.size().statisticsBytes(total.dimension()));
    Bundles bundles =
        Bundles.of(tallies.packed.size(), (double) total.packed() * total.dimension(), resultBytes);
    JavaRDD<Object> bundled = bundles.length() == 1 ? packed : moved(packed, bundles);
    List<Long> offsets = new ArrayList<>();
    long before = 0;
    for (int partition = 0; partition < tallies.packed.size(); partition++) {
      if (partition % bundles.length() == 0) {
        offsets.add(before);
      }
      before += tallies.packed.get(partition);
    }
    int room =
        Jobs.room(packed.context(), Math.max(resultBytes, Limits.sampledBytes(total.dimension())));
    return new CachedRows(
        features,
        total,
        launcher ->
            new SparkRows(
                bundled,
                block -> block,
                total.dimension(),
                total.packed(),
                total.weights().sum(),
                options.depth(),
                room,
                launcher),
        block -> offsets.get(TaskContext.getPartitionId()),
        () -> release(bundled));
  }

  /** Marks rows for the cache, and releases them if the work that fills it fails. */
  private static <R> R caching(JavaRDD<Object> rows, Function<JavaRDD<Object>, R> work) {
    boolean handedOver = false;
    try {
      R result = work.apply(rows.setName("robustmix rows").persist(StorageLevel.MEMORY_AND_DISK()));
      handedOver = true;
      return result;
    } finally {
      // Not a catch: Spark throws checked exceptions that Java does not know of.
      if (!handedOver) {
        release(rows);
      }
    }
  }

  /**
   * Caches each bundle whole, in place of its parts, so that its tasks run where all of it is.
   * Bundling by where the parts happen to lie would give other bits in every run.
   */
  private static JavaRDD<Object> moved(JavaRDD<Object> parts, Bundles bundles) {
    return caching(
        bundles.apply(parts),
        bundled -> {
          tallies(bundled, "", "bundle the small partitions");
          release(parts);
          return bundled;
        });
  }

  /** Of all partitions so far, and the packed rows of each. */
  private record Tallies(Tally total, List<Long> packed) implements Serializable {
    Tallies(Tally own) {
      this(own, new ArrayList<>(List.of(own.packed())));
    }

    Tallies plus(Tallies later, String column) {
      packed.addAll(later.packed);
      return new Tallies(total.plus(later.total, column), packed);
    }
  }

  /** They are small, so a tree would seldom pay. */
  private static Tallies tallies(JavaRDD<Object> rows, String column, String description) {
    return rows.getNumPartitions() == 0
        ? new Tallies(Tally.NONE, List.of())
        : Jobs.described(
            rows.context(),
            description,
            () ->
                Jobs.reduce(
                    rows,
                    items -> new Tallies(Tally.among(items)),
                    (Tallies earlier, Tallies later) -> earlier.plus(later, column),
                    1,
                    Integer.MAX_VALUE));
  }

  private static void release(JavaRDD<Object> packed) {
    if (!packed.context().isStopped()) {
      // In another thread: an interrupt of this one would stop the call and keep the cache.
      CompletableFuture.runAsync(() -> packed.unpersist(false), work -> new Thread(work).start())
          .join();
    }
  }
}
