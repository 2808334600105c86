package robustmix.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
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

/** A frame's features: read once, validated, packed and kept until closed. */
public final class CachedRows implements AutoCloseable {
  /** Fewer rows would save no time, and would misjudge the columns' spreads and resolution. */
  private static final int LEAST_SAMPLE = 1000;

  private static final String WHO_FITS_HOLES =
      "AdaptiveMixture with handleInvalid \"marginalize\" (--method adaptive) fits rows that lack"
          + " only some cells";

  private final Features features;

  private final Tally total;
  private final Draw.Origin origin;
  private final Runnable release;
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

  /** The function makes the rows, given what is to surround each of their jobs. */
  CachedRows(
      Features features,
      Tally total,
      Function<SparkRows.Launcher, Rows> rows,
      Draw.Origin origin,
      Runnable release) {
    this.features = features;
    this.total = total;
    this.origin = origin;
    this.release = release;
    this.rows = rows.apply(this::launch);
  }

  public static CachedRows of(Dataset<?> dataset, Features features, Options options) {
    requireBatch(dataset);
    return SparkCache.of(dataset, features, options);
  }

  /** Of rows that are in this JVM, as the one partition of a DataFrame would give them. */
  static CachedRows of(Iterator<InternalRow> source, Features features, Options options) {
    List<Object> packed = new ArrayList<>();
    new Packer(source, features, options).forEachRemaining(packed::add);
    Tally total = Tally.among(packed.iterator());
    total.check(features, options.invalid);
    List<Block> blocks =
        packed.stream().filter(Block.class::isInstance).map(Block.class::cast).toList();
    Rows rows =
        new TaskRows(
            blocks, block -> block, total.dimension(), total.packed(), total.weights().sum());
    return new CachedRows(features, total, launcher -> rows, block -> 0, () -> {});
  }

  private <S> S launch(SparkContext context, String description, Supplier<S> job) {
    Supplier<S> named = () -> Jobs.described(context, stage + ": " + description, job);
    return heartbeat == null ? named.get() : heartbeat.pausedFor(named);
  }

  void stayCancellable(Supervisor supervisor) {
    heartbeat = supervisor.startHeartbeat();
  }

  public static void requireBatch(Dataset<?> dataset) {
    if (dataset.isStreaming()) {
      throw new BadInputException(
          "A streaming DataFrame cannot be fitted. Fit on a batch, then transform the stream.");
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
                  ? total.invalidRows() + ". " + WHO_FITS_HOLES
                  : "every valid row has weight 0");
    }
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
      warnings.add(total.invalidRows() + ". They were left out of the fit." + advice);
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
    int size = Math.max(sampleSize, LEAST_SAMPLE);
    Thinning thinning = total.packed() <= size ? null : Thinning.to(size, rows, seed);

    LocalRows drawn =
        rows.aggregate(new Draw("draw the sample", rows.dimension(), origin, thinning)).rows();
    // A sample is never more evidence than the rows that it was drawn from.
    double unit =
        thinning == null ? rows.unit() : Math.max(drawn.unit(), drawn.weight() / rows.count());
    return drawn.withUnit(unit);
  }

  @Override
  public void close() {
    release.run();
  }
}
