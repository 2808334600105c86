package robustmix.core.rows;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;

/**
 * Packs rows into blocks of near neighbours. A pass spends most of its time on clusters that are
 * nowhere near the row, and with such blocks it can skip them.
 */
public final class SpatialPacker {
  /**
   * The numbers sorted together. The more, the fewer blocks straddle two clusters, but Spark does
   * not count these 8 MB of each task.
   */
  private static final int BATCH_VALUES = 1 << 20;

  /** Rows with more missing cells than this share their blocks. */
  private static final int MOST_MISSING = 8;

  private final Batch batch;

  /** By the number of missing cells. */
  private final Map<Integer, BlockBuilder> incomplete = new TreeMap<>();

  private final int limit;
  private final Deque<Block> ready = new ArrayDeque<>();

  public SpatialPacker(int dimension) {
    batch = new Batch(dimension);
    limit = Block.CAPACITY * (1 + BATCH_VALUES / Block.CAPACITY / (dimension + 1));
  }

  public void add(double[] row, double weight) {
    batch.add(row, weight, limit);
    if (batch.size() == limit) {
      packBatch();
    }
  }

  /**
   * A row with missing cells is near nothing, nor is one with categorical cells, which are the
   * first of some codes. It goes with rows that lack as many, whose loops are as long.
   */
  public void addApart(double[] row, double weight, @Nullable Codes codes) {
    BlockBuilder open =
        incomplete.computeIfAbsent(
            Math.min(MOST_MISSING, Block.missing(row)), count -> new BlockBuilder(row.length));
    open.add(row, weight, codes, 0);
    if (open.isFull()) {
      ready.add(open.take());
    }
  }

  /** Packs the rows still held. */
  public void flush() {
    packBatch();
    incomplete.values().stream()
        .filter(open -> !open.isEmpty())
        .forEach(open -> ready.add(open.take()));
  }

  private void packBatch() {
    int[] order = order();
    for (int from = 0; from < order.length; from += Block.CAPACITY) {
      ready.add(batch.block(order, from));
    }
    batch.clear();
  }

  private int[] order() {
    if (batch.dimension() <= Box.MAX_FEATURES) {
      KdSort.sort(batch);
    } else if (batch.size() > Block.CAPACITY) {
      return Landmarks.order(batch);
    }
    return IntStream.range(0, batch.size()).toArray();
  }

  /** The finished blocks, for the caller to remove. */
  public Deque<Block> ready() {
    return ready;
  }
}
