package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/** A block of wide rows times some directions, on the Vector API. */
final class VectorProjections {
  private static final int STRIDE = Slots.CAPACITY;

  /** So many features meet every direction while they are in the cache. */
  private static final int CHUNK = 32;

  private VectorProjections() {}

  static void project(double[] x, int n, double[] centre, double[][] directions, double[][] out) {
    for (double[] lanes : out) {
      Arrays.fill(lanes, 0, n, 0);
    }
    for (int f = 0; f < centre.length; f += CHUNK) {
      for (int d = 0; d < directions.length; d += 4) {
        int from = f;
        int first = d;
        Uninlined.run(() -> addFour(x, n, centre, from, directions, first, out));
      }
    }
  }

  private static void addFour(
      double[] x,
      int n,
      double[] centre,
      int from,
      double[][] directions,
      int first,
      double[][] out) {
    int to = Math.min(centre.length, from + CHUNK);
    double[] d0 = directions[first];
    double[] d1 = directions[first + 1];
    double[] d2 = directions[first + 2];
    double[] d3 = directions[first + 3];
    for (int i = 0; i < n; i += 2 * COUNT) {
      DoubleVector a0 = fromArray(SPECIES, out[first], i);
      DoubleVector b0 = fromArray(SPECIES, out[first], i + COUNT);
      DoubleVector a1 = fromArray(SPECIES, out[first + 1], i);
      DoubleVector b1 = fromArray(SPECIES, out[first + 1], i + COUNT);
      DoubleVector a2 = fromArray(SPECIES, out[first + 2], i);
      DoubleVector b2 = fromArray(SPECIES, out[first + 2], i + COUNT);
      DoubleVector a3 = fromArray(SPECIES, out[first + 3], i);
      DoubleVector b3 = fromArray(SPECIES, out[first + 3], i + COUNT);
      for (int f = from; f < to; f++) {
        DoubleVector mean = broadcast(SPECIES, centre[f]);
        DoubleVector a = fromArray(SPECIES, x, f * STRIDE + i).sub(mean);
        DoubleVector b = fromArray(SPECIES, x, f * STRIDE + i + COUNT).sub(mean);
        DoubleVector entry = broadcast(SPECIES, d0[f]);
        a0 = a.fma(entry, a0);
        b0 = b.fma(entry, b0);
        entry = broadcast(SPECIES, d1[f]);
        a1 = a.fma(entry, a1);
        b1 = b.fma(entry, b1);
        entry = broadcast(SPECIES, d2[f]);
        a2 = a.fma(entry, a2);
        b2 = b.fma(entry, b2);
        entry = broadcast(SPECIES, d3[f]);
        a3 = a.fma(entry, a3);
        b3 = b.fma(entry, b3);
      }
      a0.intoArray(out[first], i);
      b0.intoArray(out[first], i + COUNT);
      a1.intoArray(out[first + 1], i);
      b1.intoArray(out[first + 1], i + COUNT);
      a2.intoArray(out[first + 2], i);
      b2.intoArray(out[first + 2], i + COUNT);
      a3.intoArray(out[first + 3], i);
      b3.intoArray(out[first + 3], i + COUNT);
    }
  }
}
