package robustmix.model.mixture;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.model.feature.Warp;
import robustmix.model.feature.Warps;
import robustmix.model.shape.Regulariser;

/** The mean and covariance that a cluster has once its transformations are undone. */
public final class Unwarping {
  /** The grid of the quadrature, in deviations. */
  private static final double STEP = 0.05;

  private static final int POINTS = 281;

  /**
   * A missing cell is averaged over 2.5 deviations each way. Beyond, a strong transformation says
   * more of its own shape than of the data, and would have the last word.
   */
  private static final double COARSE_STEP = 0.5;

  private static final int NEAR_STEPS = 5;

  /** Terms of the Hermite series behind a covariance; each weighs the correlation to its power. */
  private static final int TERMS = 8;

  /** Strata of a Student cluster's variance. */
  private static final int STRATA = 32;

  private Unwarping() {}

  public static Component of(Component cluster, Family family, Warps warps) {
    if (warps.isNone()) {
      return cluster;
    }
    Point raw =
        Point.of(
            family instanceof Gaussian ? 1 : STRATA,
            s -> family.varianceQuantile((s + 0.5) / STRATA));
    Point scales = raw.times(raw.size() / raw.sum()).map(Math::sqrt);
    int dimension = cluster.mean().size();

    List<List<Point>> series =
        IntStream.range(0, scales.size())
            .mapToObj(
                s ->
                    IntStream.range(0, dimension)
                        .mapToObj(
                            f ->
                                series(
                                    warps.columns().get(f),
                                    cluster.mean().get(f),
                                    scales.get(s) * cluster.deviation(f)))
                        .toList())
            .toList();
    Point mean =
        Point.of(
            dimension,
            f -> series.stream().mapToDouble(each -> each.get(f).get(0)).average().orElseThrow());
    Point deviations = Point.of(dimension, cluster::deviation);
    Symmetric.Entry entry =
        (f, g) -> {
          double correlation =
              cluster.shape().matrix().get(f, g) / deviations.get(f) / deviations.get(g);
          return series.stream()
              .mapToDouble(
                  each -> product(each.get(f), each.get(g), mean.get(f), mean.get(g), correlation))
              .average()
              .orElseThrow();
        };
    Dispersion covariance =
        cluster.shape().matrix() instanceof Factored factored
            ? stretched(factored, series, deviations, entry)
            : Symmetric.of(dimension, entry);
    Regulariser arithmetic =
        new Regulariser(
            covariance
                .diagonal()
                .map(variance -> Math.max(Double.MIN_NORMAL, Quantiles.ROUNDING * variance)));
    return new Component(cluster.weight(), mean, arithmetic.bounded(covariance));
  }

  /** Of two features about their means, from their series. */
  private static double product(
      Point one, Point other, double oneMean, double otherMean, double correlation) {
    double sum = (one.get(0) - oneMean) * (other.get(0) - otherMean);
    double power = 1;
    for (int n = 1; n < TERMS; n++) {
      power *= correlation;
      sum += one.get(n) * other.get(n) * power;
    }
    return sum;
  }

  /**
   * To keep its rank, the covariances have only the series' linear term. The variances have all.
   */
  private static Factored stretched(
      Factored matrix, List<List<Point>> series, Point deviations, Symmetric.Entry entry) {
    Point slopes =
        Point.of(
            matrix.size(),
            f ->
                Math.sqrt(
                        series.stream()
                            .mapToDouble(each -> Math.pow(each.get(f).get(1), 2))
                            .average()
                            .orElseThrow())
                    / deviations.get(f));
    Basis loadings = matrix.loadings().scaled(slopes);
    return new Factored(
        Point.of(matrix.size(), f -> entry.at(f, f)).minus(loadings.squares()), loadings);
  }

  /** The mean in the user's units of a value that is Gaussian once it is transformed. */
  static double mean(Warp warp, double mean, double deviation) {
    Point masses =
        Point.of(
            2 * NEAR_STEPS + 1, i -> Math.exp(-Math.pow((i - NEAR_STEPS) * COARSE_STEP, 2) / 2));
    return masses.dot(
            Point.of(
                masses.size(), i -> warp.invert(mean + deviation * (i - NEAR_STEPS) * COARSE_STEP)))
        / masses.sum();
  }

  /** The coefficients of x(mean + deviation z) on the orthonormal Hermite polynomials of z. */
  private static Point series(Warp warp, double mean, double deviation) {
    if (warp.isNone()) {
      return Point.of(TERMS, n -> n == 0 ? mean : n == 1 ? deviation : 0);
    }
    double[] sums = new double[TERMS];
    double middle = warp.invert(mean);
    for (int i = 0; i < POINTS; i++) {
      double z = (i - (POINTS - 1) / 2.0) * STEP;
      double mass =
          (warp.invert(mean + deviation * z) - middle)
              * STEP
              * Math.exp(-z * z / 2)
              / Math.sqrt(2 * Math.PI);
      double previous = 0;
      double current = 1;
      for (int n = 0; n < TERMS; n++) {
        sums[n] += mass * current;
        double next = (z * current - Math.sqrt(n) * previous) / Math.sqrt(n + 1.0);
        previous = current;
        current = next;
      }
    }
    sums[0] += middle;
    return Point.of(sums);
  }
}
