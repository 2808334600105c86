package robustmix.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static robustmix.kernel.Lanes.COUNT;
import static robustmix.kernel.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** Weighted moments on the Vector API: all products of the columns √w and √w (x − centre). */
final class VectorMoments {
  private static final int STRIDE = Slots.CAPACITY;

  /** Three columns against three: nine accumulators for six loads. */
  private static final int TILE = 3;

  private VectorMoments() {}

  static void add(
      double[] x, int n, double[] weights, double[] centre, double[] scratch, double[] sums) {
    if (centre.length <= 2) {
      Uninlined.run(() -> plane(x, n, weights, centre, scratch, sums));
      return;
    }
    Uninlined.run(() -> scaleColumns(x, n, weights, centre, scratch));
    int columns = centre.length + 1;
    int stored = (columns + TILE - 1) * STRIDE; // Past the spare columns that complete a tile.
    for (int row = 0; row < columns; row += TILE) {
      for (int column = 0; column <= row; column += TILE) {
        int left = row * STRIDE;
        int right = column * STRIDE;
        Uninlined.run(() -> tile(scratch, n, left, right, stored));
        for (int r = row; r < Math.min(columns, row + TILE); r++) {
          for (int c = column; c < Math.min(r + 1, column + TILE); c++) {
            int slot = (r - row) * TILE + c - column;
            sums[Kernels.momentsOffset(r - 1) + c] += Lanes.sum(scratch, stored + slot * COUNT);
          }
        }
      }
    }
  }

  private static void scaleColumns(double[] x, int n, double[] w, double[] centre, double[] out) {
    for (int i = 0; i < n; i += COUNT) {
      fromArray(SPECIES, w, i).sqrt().intoArray(out, i);
    }
    for (int f = 0; f < centre.length; f++) {
      DoubleVector mean = broadcast(SPECIES, centre[f]);
      for (int i = 0; i < n; i += COUNT) {
        fromArray(SPECIES, x, f * STRIDE + i)
            .sub(mean)
            .mul(fromArray(SPECIES, out, i))
            .intoArray(out, (f + 1) * STRIDE + i);
      }
    }
  }

  private static void tile(double[] y, int n, int rows, int columns, int stored) {
    DoubleVector s00 = zero(SPECIES);
    DoubleVector s01 = s00;
    DoubleVector s02 = s00;
    DoubleVector s10 = s00;
    DoubleVector s11 = s00;
    DoubleVector s12 = s00;
    DoubleVector s20 = s00;
    DoubleVector s21 = s00;
    DoubleVector s22 = s00;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector c0 = fromArray(SPECIES, y, columns + i);
      DoubleVector c1 = fromArray(SPECIES, y, columns + STRIDE + i);
      DoubleVector c2 = fromArray(SPECIES, y, columns + 2 * STRIDE + i);
      DoubleVector r = fromArray(SPECIES, y, rows + i);
      s00 = r.fma(c0, s00);
      s01 = r.fma(c1, s01);
      s02 = r.fma(c2, s02);
      r = fromArray(SPECIES, y, rows + STRIDE + i);
      s10 = r.fma(c0, s10);
      s11 = r.fma(c1, s11);
      s12 = r.fma(c2, s12);
      r = fromArray(SPECIES, y, rows + 2 * STRIDE + i);
      s20 = r.fma(c0, s20);
      s21 = r.fma(c1, s21);
      s22 = r.fma(c2, s22);
    }
    s00.intoArray(y, stored);
    s01.intoArray(y, stored + COUNT);
    s02.intoArray(y, stored + 2 * COUNT);
    s10.intoArray(y, stored + 3 * COUNT);
    s11.intoArray(y, stored + 4 * COUNT);
    s12.intoArray(y, stored + 5 * COUNT);
    s20.intoArray(y, stored + 6 * COUNT);
    s21.intoArray(y, stored + 7 * COUNT);
    s22.intoArray(y, stored + 8 * COUNT);
  }

  /** One or two features: all six sums stay in registers, and no square root is needed. */
  private static void plane(
      double[] x, int n, double[] weights, double[] centre, double[] scratch, double[] sums) {
    int last = centre.length - 1;
    DoubleVector meanA = broadcast(SPECIES, centre[0]);
    DoubleVector meanB = broadcast(SPECIES, centre[last]);
    DoubleVector sumW = zero(SPECIES);
    DoubleVector sumA = sumW;
    DoubleVector sumAa = sumW;
    DoubleVector sumB = sumW;
    DoubleVector sumBa = sumW;
    DoubleVector sumBb = sumW;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector w = fromArray(SPECIES, weights, i);
      DoubleVector a = fromArray(SPECIES, x, i).sub(meanA);
      DoubleVector b = fromArray(SPECIES, x, last * STRIDE + i).sub(meanB);
      DoubleVector wa = w.mul(a);
      DoubleVector wb = w.mul(b);
      sumW = sumW.add(w);
      sumA = sumA.add(wa);
      sumAa = wa.fma(a, sumAa);
      sumB = sumB.add(wb);
      sumBa = wb.fma(a, sumBa);
      sumBb = wb.fma(b, sumBb);
    }
    sumW.intoArray(scratch, 0);
    sumA.intoArray(scratch, COUNT);
    sumAa.intoArray(scratch, 2 * COUNT);
    sumB.intoArray(scratch, 3 * COUNT);
    sumBa.intoArray(scratch, 4 * COUNT);
    sumBb.intoArray(scratch, 5 * COUNT);
    for (int i = 0; i < sums.length; i++) {
      sums[i] += Lanes.sum(scratch, i * COUNT);
    }
  }
}
