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

  private VectorDistances() {}

  static void quadratic(double[] x, int n, QuadraticForm form, double[] out) {
    int dimension = form.centre.length;
    if (dimension <= 2) {
      Uninlined.run(() -> plane(x, n, form, out));
      return;
    }
    Arrays.fill(out, 0, n, 0);
    int wide = Lanes.ROOMY ? n / (4 * COUNT) * 4 * COUNT : 0;
    for (int first = 0, start = 0; first < dimension; first += PANEL) {
      int columns = Math.min(dimension, first + PANEL);
      int panel = start;
      Uninlined.run(() -> widePanel(x, wide, form, panel, columns, out));
      Uninlined.run(() -> panel(x, wide, n, form, panel, columns, out));
      start += PANEL * columns;
    }
  }

  /** Adds the squares of four whitened coordinates, for two vectors of rows at a time. */
  private static void panel(
      double[] x, int from, int n, QuadraticForm form, int start, int columns, double[] out) {
    double[] centre = form.centre;
    double[] m = form.panels;
    for (int i = from; i < n; i += 2 * COUNT) {
      DoubleVector a0 = zero(SPECIES);
      DoubleVector a1 = a0;
      DoubleVector a2 = a0;
      DoubleVector a3 = a0;
      DoubleVector b0 = a0;
      DoubleVector b1 = a0;
      DoubleVector b2 = a0;
      DoubleVector b3 = a0;
      for (int f = 0; f < columns; f++) {
        DoubleVector mean = broadcast(SPECIES, centre[f]);
        DoubleVector a = fromArray(SPECIES, x, f * STRIDE + i).sub(mean);
        DoubleVector b = fromArray(SPECIES, x, f * STRIDE + i + COUNT).sub(mean);
        int at = start + PANEL * f;
        DoubleVector entry = broadcast(SPECIES, m[at]);
        a0 = a.fma(entry, a0);
        b0 = b.fma(entry, b0);
        entry = broadcast(SPECIES, m[at + 1]);
        a1 = a.fma(entry, a1);
        b1 = b.fma(entry, b1);
        entry = broadcast(SPECIES, m[at + 2]);
        a2 = a.fma(entry, a2);
        b2 = b.fma(entry, b2);
        entry = broadcast(SPECIES, m[at + 3]);
        a3 = a.fma(entry, a3);
        b3 = b.fma(entry, b3);
      }
      DoubleVector sumA = a0.fma(a0, a1.fma(a1, fromArray(SPECIES, out, i)));
      a2.fma(a2, a3.fma(a3, sumA)).intoArray(out, i);
      DoubleVector sumB = b0.fma(b0, b1.fma(b1, fromArray(SPECIES, out, i + COUNT)));
      b2.fma(b2, b3.fma(b3, sumB)).intoArray(out, i + COUNT);
    }
  }

  /**
   * The same for four vectors of rows at a time, up to a multiple of that. It needs 32 registers.
   */
  private static void widePanel(
      double[] x, int n, QuadraticForm form, int start, int columns, double[] out) {
    double[] centre = form.centre;
    double[] m = form.panels;
    for (int i = 0; i < n; i += 4 * COUNT) {
      DoubleVector a0 = zero(SPECIES);
      DoubleVector a1 = a0;
      DoubleVector a2 = a0;
      DoubleVector a3 = a0;
      DoubleVector b0 = a0;
      DoubleVector b1 = a0;
      DoubleVector b2 = a0;
      DoubleVector b3 = a0;
      DoubleVector c0 = a0;
      DoubleVector c1 = a0;
      DoubleVector c2 = a0;
      DoubleVector c3 = a0;
      DoubleVector d0 = a0;
      DoubleVector d1 = a0;
      DoubleVector d2 = a0;
      DoubleVector d3 = a0;
      for (int f = 0; f < columns; f++) {
        DoubleVector mean = broadcast(SPECIES, centre[f]);
        DoubleVector a = fromArray(SPECIES, x, f * STRIDE + i).sub(mean);
        DoubleVector b = fromArray(SPECIES, x, f * STRIDE + i + COUNT).sub(mean);
        DoubleVector c = fromArray(SPECIES, x, f * STRIDE + i + 2 * COUNT).sub(mean);
        DoubleVector d = fromArray(SPECIES, x, f * STRIDE + i + 3 * COUNT).sub(mean);
        int at = start + PANEL * f;
        DoubleVector entry = broadcast(SPECIES, m[at]);
        a0 = a.fma(entry, a0);
        b0 = b.fma(entry, b0);
        c0 = c.fma(entry, c0);
        d0 = d.fma(entry, d0);
        entry = broadcast(SPECIES, m[at + 1]);
        a1 = a.fma(entry, a1);
        b1 = b.fma(entry, b1);
        c1 = c.fma(entry, c1);
        d1 = d.fma(entry, d1);
        entry = broadcast(SPECIES, m[at + 2]);
        a2 = a.fma(entry, a2);
        b2 = b.fma(entry, b2);
        c2 = c.fma(entry, c2);
        d2 = d.fma(entry, d2);
        entry = broadcast(SPECIES, m[at + 3]);
        a3 = a.fma(entry, a3);
        b3 = b.fma(entry, b3);
        c3 = c.fma(entry, c3);
        d3 = d.fma(entry, d3);
      }
      a2.fma(a2, a3.fma(a3, a0.fma(a0, a1.fma(a1, fromArray(SPECIES, out, i))))).intoArray(out, i);
      b2.fma(b2, b3.fma(b3, b0.fma(b0, b1.fma(b1, fromArray(SPECIES, out, i + COUNT)))))
          .intoArray(out, i + COUNT);
      c2.fma(c2, c3.fma(c3, c0.fma(c0, c1.fma(c1, fromArray(SPECIES, out, i + 2 * COUNT)))))
          .intoArray(out, i + 2 * COUNT);
      d2.fma(d2, d3.fma(d3, d0.fma(d0, d1.fma(d1, fromArray(SPECIES, out, i + 3 * COUNT)))))
          .intoArray(out, i + 3 * COUNT);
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
