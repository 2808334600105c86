package robustmix.core.math;

import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.special.Gamma;

/** The law of a Gaussian row's squared Mahalanobis distance. */
public final class ChiSquare {
  private static final double ACCURACY = 1e-12;

  private ChiSquare() {}

  public static double cdf(int dimension, double squaredRadius) {
    // Far beyond this the answer is 1, and the continued fraction overflows.
    return squaredRadius > 100.0 * (dimension + 10)
        ? 1
        : Gamma.regularizedGammaP(dimension / 2.0, Math.max(0, squaredRadius) / 2);
  }

  public static double quantile(int dimension, double level) {
    return new ChiSquaredDistribution(null, dimension, ACCURACY)
        .inverseCumulativeProbability(level);
  }

  /**
   * Widens a quantile to hold for a new row when the mean and covariance come from {@code count}
   * others: Hotelling's law, with the F quantile to first order in 1 / (count − p).
   */
  public static double predictive(int dimension, double count, double quantile) {
    double freedom = count - dimension;
    return quantile * (1 + (quantile - dimension + 2) / (2 * freedom)) * (count + 1) / freedom;
  }

  /** The factor that makes the covariance of the rows within a radius right for all of them. */
  public static double consistencyFactor(int dimension, double squaredRadius) {
    return cdf(dimension, squaredRadius) / cdf(dimension + 2, squaredRadius);
  }
}
