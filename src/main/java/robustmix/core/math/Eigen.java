package robustmix.core.math;

import dev.ludovic.netlib.lapack.LAPACK;
import java.util.Arrays;
import org.netlib.util.intW;

/**
 * The eigendecomposition of a symmetric matrix, values ascending. The only user of the LAPACK that
 * Spark ships.
 */
public final class Eigen {
  static {
    // Java's LAPACK computes its machine constants on first use, without a lock.
    of(Symmetric.of(3, (row, column) -> 1.0 + row * column));
  }

  private final Point values;
  private final double[] vectorsByColumn;

  private Eigen(Point values, double[] vectorsByColumn) {
    this.values = values;
    this.vectorsByColumn = vectorsByColumn;
  }

  public static Eigen of(Symmetric matrix) {
    int size = matrix.size();
    double[] vectors = matrix.toFlatArray();
    double[] values = new double[size];
    double[] work = new double[Math.max(1, 3 * size - 1)];
    intW status = new intW(0);
    LAPACK
        .getInstance()
        .dsyev("V", "L", size, vectors, Math.max(1, size), values, work, work.length, status);
    if (status.val != 0) {
      throw new ArithmeticException("The eigenvalues did not converge");
    }
    return new Eigen(Point.of(values), vectors);
  }

  public Point values() {
    return values;
  }

  public Point vector(int index) {
    int size = values.size();
    return Point.of(Arrays.copyOfRange(vectorsByColumn, index * size, (index + 1) * size));
  }

  /** The matrix with these eigenvectors and other eigenvalues. */
  public Symmetric with(Point newValues) {
    int size = values.size();
    double[][] sum = new double[size][size];
    for (int index = 0; index < size; index++) {
      double[] vector = vector(index).toArray();
      for (int row = 0; row < size; row++) {
        double scaled = newValues.get(index) * vector[row];
        double[] target = sum[row];
        for (int column = 0; column <= row; column++) {
          target[column] += scaled * vector[column];
        }
      }
    }
    return Symmetric.of(sum);
  }
}
