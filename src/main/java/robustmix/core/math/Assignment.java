package robustmix.core.math;

import java.util.Arrays;

/** The best one-to-one matching of rows to columns, by shortest augmenting paths in cubic time. */
public final class Assignment {
  private Assignment() {}

  /** For each row of the table its column in a matching of greatest total gain, or -1 if none. */
  public static int[] maximise(double[][] gain) {
    int rows = gain.length;
    int columns = rows == 0 ? 0 : gain[0].length;
    int size = Math.max(rows, columns);
    double[] rowPrice = new double[size];
    double[] columnPrice = new double[size + 1];
    int[] owner = new int[size + 1]; // Column `size` is virtual: each path starts there.
    Arrays.fill(owner, -1);
    for (int row = 0; row < size; row++) {
      double[] slack = new double[size + 1];
      Arrays.fill(slack, Double.POSITIVE_INFINITY);
      int[] previous = new int[size + 1];
      boolean[] reached = new boolean[size + 1];
      int column = size;
      owner[column] = row;
      while (owner[column] >= 0) {
        reached[column] = true;
        int from = owner[column];
        int nearest = -1;
        for (int to = 0; to < size; to++) {
          if (reached[to]) {
            continue;
          }
          double cost = from < rows && to < columns ? -gain[from][to] : 0;
          double reduced = cost - rowPrice[from] - columnPrice[to];
          if (reduced < slack[to]) {
            slack[to] = reduced;
            previous[to] = column;
          }
          if (nearest < 0 || slack[to] < slack[nearest]) {
            nearest = to;
          }
        }
        double step = slack[nearest];
        for (int to = 0; to <= size; to++) {
          if (reached[to]) {
            rowPrice[owner[to]] += step;
            columnPrice[to] -= step;
          } else {
            slack[to] -= step;
          }
        }
        column = nearest;
      }
      for (; column != size; column = previous[column]) {
        owner[column] = owner[previous[column]];
      }
    }
    int[] match = new int[rows];
    Arrays.fill(match, -1);
    for (int column = 0; column < columns; column++) {
      if (owner[column] < rows) {
        match[owner[column]] = column;
      }
    }
    return match;
  }
}
