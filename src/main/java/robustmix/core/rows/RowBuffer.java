package robustmix.core.rows;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;

/** A few weighted rows on their way to the driver, unpadded. Past a limit it gives them all up. */
public final class RowBuffer implements Serializable {
  private static final long serialVersionUID = 1L;
  private final int dimension;
  private final int limit;

  /** Row after row, each followed by its weight and any codes. */
  private double[] numbers = new double[0];

  private int used;
  private boolean overflowed;

  /** Room for a row's codes, if the rows have any. */
  private @Nullable Codes codes;

  /** The limit counts numbers, not rows. */
  public RowBuffer(int dimension, int limit) {
    this.dimension = dimension;
    this.limit = limit;
  }

  public void add(Block block, int row, double weight) {
    Codes own = block.codes();
    codes = codes == null && own != null ? own.blank() : codes;
    if (makeRoom(width())) {
      for (int f = 0; f < dimension; f++) {
        numbers[used++] = block.get(row, f);
      }
      numbers[used++] = weight;
      for (int column = 0; own != null && column < own.columns(); column++) {
        numbers[used++] = own.get(row, column);
      }
    }
  }

  private int width() {
    return dimension + 1 + (codes == null ? 0 : codes.columns());
  }

  public RowBuffer addAll(RowBuffer other) {
    overflowed |= other.overflowed;
    codes = codes == null ? other.codes : codes;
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
    for (int at = 0; at < used; at += width()) {
      for (int column = 0; codes != null && column < codes.columns(); column++) {
        codes.set(0, column, (int) numbers[at + dimension + 1 + column]);
      }
      builder.add(
          Arrays.copyOfRange(numbers, at, at + dimension), numbers[at + dimension], codes, 0);
    }
    return builder.build();
  }
}
