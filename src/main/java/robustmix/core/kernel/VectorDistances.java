package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;
import static robustmix.core.kernel.QuadraticForm.PANEL;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/** Distances on the Vector API. */
final class VectorDistances {
  private static final int STRIDE = Slots.CAPACITY;

  /** Four coordinates of a block's rows. */
  private static final ThreadLocal<double[]> WHITENED =
      ThreadLocal.withInitial(() -> new double[PANEL * STRIDE]);

  private VectorDistances() {}

  static void quadratic(double[] x, int n, QuadraticForm form, double[] out) {
    int dimension = form.centre.length;
    if (dimension <= 2) {
      Uninlined.run(() -> plane(x, n, form, out));
      return;
    }
    Arrays.fill(out, 0, n, 0);
    double[] z = WHITENED.get();
    for (int first = 0, at = 0; first < dimension; first += PANEL) {
      Arrays.fill(z, 0);
      for (int f = 0; f <= first; f += PANEL, at += PANEL * PANEL) {
        int feature = f;
        int tile = at;
        if (f < first) {
          Uninlined.run(() -> square(x, n, form.centre, feature, form.panels, tile, z));
        } else {
          Uninlined.run(() -> triangle(x, n, form.centre, feature, form.panels, tile, z, out));
        }
      }
    }
  }

  /**
   * Adds the part of four features to four whitened coordinates. The rows are the inner loop, since
   * a short loop over the features spends more on starting and on its bounds than on its work.
   */
  private static void square(
      double[] x, int n, double[] centre, int f, double[] m, int at, double[] z) {
    DoubleVector c0 = broadcast(SPECIES, centre[f]);
    DoubleVector c1 = broadcast(SPECIES, centre[f + 1]);
    DoubleVector c2 = broadcast(SPECIES, centre[f + 2]);
    DoubleVector c3 = broadcast(SPECIES, centre[f + 3]);
    DoubleVector m00 = broadcast(SPECIES, m[at + 0]);
    DoubleVector m10 = broadcast(SPECIES, m[at + 1]);
    DoubleVector m20 = broadcast(SPECIES, m[at + 2]);
    DoubleVector m30 = broadcast(SPECIES, m[at + 3]);
    DoubleVector m01 = broadcast(SPECIES, m[at + 4]);
    DoubleVector m11 = broadcast(SPECIES, m[at + 5]);
    DoubleVector m21 = broadcast(SPECIES, m[at + 6]);
    DoubleVector m31 = broadcast(SPECIES, m[at + 7]);
    DoubleVector m02 = broadcast(SPECIES, m[at + 8]);
    DoubleVector m12 = broadcast(SPECIES, m[at + 9]);
    DoubleVector m22 = broadcast(SPECIES, m[at + 10]);
    DoubleVector m32 = broadcast(SPECIES, m[at + 11]);
    DoubleVector m03 = broadcast(SPECIES, m[at + 12]);
    DoubleVector m13 = broadcast(SPECIES, m[at + 13]);
    DoubleVector m23 = broadcast(SPECIES, m[at + 14]);
    DoubleVector m33 = broadcast(SPECIES, m[at + 15]);
    int column = f * STRIDE;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector y0 = fromArray(SPECIES, x, column + i).sub(c0);
      DoubleVector y1 = fromArray(SPECIES, x, column + STRIDE + i).sub(c1);
      DoubleVector y2 = fromArray(SPECIES, x, column + 2 * STRIDE + i).sub(c2);
      DoubleVector y3 = fromArray(SPECIES, x, column + 3 * STRIDE + i).sub(c3);
      y3.fma(m03, y2.fma(m02, y1.fma(m01, y0.fma(m00, fromArray(SPECIES, z, i))))).intoArray(z, i);
      y3.fma(m13, y2.fma(m12, y1.fma(m11, y0.fma(m10, fromArray(SPECIES, z, STRIDE + i)))))
          .intoArray(z, STRIDE + i);
      y3.fma(m23, y2.fma(m22, y1.fma(m21, y0.fma(m20, fromArray(SPECIES, z, 2 * STRIDE + i)))))
          .intoArray(z, 2 * STRIDE + i);
      y3.fma(m33, y2.fma(m32, y1.fma(m31, y0.fma(m30, fromArray(SPECIES, z, 3 * STRIDE + i)))))
          .intoArray(z, 3 * STRIDE + i);
    }
  }

  /**
   * Completes those coordinates, and adds their squares. Past the last feature it repeats that,
   * with factors of 0.
   */
  private static void triangle(
      double[] x, int n, double[] centre, int f, double[] m, int at, double[] z, double[] out) {
    int f1 = Math.min(f + 1, centre.length - 1);
    int f2 = Math.min(f + 2, centre.length - 1);
    int f3 = Math.min(f + 3, centre.length - 1);
    DoubleVector c0 = broadcast(SPECIES, centre[f]);
    DoubleVector c1 = broadcast(SPECIES, centre[f1]);
    DoubleVector c2 = broadcast(SPECIES, centre[f2]);
    DoubleVector c3 = broadcast(SPECIES, centre[f3]);
    DoubleVector m00 = broadcast(SPECIES, m[at + 0]);
    DoubleVector m10 = broadcast(SPECIES, m[at + 1]);
    DoubleVector m20 = broadcast(SPECIES, m[at + 2]);
    DoubleVector m30 = broadcast(SPECIES, m[at + 3]);
    DoubleVector m11 = broadcast(SPECIES, m[at + 5]);
    DoubleVector m21 = broadcast(SPECIES, m[at + 6]);
    DoubleVector m31 = broadcast(SPECIES, m[at + 7]);
    DoubleVector m22 = broadcast(SPECIES, m[at + 10]);
    DoubleVector m32 = broadcast(SPECIES, m[at + 11]);
    DoubleVector m33 = broadcast(SPECIES, m[at + 15]);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector y0 = fromArray(SPECIES, x, f * STRIDE + i).sub(c0);
      DoubleVector y1 = fromArray(SPECIES, x, f1 * STRIDE + i).sub(c1);
      DoubleVector y2 = fromArray(SPECIES, x, f2 * STRIDE + i).sub(c2);
      DoubleVector y3 = fromArray(SPECIES, x, f3 * STRIDE + i).sub(c3);
      DoubleVector z0 = y0.fma(m00, fromArray(SPECIES, z, i));
      DoubleVector z1 = y1.fma(m11, y0.fma(m10, fromArray(SPECIES, z, STRIDE + i)));
      DoubleVector z2 =
          y2.fma(m22, y1.fma(m21, y0.fma(m20, fromArray(SPECIES, z, 2 * STRIDE + i))));
      DoubleVector z3 =
          y3.fma(m33, y2.fma(m32, y1.fma(m31, y0.fma(m30, fromArray(SPECIES, z, 3 * STRIDE + i)))));
      DoubleVector sum = z0.fma(z0, z1.fma(z1, fromArray(SPECIES, out, i)));
      z2.fma(z2, z3.fma(z3, sum)).intoArray(out, i);
    }
  }

  /** One or two features: the whole form stays in registers. */
  private static void plane(double[] x, int n, QuadraticForm form, double[] out) {
    int last = form.centre.length - 1;
    DoubleVector meanA = broadcast(SPECIES, form.centre[0]);
    DoubleVector meanB = broadcast(SPECIES, form.centre[last]);
    DoubleVector m00 = broadcast(SPECIES, form.panels[0]);
    DoubleVector m10 = broadcast(SPECIES, form.panels[1]);
    DoubleVector m11 = broadcast(SPECIES, form.panels[PANEL + 1]);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector a = fromArray(SPECIES, x, i).sub(meanA);
      DoubleVector b = fromArray(SPECIES, x, last * STRIDE + i).sub(meanB);
      DoubleVector z0 = a.mul(m00);
      DoubleVector z1 = b.fma(m11, a.mul(m10));
      z0.fma(z0, z1.mul(z1)).intoArray(out, i);
    }
  }

  static void ofRow(double[] row, FormBundle forms, double[] out) {
    double[] m = forms.panels;
    for (int group = 0; group < forms.width; group += COUNT) {
      int start = group * forms.length;
      int centres = group * row.length;
      for (int first = 0; first < row.length; first += PANEL) {
        int columns = Math.min(row.length, first + PANEL);
        DoubleVector z0 = zero(SPECIES);
        DoubleVector z1 = z0;
        DoubleVector z2 = z0;
        DoubleVector z3 = z0;
        for (int f = 0; f < columns; f++) {
          DoubleVector y =
              broadcast(SPECIES, row[f])
                  .sub(fromArray(SPECIES, forms.centres, centres + f * COUNT));
          int at = start + f * PANEL * COUNT;
          z0 = y.fma(fromArray(SPECIES, m, at), z0);
          z1 = y.fma(fromArray(SPECIES, m, at + COUNT), z1);
          z2 = y.fma(fromArray(SPECIES, m, at + 2 * COUNT), z2);
          z3 = y.fma(fromArray(SPECIES, m, at + 3 * COUNT), z3);
        }
        DoubleVector sum = z0.fma(z0, z1.fma(z1, fromArray(SPECIES, out, group)));
        z2.fma(z2, z3.fma(z3, sum)).intoArray(out, group);
        start += columns * PANEL * COUNT;
      }
    }
  }
}
