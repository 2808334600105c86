package robustmix.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.rows.Draw;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Reweighted;
import robustmix.core.rows.Rows;
import robustmix.core.rows.Thinning;
import robustmix.error.BadInputException;
import robustmix.fit.Data;
import robustmix.fit.Limits;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Sample;

/**
 * A DataFrame's features: read once, validated, packed and cached until closed. The cache keeps its
 * lineage, so Spark can rebuild what a lost executor held.
 */
public final class CachedRows implements AutoCloseable {
  /** Fewer rows would save no time, and would misjudge the columns' spreads and resolution. */
  private static final int LEAST_SAMPLE = 1000;

  private static final String WHO_FITS_HOLES =
      "AdaptiveMixture with handleInvalid \"marginalize\" (--method adaptive) fits rows that lack"
          + " only some cells";

  private final JavaRDD<Object> bundled;
  private final Features features;

  /** The packed rows of each. */
  private final List<Long> partitions;

  private final Tally total;
  private final Bundles bundles;
  private Rows rows;
  private String stage = "preparing";
  private @Nullable Heartbeat heartbeat;

  /**
   * How to read.
   *
   * @param weightColumn empty for none
   * @param size to refuse too many features at the first row
   * @param depth of the tree in which many partitions' statistics are merged
   */
  public record Options(String weightColumn, Invalid invalid, Limits.Size size, int depth)
      implements Serializable {}

  private CachedRows(JavaRDD<Object> packed, Features features, Options options) {
    this.features = features;
    Tallies tallies = tallies(packed, features.column(), "read, check and cache the rows");
    this.partitions = tallies.packed;
    this.total = tallies.total;
    long resultBytes = Math.max(Jobs.USUAL_BYTES, options.size.statisticsBytes(total.dimension()));
    this.bundles =
        Bundles.of(partitions.size(), (double) total.packed() * total.dimension(), resultBytes);
    check(options);
    this.bundled = bundles.length() == 1 ? packed : moved(packed, bundles);
    this.rows =
        new SparkRows(
            bundled,
            block -> block,
            total.dimension(),
            total.packed(),
            total.weights().sum(),
            options.depth,
            Jobs.room(
                packed.context(), Math.max(resultBytes, Limits.sampledBytes(total.dimension()))),
            this::launch);
  }

  private <S> S launch(String description, Supplier<S> job) {
    Supplier<S> named = () -> Jobs.described(bundled.context(), stage + ": " + description, job);
    return heartbeat == null ? named.get() : heartbeat.pausedFor(named);
  }

  /** From here on, cancelling the caller's jobs stops the fit also while no pass is running. */
  public void stayCancellable(Supervisor supervisor) {
    heartbeat = supervisor.startHeartbeat();
  }

  static void requireBatch(Dataset<?> dataset) {
    if (dataset.isStreaming()) {
      throw new BadInputException(
          "A streaming DataFrame cannot be fitted. Fit on a batch, then transform the stream.");
    }
  }

  public static CachedRows of(Dataset<?> dataset, Features features, Options options) {
    requireBatch(dataset);
    String weights = options.weightColumn;
    Column column = features.expression();
    Dataset<Row> selected =
        weights.isEmpty()
            ? dataset.select(column)
            : dataset.select(column, Columns.numeric(dataset.schema(), weights, "weightCol"));
    Lineage<InternalRow> lineage = new Lineage<>(selected.queryExecution().toRdd());
    return caching(
        new PackedRdd(lineage, features, options).toJavaRDD(),
        packed -> {
          CachedRows cached = new CachedRows(packed, features, options);
          lineage.refresh();
          return cached;
        });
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
                    items -> new Tallies(tally(items)),
                    (Tallies earlier, Tallies later) -> earlier.plus(later, column),
                    1,
                    Integer.MAX_VALUE));
  }

  private static Tally tally(Iterator<Object> items) {
    Tally tally = Tally.NONE;
    while (items.hasNext()) {
      if (items.next() instanceof byte[] sealed) {
        tally = Sealed.open(sealed);
      }
    }
    return tally;
  }

  private void check(Options options) {
    if (!total.fatal().isEmpty()) {
      throw new BadInputException("%s", total.fatal());
    }
    if (total.invalid() > 0 && options.invalid == Invalid.ERROR) {
      throw new BadInputException(
          "%s cannot be fitted: %s. Set handleInvalid to \"skip\" or \"marginalize\", or fill them"
              + " in.",
          features.subject(), invalidRows());
    }
  }

  /** Refuses an input that has no row to fit. */
  public void requireRows() {
    if (total.packed() == 0) {
      throw new BadInputException(
          "There are no rows to fit: %s.",
          total.seen() == 0
              ? "the input is empty"
              : total.invalid() == total.seen()
                  ? invalidRows() + ". " + WHO_FITS_HOLES
                  : "every valid row has weight 0");
    }
  }

  private String invalidRows() {
    return String.format(
        Locale.ROOT,
        "%d of %d rows have invalid values (first in row %d, where %s)",
        total.invalid(),
        total.seen(),
        total.firstInvalid() + 1,
        total.fault());
  }

  public Rows rows() {
    return rows;
  }

  /** From here on the weights say whom a row stands for, and add no evidence. */
  public void takeAsSamplingWeights() {
    rows = new Reweighted(rows, rows.weight(), total.weights().samplingUnit(total.packed()));
  }

  public boolean weightsLookLikeSampling() {
    return total.weights().lookLikeSampling(total.packed());
  }

  /** The number of rows left out as invalid. */
  public long invalid() {
    return total.invalid();
  }

  /** The number of valid rows, whatever their weight. */
  public long valid() {
    return total.seen() - total.invalid();
  }

  /** The number of rows that are fitted though they lack cells. */
  public long incomplete() {
    return total.incomplete();
  }

  /** For each feature, the share of all rows that lack it. */
  public Point missingShares() {
    return total.missing().size() == 0
        ? Point.zero(features.categories().width(total.dimension()))
        : total.missing().map(rows -> rows / total.seen());
  }

  /** The advice follows the count of the rows that were left out. */
  public List<String> warnings(String advice) {
    List<String> warnings = new ArrayList<>();
    if (total.invalid() > 0) {
      warnings.add(invalidRows() + ". They were left out of the fit." + advice);
    }
    if (!total.tamed().isEmpty()) {
      warnings.add(
          "Column \""
              + total.tamed()
              + "\" has values beyond 1e40 in size. They count as 1e40, with their sign.");
    }
    return warnings;
  }

  /** Says what the coming jobs are for. */
  public void announce(String nextStage) {
    stage = nextStage;
  }

  /** Draws a sample of about this size, or all rows if there are no more, and prepares the fit. */
  public Data prepare(int sampleSize, long seed, boolean dense, FeatureMap.Chooser chooser) {
    return Data.prepare(
        rows,
        draw(sampleSize, seed),
        total.packed() <= sampleSize,
        IntStream.range(0, rows.dimension())
            .map(features.categories()::position)
            .mapToObj(features::name)
            .toList(),
        features.categories(),
        features.dates(),
        dense,
        chooser);
  }

  /** The same in the coordinates that a model has already. */
  public Data prepare(int sampleSize, long seed, FeatureMap map) {
    Sample sample = map.apply(Sample.of(draw(sampleSize, seed)));
    return new Data(
        total.packed() <= sampleSize ? sample.rows() : map.apply(rows),
        sample,
        map,
        features.categories());
  }

  private LocalRows draw(int sampleSize, long seed) {
    List<Long> offsets = new ArrayList<>();
    long before = 0;
    for (int partition = 0; partition < partitions.size(); partition++) {
      if (partition % bundles.length() == 0) {
        offsets.add(before);
      }
      before += partitions.get(partition);
    }
    int size = Math.max(sampleSize, LEAST_SAMPLE);
    Thinning thinning = total.packed() <= size ? null : Thinning.to(size, rows, seed);
    Draw.Origin origin = block -> offsets.get(TaskContext.getPartitionId());
    LocalRows drawn =
        rows.aggregate(new Draw("draw the sample", rows.dimension(), origin, thinning)).rows();
    // A sample is never more evidence than the rows that it was drawn from.
    double unit =
        thinning == null ? rows.unit() : Math.max(drawn.unit(), drawn.weight() / rows.count());
    return drawn.withUnit(unit);
  }

  @Override
  public void close() {
    release(bundled);
  }

  private static void release(JavaRDD<Object> packed) {
    if (!packed.context().isStopped()) {
      // In another thread: an interrupt of this one would stop the call and keep the cache.
      CompletableFuture.runAsync(() -> packed.unpersist(false), work -> new Thread(work).start())
          .join();
    }
  }
}
