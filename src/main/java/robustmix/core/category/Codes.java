package robustmix.core.category;

import java.io.Serializable;
import java.util.Arrays;
import robustmix.core.kernel.Slots;

/**
 * The categorical cells of a block's rows. The levels of all columns are numbered through, and one
 * more number stands for a missing cell, so that one table serves a whole row.
 *
 * <p>Not a record: Spark may spill blocks with Kryo, which cannot write records.
 */
public final class Codes implements Serializable {
  private static final long serialVersionUID = 1;

  /** Each column's first level, and last the number of all. */
  private final int[] starts;

  private final char[] cells;

  Codes(int[] starts) {
    this.starts = starts;
    this.cells = new char[columns() * Slots.CAPACITY];
  }

  /** For other rows of the same table. */
  public Codes blank() {
    return new Codes(starts);
  }

  int[] starts() {
    return starts;
  }

  public int columns() {
    return starts.length - 1;
  }

  /** The number of all levels, which is also the code of a missing cell. */
  public int levels() {
    return starts[columns()];
  }

  public int get(int row, int column) {
    return cells[column * Slots.CAPACITY + row];
  }

  public void set(int row, int column, int code) {
    cells[column * Slots.CAPACITY + row] = (char) code;
  }

  public int[] row(int row) {
    int[] codes = new int[columns()];
    Arrays.setAll(codes, column -> get(row, column));
    return codes;
  }

  /** Adds a table's entries for one column's cells to a lane array. */
  void lookUp(int column, double[] table, int rows, double[] out) {
    for (int i = 0; i < rows; i++) {
      out[i] += table[cells[column * Slots.CAPACITY + i]];
    }
  }

  /**
   * Adds the rows' weights to the counts of their levels, of which the last is for missing cells.
   */
  public void count(double[] weights, int rows, double[] counts) {
    for (int i = 0; i < rows; i++) {
      for (int at = i; weights[i] > 0 && at < cells.length; at += Slots.CAPACITY) {
        counts[cells[at]] += weights[i];
      }
    }
  }
}
