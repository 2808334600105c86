package robustmix.method.sestimator;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.Loss;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;

/** The M-scale of Mahalanobis distances: the s for which the mean of ρ(d / s) is ½. */
final class MScale {
  /** The mean loss; one half gives the highest breakdown point. */
  static final double BREAKDOWN = 0.5;

  private static final Map<Integer, Double> TUNING = new ConcurrentHashMap<>();

  private MScale() {}

  /** The c with E ρ(√χ²ₚ / c) = ½, so that a Gaussian's own covariance has scale 1. */
  static double tuning(int dimension) {
    return TUNING.computeIfAbsent(
        dimension,
        p ->
            new BrentSolver(1e-10)
                .solve(100, c -> expectedLoss(p, c) - BREAKDOWN, Math.sqrt(p), 2 * Math.sqrt(p)));
  }

  /** ∫ ρ′(u) P(U > u) du by Simpson's rule in v = √u, with a node on the knee at v = 2. */
  private static double expectedLoss(int dimension, double tuning) {
    int intervals = 300;
    double step = 3.0 / intervals;
    double sum = 0;
    for (int i = 1; i < intervals; i++) {
      double u = Math.pow(i * step, 2);
      double above = 1 - ChiSquare.cdf(dimension, u / Loss.scale(tuning));
      sum += (i % 2 == 1 ? 4 : 2) * Loss.SLOPE * Loss.weight(u) * above * 2 * i * step;
    }
    return sum * step / 3;
  }

  /** s², by Newton's method in log s²; no less than a tiny value where most distances are zero. */
  static double squared(double[] squaredDistances, double[] weights, int dimension) {
    int slots = Block.padded(weights.length);
    double[] distances = Arrays.copyOf(squaredDistances, slots);
    double[] shares = Arrays.copyOf(weights, slots);
    double[] influence = new double[slots];
    double total = Kernels.ACTIVE.sum(shares, slots);
    double squared = Math.max(1e-12, Quantiles.of(squaredDistances, weights, 0.5) / dimension);
    for (int round = 0; round < 30; round++) {
      double scale = Loss.scale(tuning(dimension)) / squared;
      double excess =
          Kernels.ACTIVE.loss(distances, slots, scale, shares, influence) - BREAKDOWN * total;
      double slope = Loss.SLOPE * scale * Kernels.ACTIVE.dot(distances, 0, slots, influence);
      double step = Math.max(-0.5, Math.min(0.5, excess / (slope + Double.MIN_NORMAL)));
      squared *= Math.exp(step);
      if (Math.abs(step) < 1e-6) {
        break;
      }
    }
    return squared;
  }
}
