package robustmix.model.shape;

import java.util.Arrays;
import robustmix.core.kernel.Kernels;
import robustmix.core.rows.Block;

/**
 * Sweeps a small matrix [A, v; ·, c] for each of many rows at once. That leaves c − vᵀ A⁻¹ v in the
 * corner, and if the sweep is whole, −A⁻¹ and A⁻¹ v in the places of A and v. Each entry is an
 * array over the rows, so the compiler vectorises the plain loops.
 */
final class BlockSweep {
  /** The numbers that it holds, as far as the rows of one tile allow: half a megabyte. */
  private static final int ROOM = 1 << 16;

  private double[][] entries = new double[0][];
  private int width = Block.CAPACITY;
  private final double[] inverse = Block.lanes();
  private final double[] ratio = Block.lanes();
  private final double[] logs = Block.lanes();

  /** For each row, log |A|. */
  final double[] logDeterminants = Block.lanes();

  private double[][] columns = new double[0][];

  /** Makes room for an A of this size, and returns how many rows it then takes at once. */
  int prepare(int size) {
    int count = (size + 1) * (size + 2) / 2;
    if (count > entries.length) {
      width = Math.min(Block.CAPACITY, Block.padded(1 + ROOM / count));
      entries = new double[count][width];
    }
    return width;
  }

  /** So many lane arrays, for whoever fills the entries. */
  double[][] columns(int count) {
    if (columns.length != count) {
      columns = new double[count][Block.CAPACITY];
    }
    return columns;
  }

  double[] entry(int row, int column) {
    return entries[row >= column ? row * (row + 1) / 2 + column : column * (column + 1) / 2 + row];
  }

  void sweep(int size, int rows, boolean whole) {
    int slots = Block.padded(rows);
    Arrays.fill(logDeterminants, 0);
    for (int a = 0; a < size; a++) {
      double[] pivot = entry(a, a);
      Arrays.fill(pivot, rows, slots, 1);
      Kernels.ACTIVE.log(pivot, slots, logs);
      Kernels.ACTIVE.addScaled(logDeterminants, slots, 1, logs, logDeterminants);
      for (int i = 0; i < rows; i++) {
        inverse[i] = 1 / pivot[i];
      }
      eliminate(a, whole ? 0 : a + 1, size, rows);
      if (whole) {
        Arrays.fill(pivot, -1);
        for (int b = 0; b <= size; b++) {
          multiply(entry(a, b), inverse, rows, entry(a, b));
        }
      }
    }
  }

  private void eliminate(int pivot, int from, int size, int rows) {
    for (int b = from; b <= size; b++) {
      multiply(entry(pivot, b), inverse, rows, ratio);
      for (int c = from; c <= b && b != pivot; c++) {
        if (c != pivot) {
          subtract(ratio, entry(pivot, c), rows, entry(b, c));
        }
      }
    }
  }

  private static void multiply(double[] left, double[] right, int rows, double[] out) {
    for (int i = 0; i < rows; i++) {
      out[i] = left[i] * right[i];
    }
  }

  private static void subtract(double[] left, double[] right, int rows, double[] out) {
    for (int i = 0; i < rows; i++) {
      out[i] -= left[i] * right[i];
    }
  }
}
