package robustmix.model.shape;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import robustmix.core.rows.Block;

/** Some rows of a block, and where their cells are missing. It is loaded anew for each block. */
public final class Holes {
  private final int dimension;

  /**
   * Laid out as a block's, with one spare feature. A missing cell holds whatever was last put
   * there.
   */
  final double[] values;

  /**
   * For each number from 0 and each row, the feature of the row's missing cell of that number, in
   * ascending order. Rows that lack fewer cells have the spare feature there.
   */
  final int[][] missing;

  private final int[] counts = new int[Block.CAPACITY];

  /** Each row's place in the block. */
  private final int[] places = new int[Block.CAPACITY];

  private int rows;
  private int fewest;
  private int most;
  private int @Nullable [][] observed;
  private @Nullable Holes part;

  public Holes(int dimension) {
    this.dimension = dimension;
    this.values = new double[(dimension + 1) * Block.CAPACITY];
    this.missing = new int[dimension + 1][Block.CAPACITY];
  }

  /** All the rows of a block. */
  public void load(Block block) {
    rows = block.rows();
    System.arraycopy(block.values(), 0, values, 0, block.values().length);
    Arrays.setAll(places, i -> i);
    Arrays.fill(counts, 0);
    // Without a branch, which would be mispredicted: a feature is overwritten unless it is missing.
    for (int f = 0; f < dimension; f++) {
      for (int i = 0; i < rows; i++) {
        long size = Double.doubleToRawLongBits(values[f * Block.CAPACITY + i]) & Long.MAX_VALUE;
        missing[counts[i]][i] = f;
        counts[i] += (int) ((Double.doubleToRawLongBits(Double.POSITIVE_INFINITY) - size) >>> 63);
      }
    }
    count();
    for (int i = 0; i < rows; i++) {
      for (int cell = counts[i]; cell < most; cell++) {
        missing[cell][i] = dimension;
      }
    }
  }

  private void count() {
    observed = null;
    fewest = dimension;
    most = 0;
    for (int i = 0; i < rows; i++) {
      fewest = Math.min(fewest, counts[i]);
      most = Math.max(most, counts[i]);
    }
  }

  /** Those that have a positive weight, until it is next asked. */
  Holes where(double[] weights) {
    Holes own = part == null ? new Holes(dimension) : part;
    part = own;
    own.rows = 0;
    for (int i = 0; i < rows; i++) {
      own.places[own.rows] = i;
      own.rows += (int) (-Double.doubleToRawLongBits(weights[i]) >>> 63);
    }
    own.pick(counts, own.counts);
    own.count();
    for (int cell = 0; cell < own.most; cell++) {
      own.pick(missing[cell], own.missing[cell]);
    }
    for (int column = 0; column < dimension * Block.CAPACITY; column += Block.CAPACITY) {
      for (int i = 0; i < own.rows; i++) {
        own.values[column + i] = values[column + own.places[i]];
      }
    }
    return own;
  }

  private void pick(int[] all, int[] out) {
    for (int i = 0; i < rows; i++) {
      out[i] = all[places[i]];
    }
  }

  int rows() {
    return rows;
  }

  int slots() {
    return Block.padded(rows);
  }

  int place(int row) {
    return places[row];
  }

  /** How many cells a row has. */
  public int cells(int row) {
    return dimension - counts[row];
  }

  /** Whether all rows have equally many, as the packing tries to arrange. */
  public boolean areEven() {
    return fewest == most;
  }

  int mostMissing() {
    return most;
  }

  int mostObserved() {
    return dimension - fewest;
  }

  /** As {@link #missing}, of the other cells. */
  int[][] observed() {
    if (observed == null) {
      observed = new int[mostObserved()][Block.CAPACITY];
      for (int i = 0; i < rows; i++) {
        for (int f = 0, cell = 0, gap = 0; cell < observed.length; f++) {
          if (gap < counts[i] && missing[gap][i] == f) {
            gap++;
          } else {
            observed[cell++][i] = Math.min(f, dimension);
          }
        }
      }
    }
    return observed;
  }

  /** Puts a point's coordinates in the missing cells. */
  void fill(double[] point) {
    double[] padded = Arrays.copyOf(point, dimension + 1);
    for (int cell = 0; cell < most; cell++) {
      int[] features = missing[cell];
      for (int i = 0; i < rows; i++) {
        values[features[i] * Block.CAPACITY + i] = padded[features[i]];
      }
    }
  }

  /** Copies a row into an array, which it returns. */
  double[] row(int row, double[] copy) {
    for (int f = 0; f < dimension; f++) {
      copy[f] = values[f * Block.CAPACITY + row];
    }
    return copy;
  }
}
