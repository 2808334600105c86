package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/**
 * Sums over a row's features on the Vector API. Four features go at a time, since with one the
 * loads and stores of the sum would outnumber the work.
 */
final class VectorColumns {
  private static final int STRIDE = Slots.CAPACITY;
  private static final int GROUP = 4;

  private VectorColumns() {}

  static void combine(double[] x, int n, double[] coefficients, double[] out) {
    Arrays.fill(out, 0, n, 0);
    for (int f = 0; f < coefficients.length; ) {
      int first = f;
      if (f + GROUP <= coefficients.length) {
        Uninlined.run(() -> addFourProducts(x, n, first, coefficients, out));
        f += GROUP;
      } else {
        Uninlined.run(() -> addProduct(x, n, first, coefficients, out));
        f++;
      }
    }
  }

  static void euclidean(double[] x, int n, double[] centre, double[] out) {
    Arrays.fill(out, 0, n, 0);
    for (int f = 0; f < centre.length; ) {
      int first = f;
      if (f + GROUP <= centre.length) {
        Uninlined.run(() -> addFourSquares(x, n, first, centre, out));
        f += GROUP;
      } else {
        Uninlined.run(() -> addSquare(x, n, first, centre, out));
        f++;
      }
    }
  }

  private static void addProduct(double[] x, int n, int f, double[] coefficients, double[] out) {
    DoubleVector c = broadcast(SPECIES, coefficients[f]);
    for (int i = 0; i < n; i += COUNT) {
      fromArray(SPECIES, x, f * STRIDE + i).fma(c, fromArray(SPECIES, out, i)).intoArray(out, i);
    }
  }

  private static void addFourProducts(
      double[] x, int n, int f, double[] coefficients, double[] out) {
    DoubleVector c0 = broadcast(SPECIES, coefficients[f]);
    DoubleVector c1 = broadcast(SPECIES, coefficients[f + 1]);
    DoubleVector c2 = broadcast(SPECIES, coefficients[f + 2]);
    DoubleVector c3 = broadcast(SPECIES, coefficients[f + 3]);
    int at = f * STRIDE;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector sum = fromArray(SPECIES, x, at + i).fma(c0, fromArray(SPECIES, out, i));
      sum = fromArray(SPECIES, x, at + STRIDE + i).fma(c1, sum);
      sum = fromArray(SPECIES, x, at + 2 * STRIDE + i).fma(c2, sum);
      fromArray(SPECIES, x, at + 3 * STRIDE + i).fma(c3, sum).intoArray(out, i);
    }
  }

  private static void addSquare(double[] x, int n, int f, double[] centre, double[] out) {
    DoubleVector c = broadcast(SPECIES, centre[f]);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector y = fromArray(SPECIES, x, f * STRIDE + i).sub(c);
      y.fma(y, fromArray(SPECIES, out, i)).intoArray(out, i);
    }
  }

  private static void addFourSquares(double[] x, int n, int f, double[] centre, double[] out) {
    DoubleVector c0 = broadcast(SPECIES, centre[f]);
    DoubleVector c1 = broadcast(SPECIES, centre[f + 1]);
    DoubleVector c2 = broadcast(SPECIES, centre[f + 2]);
    DoubleVector c3 = broadcast(SPECIES, centre[f + 3]);
    int at = f * STRIDE;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector y0 = fromArray(SPECIES, x, at + i).sub(c0);
      DoubleVector y1 = fromArray(SPECIES, x, at + STRIDE + i).sub(c1);
      DoubleVector y2 = fromArray(SPECIES, x, at + 2 * STRIDE + i).sub(c2);
      DoubleVector y3 = fromArray(SPECIES, x, at + 3 * STRIDE + i).sub(c3);
      y3.fma(y3, y2.fma(y2, y1.fma(y1, y0.fma(y0, fromArray(SPECIES, out, i))))).intoArray(out, i);
    }
  }

  static void addScaledSquares(double[] x, int n, double[] centre, double[] factors, double[] out) {
    for (int f = 0; f < centre.length; f++) {
      DoubleVector c = broadcast(SPECIES, centre[f]);
      DoubleVector factor = broadcast(SPECIES, factors[f]);
      for (int i = 0; i < n; i += COUNT) {
        DoubleVector y = fromArray(SPECIES, x, f * STRIDE + i).sub(c);
        y.mul(factor).fma(y, fromArray(SPECIES, out, i)).intoArray(out, i);
      }
    }
  }

  static void squares(
      double[] x, int offset, int n, double centre, double[] weights, double[] lanes) {
    DoubleVector c = broadcast(SPECIES, centre);
    DoubleVector sum = broadcast(SPECIES, 0.0);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector y = fromArray(SPECIES, x, offset + i).sub(c);
      sum = y.mul(fromArray(SPECIES, weights, i)).fma(y, sum);
    }
    sum.intoArray(lanes, 0);
  }
}
