package robustmix.core.category;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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

  /** Null if all columns are categories, as in the cache, so that Kryo meets no further class. */
  private final @Nullable List<Term> terms;

  Codes(int[] starts, @Nullable List<Term> terms) {
    this.starts = starts;
    this.terms = terms;
    this.cells = new char[columns() * Slots.CAPACITY];
  }

  /** For other rows of the same table. */
  public Codes blank() {
    return new Codes(starts, terms);
  }

  /** These cells, and room for further columns with so many levels each. */
  public Codes extended(List<? extends Term> further, int[] sizes) {
    int[] all = Arrays.copyOf(starts, starts.length + sizes.length);
    for (int c = 0; c < sizes.length; c++) {
      all[starts.length + c] = all[columns() + c] + sizes[c];
    }
    Codes wider = new Codes(all, Stream.<Term>concat(terms().stream(), further.stream()).toList());
    for (int at = 0; at < cells.length; at++) {
      wider.cells[at] = cells[at] == levels() ? (char) wider.levels() : cells[at];
    }
    return wider;
  }

  List<Term> terms() {
    return terms == null ? Collections.nCopies(columns(), new Nominal()) : terms;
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

  /** Adds a table's entries for the cells of some columns to a lane array, four at a time. */
  void lookUp(int[] columns, double[] table, int rows, double[] out) {
    int c = 0;
    for (; c + 4 <= columns.length; c += 4) {
      int first = columns[c] * Slots.CAPACITY;
      int second = columns[c + 1] * Slots.CAPACITY;
      int third = columns[c + 2] * Slots.CAPACITY;
      int fourth = columns[c + 3] * Slots.CAPACITY;
      for (int i = 0; i < rows; i++) {
        out[i] +=
            table[cells[first + i]]
                + table[cells[second + i]]
                + (table[cells[third + i]] + table[cells[fourth + i]]);
      }
    }
    for (; c < columns.length; c++) {
      for (int i = 0, first = columns[c] * Slots.CAPACITY; i < rows; i++) {
        out[i] += table[cells[first + i]];
      }
    }
  }

  /** For each row, the sum of a table's entries for its cells. */
  public double[] sums(double[] table, int rows) {
    double[] sums = new double[rows];
    lookUp(IntStream.range(0, columns()).toArray(), table, rows, sums);
    return sums;
  }

  /**
   * Adds the rows' weights to the counts of their levels, of which the last is for missing cells.
   */
  public void count(double[] weights, int rows, double[] counts) {
    // Listed first without a branch, which would be mispredicted.
    int[] weighted = new int[rows];
    int count = 0;
    for (int i = 0; i < rows; i++) {
      weighted[count] = i;
      count += (int) (-Double.doubleToRawLongBits(weights[i]) >>> 63);
    }
    int c = 0;
    for (; c + 4 <= columns(); c += 4) {
      for (int i = 0, first = c * Slots.CAPACITY; i < count; i++) {
        int at = first + weighted[i];
        double weight = weights[weighted[i]];
        counts[cells[at]] += weight;
        counts[cells[at + Slots.CAPACITY]] += weight;
        counts[cells[at + 2 * Slots.CAPACITY]] += weight;
        counts[cells[at + 3 * Slots.CAPACITY]] += weight;
      }
    }
    for (; c < columns(); c++) {
      for (int i = 0; i < count; i++) {
        counts[cells[c * Slots.CAPACITY + weighted[i]]] += weights[weighted[i]];
      }
    }
  }
}
