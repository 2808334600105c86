package robustmix.core.rows;

/** The covariance of a row's missing cells, given its other cells. They are counted from 0. */
public interface Uncertainty {
  int count();

  /** A cell's position in the row; they ascend. */
  int feature(int cell);

  double covariance(int cell, int other);

  /** Writes the covariance times a vector. */
  default void multiply(double[] vector, double[] out) {
    for (int cell = 0; cell < count(); cell++) {
      out[cell] = 0;
      for (int other = 0; other < count(); other++) {
        out[cell] += covariance(cell, other) * vector[other];
      }
    }
  }
}
