package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/** The kernels on the Vector API. Comparisons stand in for min and max, which are slow on NaN. */
final class VectorKernels implements Kernels {
  @Override
  public int lanes() {
    return COUNT;
  }

  @Override
  public void distances(double[] x, int n, QuadraticForm form, double[] out) {
    VectorDistances.quadratic(x, n, form, out);
  }

  @Override
  public void euclidean(double[] x, int n, double[] centre, double[] out) {
    VectorColumns.euclidean(x, n, centre, out);
  }

  @Override
  public void rowDistances(double[] row, FormBundle forms, double[] out) {
    Uninlined.run(() -> VectorDistances.ofRow(row, forms, out));
  }

  @Override
  public void exponentials(double[] scores, int n, double[] top, double[] out, double[] total) {
    Uninlined.run(() -> VectorFunctions.exponentials(scores, n, top, out, total));
  }

  @Override
  public void log(double[] values, int n, double[] out) {
    Uninlined.run(() -> VectorFunctions.log(values, n, out));
  }

  @Override
  public void moments(
      double[] x, int n, double[] weights, double[] centre, double[] scratch, double[] sums) {
    VectorMoments.add(x, n, weights, centre, scratch, sums);
  }

  @Override
  public void combine(double[] x, int n, double[] coefficients, double[] out) {
    VectorColumns.combine(x, n, coefficients, out);
  }

  @Override
  public boolean allBeyond(double[] values, int n, double origin, double[] squares, double margin) {
    return n
        == Uninlined.get(
            () -> {
              for (int i = 0; i < n; i += COUNT) {
                DoubleVector offset = fromArray(SPECIES, values, i).sub(origin);
                if (!fromArray(SPECIES, squares, i).add(margin).lt(offset.mul(offset)).allTrue()) {
                  return i;
                }
              }
              return n;
            });
  }

  @Override
  public void addScaled(double[] base, int n, double factor, double[] values, double[] out) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            fromArray(SPECIES, values, i)
                .mul(factor)
                .add(fromArray(SPECIES, base, i))
                .intoArray(out, i);
          }
        });
  }

  @Override
  public void affine(double[] values, int n, double factor, double offset, double[] out) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            fromArray(SPECIES, values, i).mul(factor).add(offset).intoArray(out, i);
          }
        });
  }

  @Override
  public void multiply(double[] left, int n, double[] right, double[] out) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            fromArray(SPECIES, left, i).mul(fromArray(SPECIES, right, i)).intoArray(out, i);
          }
        });
  }

  @Override
  public void divide(double[] left, int n, double[] right, double[] out) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            fromArray(SPECIES, left, i).div(fromArray(SPECIES, right, i)).intoArray(out, i);
          }
        });
  }

  @Override
  public void max(double[] values, int n, double[] best) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            DoubleVector value = fromArray(SPECIES, values, i);
            DoubleVector old = fromArray(SPECIES, best, i);
            old.blend(value, old.lt(value)).intoArray(best, i);
          }
        });
  }

  @Override
  public void min(double[] values, int n, double[] best) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            DoubleVector value = fromArray(SPECIES, values, i);
            DoubleVector old = fromArray(SPECIES, best, i);
            old.blend(value, value.lt(old)).intoArray(best, i);
          }
        });
  }

  @Override
  public void argMin(double[] values, int n, int index, double[] best, double[] which) {
    Uninlined.run(
        () -> {
          DoubleVector own = broadcast(SPECIES, (double) index);
          for (int i = 0; i < n; i += COUNT) {
            DoubleVector value = fromArray(SPECIES, values, i);
            DoubleVector old = fromArray(SPECIES, best, i);
            VectorMask<Double> less = value.lt(old);
            old.blend(value, less).intoArray(best, i);
            fromArray(SPECIES, which, i).blend(own, less).intoArray(which, i);
          }
        });
  }

  @Override
  public void keepUpTo(double[] values, int n, double[] keys, double limit, double[] out) {
    Uninlined.run(
        () -> {
          DoubleVector bound = broadcast(SPECIES, limit);
          for (int i = 0; i < n; i += COUNT) {
            VectorMask<Double> beyond = bound.lt(fromArray(SPECIES, keys, i));
            fromArray(SPECIES, values, i).blend(zero(SPECIES), beyond).intoArray(out, i);
          }
        });
  }

  @Override
  public void claim(double[] scores, int n, double[] top, double[] unclaimed, double[] out) {
    Uninlined.run(
        () -> {
          for (int i = 0; i < n; i += COUNT) {
            VectorMask<Double> wins =
                fromArray(SPECIES, scores, i)
                    .compare(VectorOperators.EQ, fromArray(SPECIES, top, i));
            DoubleVector weight = fromArray(SPECIES, unclaimed, i);
            DoubleVector won = zero(SPECIES).blend(weight, wins);
            won.intoArray(out, i);
            weight.sub(won).intoArray(unclaimed, i);
          }
        });
  }

  @Override
  public double overRoot(double[] values, int n, double[] squares, double least, double[] out) {
    return Uninlined.get(() -> VectorFunctions.overRoot(values, n, squares, least, out));
  }

  @Override
  public void overMatrixGap(
      double[] weights,
      int n,
      double[] lengths,
      double[] forms,
      double squaredNorm,
      double least,
      double[] out) {
    Uninlined.run(
        () -> VectorFunctions.overMatrixGap(weights, n, lengths, forms, squaredNorm, least, out));
  }

  @Override
  public double centredDot(double[] x, int offset, int n, double centre, double[] weights) {
    return Uninlined.get(
        () -> {
          DoubleVector mean = broadcast(SPECIES, centre);
          DoubleVector even = zero(SPECIES);
          DoubleVector odd = zero(SPECIES);
          for (int i = 0; i < n; i += 2 * COUNT) {
            even =
                fromArray(SPECIES, x, offset + i)
                    .sub(mean)
                    .fma(fromArray(SPECIES, weights, i), even);
            odd =
                fromArray(SPECIES, x, offset + i + COUNT)
                    .sub(mean)
                    .fma(fromArray(SPECIES, weights, i + COUNT), odd);
          }
          double[] stored = new double[COUNT];
          even.add(odd).intoArray(stored, 0);
          return Lanes.sum(stored, 0);
        });
  }

  @Override
  public double sum(double[] values, int n) {
    return Uninlined.get(() -> total(values, n));
  }

  static double total(double[] values, int n) {
    DoubleVector even = zero(SPECIES);
    DoubleVector odd = zero(SPECIES);
    for (int i = 0; i < n; i += 2 * COUNT) {
      even = even.add(fromArray(SPECIES, values, i));
      odd = odd.add(fromArray(SPECIES, values, i + COUNT));
    }
    double[] stored = new double[COUNT];
    even.add(odd).intoArray(stored, 0);
    return Lanes.sum(stored, 0);
  }

  @Override
  public double loss(double[] squared, int n, double scale, double[] weights, double[] out) {
    return Uninlined.get(() -> VectorFunctions.loss(squared, n, scale, weights, out));
  }

  @Override
  public void scaledEuclidean(double[] x, int n, double[] centre, double[] factors, double[] out) {
    Arrays.fill(out, 0, n, 0);
    Uninlined.run(() -> VectorColumns.addScaledSquares(x, n, centre, factors, out));
  }

  @Override
  public double centredSquares(double[] x, int offset, int n, double centre, double[] weights) {
    double[] lanes = new double[COUNT];
    Uninlined.run(() -> VectorColumns.squares(x, offset, n, centre, weights, lanes));
    return Lanes.sum(lanes, 0);
  }

  @Override
  public void project(double[] x, int n, double[] centre, double[][] directions, double[][] out) {
    VectorProjections.project(x, n, centre, directions, out);
  }

  @Override
  public void sweep(Sweep sweep, int group) {
    VectorSweep.run(sweep, group);
  }
}
