package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;

/**
 * Weighted moments on the Vector API: the products of the columns w (x − centre) and x − centre,
 * four against four. Only four weighted columns are stored at a time, so that they stay in the
 * nearest cache.
 */
final class VectorMoments {
  private static final int STRIDE = Slots.CAPACITY;
  private static final int TILE = 4;

  /** In the scratch array, after the weighted columns: a tile's sums, and the first moments. */
  private static final int STORED = TILE * STRIDE;

  private static final int FIRSTS = STORED + TILE * TILE * COUNT;

  private VectorMoments() {}

  static void add(
      double[] x, int n, double[] weights, double[] centre, double[] scratch, double[] sums) {
    if (centre.length <= 2) {
      Uninlined.run(() -> plane(x, n, weights, centre, scratch, sums));
      return;
    }
    sums[0] += Uninlined.get(() -> VectorKernels.total(weights, n));
    for (int row = 0; row < centre.length; row += TILE) {
      int first = row;
      int end = Math.min(centre.length, row + TILE);
      Uninlined.run(() -> triangle(x, n, weights, centre, first, scratch));
      for (int r = row; r < end; r++) {
        sums[Kernels.momentsOffset(r)] += Lanes.sum(scratch, FIRSTS + (r - row) * COUNT);
      }
      collect(scratch, row, end, row, sums);
      for (int column = 0; column < row; column += TILE) {
        int other = column;
        if (Lanes.ROOMY) {
          Uninlined.run(() -> square(x, n, centre, other, scratch, STORED));
        } else {
          Uninlined.run(() -> half(x, n, centre, other, scratch, 0, STORED));
          Uninlined.run(
              () -> half(x, n, centre, other, scratch, 2 * STRIDE, STORED + 2 * TILE * COUNT));
        }
        collect(scratch, row, end, column, sums);
      }
    }
  }

  private static void collect(double[] scratch, int row, int end, int column, double[] sums) {
    for (int r = row; r < end; r++) {
      int at = Kernels.momentsOffset(r) + 1 + column;
      for (int c = Math.min(r - column, TILE - 1); c >= 0; c--) {
        sums[at + c] += Lanes.sum(scratch, STORED + ((r - row) * TILE + c) * COUNT);
      }
    }
  }

  /**
   * Four features against themselves; it leaves them weighted in y. Past the last feature it
   * repeats that.
   */
  private static void triangle(
      double[] x, int n, double[] weights, double[] centre, int first, double[] y) {
    int f1 = Math.min(first + 1, centre.length - 1);
    int f2 = Math.min(first + 2, centre.length - 1);
    int f3 = Math.min(first + 3, centre.length - 1);
    DoubleVector m0 = broadcast(SPECIES, centre[first]);
    DoubleVector m1 = broadcast(SPECIES, centre[f1]);
    DoubleVector m2 = broadcast(SPECIES, centre[f2]);
    DoubleVector m3 = broadcast(SPECIES, centre[f3]);
    DoubleVector s00 = zero(SPECIES);
    DoubleVector s10 = s00;
    DoubleVector s11 = s00;
    DoubleVector s20 = s00;
    DoubleVector s21 = s00;
    DoubleVector s22 = s00;
    DoubleVector s30 = s00;
    DoubleVector s31 = s00;
    DoubleVector s32 = s00;
    DoubleVector s33 = s00;
    DoubleVector t0 = s00;
    DoubleVector t1 = s00;
    DoubleVector t2 = s00;
    DoubleVector t3 = s00;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector w = fromArray(SPECIES, weights, i);
      DoubleVector c0 = fromArray(SPECIES, x, first * STRIDE + i).sub(m0);
      DoubleVector r = c0.mul(w);
      r.intoArray(y, i);
      t0 = t0.add(r);
      s00 = r.fma(c0, s00);
      DoubleVector c1 = fromArray(SPECIES, x, f1 * STRIDE + i).sub(m1);
      r = c1.mul(w);
      r.intoArray(y, STRIDE + i);
      t1 = t1.add(r);
      s10 = r.fma(c0, s10);
      s11 = r.fma(c1, s11);
      DoubleVector c2 = fromArray(SPECIES, x, f2 * STRIDE + i).sub(m2);
      r = c2.mul(w);
      r.intoArray(y, 2 * STRIDE + i);
      t2 = t2.add(r);
      s20 = r.fma(c0, s20);
      s21 = r.fma(c1, s21);
      s22 = r.fma(c2, s22);
      DoubleVector c3 = fromArray(SPECIES, x, f3 * STRIDE + i).sub(m3);
      r = c3.mul(w);
      r.intoArray(y, 3 * STRIDE + i);
      t3 = t3.add(r);
      s30 = r.fma(c0, s30);
      s31 = r.fma(c1, s31);
      s32 = r.fma(c2, s32);
      s33 = r.fma(c3, s33);
    }
    s00.intoArray(y, STORED);
    s10.intoArray(y, STORED + 4 * COUNT);
    s11.intoArray(y, STORED + 5 * COUNT);
    s20.intoArray(y, STORED + 8 * COUNT);
    s21.intoArray(y, STORED + 9 * COUNT);
    s22.intoArray(y, STORED + 10 * COUNT);
    s30.intoArray(y, STORED + 12 * COUNT);
    s31.intoArray(y, STORED + 13 * COUNT);
    s32.intoArray(y, STORED + 14 * COUNT);
    s33.intoArray(y, STORED + 15 * COUNT);
    t0.intoArray(y, FIRSTS);
    t1.intoArray(y, FIRSTS + COUNT);
    t2.intoArray(y, FIRSTS + 2 * COUNT);
    t3.intoArray(y, FIRSTS + 3 * COUNT);
  }

  private static void square(
      double[] x, int n, double[] centre, int first, double[] y, int stored) {
    int columns = first * STRIDE;
    DoubleVector m0 = broadcast(SPECIES, centre[first]);
    DoubleVector m1 = broadcast(SPECIES, centre[first + 1]);
    DoubleVector m2 = broadcast(SPECIES, centre[first + 2]);
    DoubleVector m3 = broadcast(SPECIES, centre[first + 3]);
    DoubleVector s00 = zero(SPECIES);
    DoubleVector s01 = s00;
    DoubleVector s02 = s00;
    DoubleVector s03 = s00;
    DoubleVector s10 = s00;
    DoubleVector s11 = s00;
    DoubleVector s12 = s00;
    DoubleVector s13 = s00;
    DoubleVector s20 = s00;
    DoubleVector s21 = s00;
    DoubleVector s22 = s00;
    DoubleVector s23 = s00;
    DoubleVector s30 = s00;
    DoubleVector s31 = s00;
    DoubleVector s32 = s00;
    DoubleVector s33 = s00;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector c0 = fromArray(SPECIES, x, columns + i).sub(m0);
      DoubleVector c1 = fromArray(SPECIES, x, columns + STRIDE + i).sub(m1);
      DoubleVector c2 = fromArray(SPECIES, x, columns + 2 * STRIDE + i).sub(m2);
      DoubleVector c3 = fromArray(SPECIES, x, columns + 3 * STRIDE + i).sub(m3);
      DoubleVector r = fromArray(SPECIES, y, i);
      s00 = r.fma(c0, s00);
      s01 = r.fma(c1, s01);
      s02 = r.fma(c2, s02);
      s03 = r.fma(c3, s03);
      r = fromArray(SPECIES, y, STRIDE + i);
      s10 = r.fma(c0, s10);
      s11 = r.fma(c1, s11);
      s12 = r.fma(c2, s12);
      s13 = r.fma(c3, s13);
      r = fromArray(SPECIES, y, 2 * STRIDE + i);
      s20 = r.fma(c0, s20);
      s21 = r.fma(c1, s21);
      s22 = r.fma(c2, s22);
      s23 = r.fma(c3, s23);
      r = fromArray(SPECIES, y, 3 * STRIDE + i);
      s30 = r.fma(c0, s30);
      s31 = r.fma(c1, s31);
      s32 = r.fma(c2, s32);
      s33 = r.fma(c3, s33);
    }
    s00.intoArray(y, stored);
    s01.intoArray(y, stored + COUNT);
    s02.intoArray(y, stored + 2 * COUNT);
    s03.intoArray(y, stored + 3 * COUNT);
    s10.intoArray(y, stored + 4 * COUNT);
    s11.intoArray(y, stored + 5 * COUNT);
    s12.intoArray(y, stored + 6 * COUNT);
    s13.intoArray(y, stored + 7 * COUNT);
    s20.intoArray(y, stored + 8 * COUNT);
    s21.intoArray(y, stored + 9 * COUNT);
    s22.intoArray(y, stored + 10 * COUNT);
    s23.intoArray(y, stored + 11 * COUNT);
    s30.intoArray(y, stored + 12 * COUNT);
    s31.intoArray(y, stored + 13 * COUNT);
    s32.intoArray(y, stored + 14 * COUNT);
    s33.intoArray(y, stored + 15 * COUNT);
  }

  private static void half(
      double[] x, int n, double[] centre, int first, double[] y, int rows, int stored) {
    int columns = first * STRIDE;
    DoubleVector m0 = broadcast(SPECIES, centre[first]);
    DoubleVector m1 = broadcast(SPECIES, centre[first + 1]);
    DoubleVector m2 = broadcast(SPECIES, centre[first + 2]);
    DoubleVector m3 = broadcast(SPECIES, centre[first + 3]);
    DoubleVector s00 = zero(SPECIES);
    DoubleVector s01 = s00;
    DoubleVector s02 = s00;
    DoubleVector s03 = s00;
    DoubleVector s10 = s00;
    DoubleVector s11 = s00;
    DoubleVector s12 = s00;
    DoubleVector s13 = s00;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector c0 = fromArray(SPECIES, x, columns + i).sub(m0);
      DoubleVector c1 = fromArray(SPECIES, x, columns + STRIDE + i).sub(m1);
      DoubleVector c2 = fromArray(SPECIES, x, columns + 2 * STRIDE + i).sub(m2);
      DoubleVector c3 = fromArray(SPECIES, x, columns + 3 * STRIDE + i).sub(m3);
      DoubleVector r = fromArray(SPECIES, y, rows + i);
      s00 = r.fma(c0, s00);
      s01 = r.fma(c1, s01);
      s02 = r.fma(c2, s02);
      s03 = r.fma(c3, s03);
      r = fromArray(SPECIES, y, rows + STRIDE + i);
      s10 = r.fma(c0, s10);
      s11 = r.fma(c1, s11);
      s12 = r.fma(c2, s12);
      s13 = r.fma(c3, s13);
    }
    s00.intoArray(y, stored);
    s01.intoArray(y, stored + COUNT);
    s02.intoArray(y, stored + 2 * COUNT);
    s03.intoArray(y, stored + 3 * COUNT);
    s10.intoArray(y, stored + 4 * COUNT);
    s11.intoArray(y, stored + 5 * COUNT);
    s12.intoArray(y, stored + 6 * COUNT);
    s13.intoArray(y, stored + 7 * COUNT);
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
