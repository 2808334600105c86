package robustmix.core.rows;

import java.util.Arrays;

/**
 * Hands one cluster's rows to a sink in dense batches. Most rows have no weight in most clusters,
 * so copying out the few that do is cheaper than any work on all of them that grows as p².
 */
public final class Gatherer {
  /** Up to this many features, the work on a row costs less than copying it. */
  private static final int NEVER_GATHER = 2;

  /** Receives values laid out as a block's, and their weights. */
  public interface Sink {
    void accept(double[] values, int slots, double[] weights);
  }

  private final int dimension;
  private final Sink sink;
  private final double[] values;
  private final double[] weights = Block.lanes();
  private final int[] chosen = new int[Block.CAPACITY];
  private int held;

  public Gatherer(int dimension, Sink sink) {
    this.dimension = dimension;
    this.sink = sink;
    this.values = new double[dimension * Block.CAPACITY];
  }

  /** Takes the block's rows under these weights, none negative. */
  public void add(Block block, double[] rowWeights) {
    int count = dimension <= NEVER_GATHER ? Block.CAPACITY : choose(rowWeights, block.rows());
    if (count > Block.CAPACITY * 3 / 4) {
      sink.accept(block.values(), block.slots(), rowWeights);
      return;
    }
    if (held + count > Block.CAPACITY) {
      flush();
    }
    copy(rowWeights, 0, weights, held, count);
    for (int f = 0; f < dimension; f++) {
      copy(block.values(), f * Block.CAPACITY, values, f * Block.CAPACITY + held, count);
    }
    held += count;
  }

  public void add(double[] row, double weight) {
    if (held == Block.CAPACITY) {
      flush();
    }
    for (int f = 0; f < dimension; f++) {
      values[f * Block.CAPACITY + held] = row[f];
    }
    weights[held++] = weight;
  }

  /** Lists the rows of positive weight, without a branch: it would be mispredicted. */
  private int choose(double[] rowWeights, int rows) {
    int count = 0;
    for (int i = 0; i < rows; i++) {
      chosen[count] = i;
      count += (int) (-Double.doubleToRawLongBits(rowWeights[i]) >>> 63);
    }
    return count;
  }

  private void copy(double[] source, int from, double[] target, int to, int count) {
    for (int i = 0; i < count; i++) {
      target[to + i] = source[from + chosen[i]];
    }
  }

  /** Hands over the rows still held. */
  public void flush() {
    if (held > 0) {
      Arrays.fill(weights, held, Block.padded(held), 0);
      sink.accept(values, Block.padded(held), weights);
      held = 0;
    }
  }
}
