package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** The {@link Sweep} on the Vector API. */
final class VectorSweep {
  private VectorSweep() {}

  static void run(Sweep sweep, int group) {
    Uninlined.run(() -> fill(sweep, group));
    if (sweep.missing > 0) {
      Uninlined.run(() -> eliminate(sweep, group));
      double[] pivots = sweep.pivots[group];
      Uninlined.run(() -> VectorFunctions.log(pivots, sweep.missing * COUNT, pivots));
    }
  }

  /**
   * Missing cells count as offsets of 0, so that the loops are the same for every row and are
   * predicted.
   */
  private static void fill(Sweep sweep, int group) {
    int width = sweep.dimension * COUNT;
    int missing = sweep.missing;
    int[] order = sweep.order;
    double[] precision = sweep.precisions[group];
    double[] offsets = sweep.column;
    double[] out = sweep.swept[group];
    for (int f = 0; f < sweep.dimension; f++) {
      broadcast(SPECIES, sweep.row[f])
          .sub(fromArray(SPECIES, sweep.centres[group], f * COUNT))
          .intoArray(offsets, f * COUNT);
    }
    for (int a = 0; a < missing; a++) {
      zero(SPECIES).intoArray(offsets, order[a] * COUNT);
    }
    DoubleVector form = zero(SPECIES);
    // Two rows of the triangle at a time, which halves the loops that start and the offsets that
    // load.
    for (int f = width % (2 * COUNT), start = f / COUNT * width;
        f < width;
        f += 2 * COUNT, start += 2 * width) {
      DoubleVector upper = zero(SPECIES);
      DoubleVector lower = upper;
      for (int g = 0; g < f; g += COUNT) {
        DoubleVector y = fromArray(SPECIES, offsets, g);
        upper = fromArray(SPECIES, precision, start + g).fma(y, upper);
        lower = fromArray(SPECIES, precision, start + width + g).fma(y, lower);
      }
      DoubleVector a = fromArray(SPECIES, offsets, f);
      DoubleVector b = fromArray(SPECIES, offsets, f + COUNT);
      lower = fromArray(SPECIES, precision, start + width + f).fma(a, lower);
      form = fromArray(SPECIES, precision, start + f).fma(a, upper.add(upper)).fma(a, form);
      form =
          fromArray(SPECIES, precision, start + width + f + COUNT)
              .fma(b, lower.add(lower))
              .fma(b, form);
    }
    if (sweep.dimension % 2 == 1) {
      DoubleVector first = fromArray(SPECIES, offsets, 0);
      form = fromArray(SPECIES, precision, 0).mul(first).fma(first, form);
    }
    form.intoArray(out, Sweep.entry(missing, missing) * COUNT);
    for (int a = 0, at = 0; a < missing; a++) {
      int start = order[a] * sweep.dimension;
      DoubleVector sum = zero(SPECIES);
      for (int g = 0; g < width; g += COUNT) {
        sum =
            fromArray(SPECIES, precision, start * COUNT + g)
                .fma(fromArray(SPECIES, offsets, g), sum);
      }
      sum.intoArray(out, Sweep.entry(missing, a) * COUNT);
      for (int b = 0; b <= a; b++, at += COUNT) {
        fromArray(SPECIES, precision, (start + order[b]) * COUNT).intoArray(out, at);
      }
    }
  }

  /** The triangle is walked in one loop: its rows are too short to be worth a loop each. */
  private static void eliminate(Sweep sweep, int group) {
    int missing = sweep.missing;
    int entries = Sweep.entry(missing + 1, 0);
    double[] column = sweep.column;
    double[] ratios = sweep.ratios;
    double[] out = sweep.swept[group];
    for (int a = 0; a < missing; a++) {
      DoubleVector pivot = fromArray(SPECIES, out, Sweep.entry(a, a) * COUNT);
      pivot.intoArray(sweep.pivots[group], a * COUNT);
      DoubleVector inverse = broadcast(SPECIES, -1.0).div(pivot);
      // With −1 for the pivot and 0 in its row, the one update below also gives that row its new
      // values.
      broadcast(SPECIES, -1.0).intoArray(out, Sweep.entry(a, a) * COUNT);
      for (int b = 0; b <= missing; b++) {
        int at = Sweep.entry(a, b) * COUNT;
        DoubleVector entry = fromArray(SPECIES, out, at);
        entry.intoArray(column, b * COUNT);
        entry.mul(inverse).intoArray(ratios, b * COUNT);
        zero(SPECIES).intoArray(out, at);
      }
      for (int e = 0; e < entries; e++) {
        fromArray(SPECIES, ratios, sweep.rowOf[e])
            .fma(fromArray(SPECIES, column, sweep.columnOf[e]), fromArray(SPECIES, out, e * COUNT))
            .intoArray(out, e * COUNT);
      }
    }
  }
}
