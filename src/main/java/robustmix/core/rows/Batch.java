package robustmix.core.rows;

import java.util.Arrays;

/** Weighted rows on their way into blocks, row after row, so that they are cheap to reorder. */
final class Batch {
  private final int dimension;

  /** Each row is followed by its weight. */
  private double[] numbers = new double[0];

  private int size;

  Batch(int dimension) {
    this.dimension = dimension;
  }

  /** Grows by steps up to {@code limit} rows, so that a small partition stays small. */
  void add(double[] row, double weight, int limit) {
    int at = size * (dimension + 1);
    if (at == numbers.length) {
      int room = Math.min(limit, Math.max(Block.CAPACITY, 4 * size));
      numbers = Arrays.copyOf(numbers, room * (dimension + 1));
    }
    for (int f = 0; f < dimension; f++) {
      numbers[at + f] = row[f];
    }
    numbers[at + dimension] = weight;
    size++;
  }

  void clear() {
    size = 0;
  }

  int size() {
    return size;
  }

  int dimension() {
    return dimension;
  }

  double get(int row, int feature) {
    return numbers[row * (dimension + 1) + feature];
  }

  void swap(int one, int other) {
    for (int f = 0; f <= dimension; f++) {
      double held = get(one, f);
      numbers[one * (dimension + 1) + f] = get(other, f);
      numbers[other * (dimension + 1) + f] = held;
    }
  }

  /** A block of the rows at {@code order[from]} onwards, as many as it holds. */
  Block block(int[] order, int from) {
    int rows = Math.min(Block.CAPACITY, size - from);
    double[] values = new double[dimension * Block.CAPACITY];
    double[] weights = Block.lanes();
    int[] shifts = new int[rows];
    for (int i = 0; i < rows; i++) {
      int row = order[from + i];
      for (int f = 0; f < dimension; f++) {
        values[f * Block.CAPACITY + i] = get(row, f);
      }
      weights[i] = get(row, dimension);
      shifts[i] = row - (from + i);
    }
    return new Block(
        rows, values, weights, true, false, dimension > Box.MAX_FEATURES ? shifts : null, null);
  }
}
