package robustmix.method.adaptive;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.mixture.Family;
import robustmix.mixture.Student;

/**
 * A histogram of the rows' d² from their clusters, eight bins to a doubling, and the law that suits
 * it.
 */
final class Tails implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Below 3 a covariance hardly exists; beyond 50 only millions of rows tell the law from a
   * Gaussian.
   */
  private static final double[] FREEDOMS = {3, 4, 5, 6.5, 8, 11, 15, 22, 32, 50};

  private static final int BINS = 320;
  private static final long FIRST = key(0x1p-10);

  private final double[] weights = new double[BINS];
  private final double[] sums = new double[BINS];

  /** A law, the factor on the covariances that suits it best, and the log-likelihood then. */
  record Law(Family family, double scale, double logLikelihood) {}

  private static long key(double value) {
    return Double.doubleToRawLongBits(value) >>> 49;
  }

  void add(double[] squaredDistances, double[] posteriors, int rows) {
    for (int i = 0; i < rows; i++) {
      if (posteriors[i] > 0) {
        int bin = (int) Math.max(0, Math.min(BINS - 1, key(squaredDistances[i]) - FIRST));
        weights[bin] += posteriors[i];
        sums[bin] += posteriors[i] * squaredDistances[i];
      }
    }
  }

  Tails plus(Tails other) {
    Arrays.setAll(weights, bin -> weights[bin] + other.weights[bin]);
    Arrays.setAll(sums, bin -> sums[bin] + other.sums[bin]);
    return this;
  }

  /** Between the best of the grid and its neighbours, to within 3%. */
  Law closestStudent(int dimension) {
    Law best = bestStudent(dimension);
    for (double step : new double[] {1.16, 1.08, 1.04}) {
      double degrees = ((Student) best.family).freedom();
      best =
          Stream.of(
                  best,
                  fit(new Student(dimension, Math.max(FREEDOMS[0], degrees / step))),
                  fit(new Student(dimension, degrees * step)))
              .max(Comparator.comparingDouble(Law::logLikelihood))
              .orElseThrow();
    }
    return best;
  }

  Law bestStudent(int dimension) {
    return Arrays.stream(FREEDOMS)
        .mapToObj(freedom -> fit(new Student(dimension, freedom)))
        .max(Comparator.comparingDouble(Law::logLikelihood))
        .orElseThrow();
  }

  Law fit(Family family) {
    int[] filled = IntStream.range(0, BINS).filter(bin -> weights[bin] > 0).toArray();
    double scale = 1;
    for (int round = 0; round < 8 && filled.length > 0; round++) {
      double spread = 0;
      double total = 0;
      for (int bin : filled) {
        double pull = Pull.of(family, sums[bin] / weights[bin] / scale);
        spread += pull * sums[bin];
        total += pull * weights[bin];
      }
      scale = Math.max(1e-3, spread * Pull.mean(family) / total / family.dimension());
    }
    double logLikelihood = 0;
    for (int bin : filled) {
      logLikelihood +=
          weights[bin]
              * (family.logDensity(sums[bin] / weights[bin] / scale)
                  - family.dimension() * Math.log(scale) / 2);
    }
    return new Law(family, scale, logLikelihood);
  }
}
