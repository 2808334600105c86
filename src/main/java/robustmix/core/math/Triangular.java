package robustmix.core.math;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import robustmix.core.threads.Cancellation;

/**
 * An immutable lower-triangular matrix. The Cholesky factorisation is here, not in Breeze, because
 * the search over starts makes tens of thousands of tiny ones and expects some of them to fail.
 */
public final class Triangular implements Serializable {
  private static final long serialVersionUID = 1L;
  private final int size;
  private final double[] lower;

  private Triangular(int size, double[] lower) {
    this.size = size;
    this.lower = lower;
  }

  /** L with L Lᵀ equal to the matrix; empty unless the matrix is finite and positive definite. */
  public static Optional<Triangular> cholesky(Symmetric matrix) {
    Cancellation.check();
    double[] lower = matrix.lowerTriangle();
    for (int row = 0; row < matrix.size(); row++) {
      int start = start(row);
      for (int column = 0; column < row; column++) {
        double rest = lower[start + column] - dot(lower, start, lower, start(column), column);
        lower[start + column] = rest / lower[start(column) + column];
      }
      double pivot = lower[start + row] - dot(lower, start, lower, start, row);
      if (!(pivot > 0 && Double.isFinite(pivot))) {
        return Optional.empty();
      }
      lower[start + row] = Math.sqrt(pivot);
    }
    return Optional.of(new Triangular(matrix.size(), lower));
  }

  /** R with Rᵀ R equal to a positive definite matrix M, so that yᵀ M y = |R y|². */
  public static Optional<Triangular> root(Symmetric matrix) {
    int last = matrix.size() - 1;
    Symmetric reversed = Symmetric.of(last + 1, (i, j) -> matrix.get(last - i, last - j));
    return cholesky(reversed)
        .map(factor -> Symmetric.of(last + 1, (i, j) -> factor.get(last - j, last - i)))
        .map(entries -> new Triangular(last + 1, entries.lowerTriangle()));
  }

  private static int start(int row) {
    return row * (row + 1) / 2;
  }

  /** Four running sums, because one would wait for each addition to finish. */
  public static double dot(double[] left, int from, double[] right, int rightFrom, int length) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      a += left[from + i] * right[rightFrom + i];
      b += left[from + i + 1] * right[rightFrom + i + 1];
      c += left[from + i + 2] * right[rightFrom + i + 2];
      d += left[from + i + 3] * right[rightFrom + i + 3];
    }
    for (; i < length; i++) {
      a += left[from + i] * right[rightFrom + i];
    }
    return (a + b) + (c + d);
  }

  public int size() {
    return size;
  }

  public double get(int row, int column) {
    return column <= row ? lower[start(row) + column] : 0;
  }

  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += Math.log(get(i, i));
    }
    return sum;
  }

  public Point times(Point point) {
    double[] values = point.toArray();
    return Point.of(size, row -> dot(lower, start(row), values, 0, row + 1));
  }

  /** The x with {@code this * x = point}. */
  public Point solve(Point point) {
    double[] x = point.toArray();
    solveInPlace(x, 0);
    return Point.of(x);
  }

  /** Forward substitution for a right-hand side that is zero before {@code first}. */
  private void solveInPlace(double[] x, int first) {
    for (int row = first; row < size; row++) {
      double known = dot(lower, start(row) + first, x, first, row - first);
      x[row] = (x[row] - known) / lower[start(row) + row];
    }
  }

  /** The x with {@code thisᵀ * x = point}. */
  public Point solveTransposed(Point point) {
    double[] x = point.toArray();
    for (int row = size - 1; row >= 0; row--) {
      x[row] /= get(row, row);
      for (int column = 0; column < row; column++) {
        x[column] -= get(row, column) * x[row];
      }
    }
    return Point.of(x);
  }

  public Triangular inverse() {
    double[] inverse = new double[lower.length];
    double[] x = new double[size];
    for (int column = 0; column < size; column++) {
      Arrays.fill(x, 0);
      x[column] = 1;
      solveInPlace(x, column);
      for (int row = column; row < size; row++) {
        inverse[start(row) + column] = x[row];
      }
    }
    return new Triangular(size, inverse);
  }

  /** The squared Frobenius norm of {@code this * other}. */
  public double squaredNormOfProduct(Triangular other) {
    double sum = 0;
    double[] x = new double[size];
    for (int column = 0; column < size; column++) {
      for (int row = column; row < size; row++) {
        x[row] = other.get(row, column);
        double entry = dot(lower, start(row) + column, x, column, row + 1 - column);
        sum += entry * entry;
      }
    }
    return sum;
  }

  /** {@code thisᵀ * this}. */
  public Symmetric gram() {
    double[][] sum = new double[size][size];
    for (int row = 0; row < size; row++) {
      double[] entries = Arrays.copyOfRange(lower, start(row), start(row + 1));
      for (int i = 0; i <= row; i++) {
        double[] target = sum[i];
        double factor = entries[i];
        for (int j = 0; j <= i; j++) {
          target[j] += factor * entries[j];
        }
      }
    }
    return Symmetric.of(sum);
  }

  public Point squaredColumnNorms() {
    double[] sums = new double[size];
    for (int row = 0, at = 0; row < size; row++) {
      for (int column = 0; column <= row; column++, at++) {
        sums[column] += lower[at] * lower[at];
      }
    }
    return Point.of(sums);
  }
}
