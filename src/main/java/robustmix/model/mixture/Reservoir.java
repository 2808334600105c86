package robustmix.model.mixture;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;

/**
 * A random part of some rows, of bounded size however many they are. Each row has a rank, and those
 * below a limit are kept; the limit falls whenever they are too many. Mutable, and mergeable.
 */
public final class Reservoir implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int dimension;
  private final int capacity;

  /** Each row is followed by its weight and its rank. */
  private final List<double[]> kept = new ArrayList<>();

  private double limit;
  private double weight;

  /** The least weight that is expected spares each partition from sending a full reservoir. */
  public Reservoir(int dimension, int capacity, double leastWeight) {
    this.dimension = dimension;
    this.capacity = capacity;
    this.limit = leastWeight > 0 ? capacity / leastWeight : Double.POSITIVE_INFINITY;
  }

  /** For a block's rows: the same for a task that runs again, and unlike that of other blocks. */
  public static long seed(Block block, long seed) {
    return Seeds.mix(
        seed,
        Double.doubleToLongBits(
            block.get(0, 0) + block.get(block.rows() - 1, block.dimension() - 1)));
  }

  /** Heavier rows are likelier to stay. */
  public void offer(Block block, int row, long seed) {
    double own = block.weights()[row];
    offer(() -> block.row(row), own, Seeds.uniform(seed, row) / own);
  }

  /** With a rank that is uniform up to the inverse of its weight. */
  public void offer(Supplier<double[]> row, double own, double rank) {
    weight += own;
    if (rank < limit) {
      double[] values = Arrays.copyOf(row.get(), dimension + 2);
      values[dimension] = own;
      values[dimension + 1] = rank;
      kept.add(values);
      trim(2 * capacity);
    }
  }

  /** No capacity is larger, so that the size of a task's result is known: about 4 MB. */
  public static int mostRows(int dimension) {
    return Math.min(32_000, 528_000 / (dimension + 2));
  }

  /** Enough rows to show each column's quantiles, or as many as fill 2 MB. */
  public static int affordable(int dimension) {
    return Math.min(4000, 250_000 / dimension);
  }

  /** Copies of the rows as they were offered. */
  public List<double[]> values() {
    trim(capacity);
    return kept.stream().map(row -> Arrays.copyOf(row, dimension)).toList();
  }

  public Reservoir plus(Reservoir later) {
    weight += later.weight;
    limit = Math.min(limit, later.limit);
    kept.addAll(later.kept);
    kept.removeIf(row -> row[dimension + 1] >= limit);
    trim(capacity);
    return this;
  }

  /** Down to its capacity, before it is sent. */
  public void trim() {
    trim(capacity);
  }

  /** If there are more than so many, keeps those of least rank. */
  private void trim(int most) {
    if (kept.size() > most) {
      limit =
          Quantiles.smallest(
              kept.stream().mapToDouble(row -> row[dimension + 1]).toArray(), capacity + 1);
      kept.removeIf(row -> row[dimension + 1] >= limit);
    }
  }

  /** Of all the rows that were offered. */
  public double weight() {
    return weight;
  }

  /** Each weighted for the rows that it stands for. The unit is the weight of one row. */
  public LocalRows rows(double unit) {
    trim(capacity);
    LocalRows.Builder builder = new LocalRows.Builder(dimension);
    for (double[] row : kept) {
      builder.add(Arrays.copyOf(row, dimension), Math.max(row[dimension], 1 / limit) / unit);
    }
    return builder.build().withUnit(1);
  }
}
