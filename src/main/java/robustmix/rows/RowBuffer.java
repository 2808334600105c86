package robustmix.rows;

import java.io.Serializable;
import java.util.Arrays;

/** A few weighted rows on their way to the driver, unpadded. Past a limit it gives them all up. */
public final class RowBuffer implements Serializable {
  private static final long serialVersionUID = 1L;
  private final int dimension;
  private final int limit;

  /** Row after row, each followed by its weight. */
  private double[] numbers = new double[0];

  private int used;
  private boolean overflowed;

  /** The limit counts numbers, not rows. */
  public RowBuffer(int dimension, int limit) {
    this.dimension = dimension;
    this.limit = limit;
  }

  public void add(Block block, int row, double weight) {
    if (makeRoom(dimension + 1)) {
      for (int f = 0; f < dimension; f++) {
        numbers[used++] = block.get(row, f);
      }
      numbers[used++] = weight;
    }
  }

  public RowBuffer addAll(RowBuffer other) {
    overflowed |= other.overflowed;
    if (makeRoom(other.used)) {
      System.arraycopy(other.numbers, 0, numbers, used, other.used);
      used += other.used;
    }
    return this;
  }

  private boolean makeRoom(int more) {
    long needed = (long) used + more;
    overflowed |= needed > limit;
    if (overflowed) {
      numbers = numbers.length == 0 ? numbers : new double[0];
      used = 0;
    } else if (needed > numbers.length) {
      numbers = Arrays.copyOf(numbers, (int) Math.min(limit, needed * 3 / 2));
    }
    return !overflowed;
  }

  /** No rows if there were too many. */
  public LocalRows rows() {
    LocalRows.Builder builder = new LocalRows.Builder(dimension);
    for (int at = 0; at < used; at += dimension + 1) {
      builder.add(Arrays.copyOfRange(numbers, at, at + dimension), numbers[at + dimension]);
    }
    return builder.build();
  }
}
