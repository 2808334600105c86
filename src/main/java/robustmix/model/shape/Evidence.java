package robustmix.model.shape;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;

/**
 * The probability of rows whose covariance is drawn from a prior, and the prior that makes it
 * greatest.
 */
final class Evidence {
  /** Amounts range from next to nothing up to more rows than a sample has. */
  private static final double LEAST = 0x1p-10;

  static final double MOST = 0x1p14;

  private Evidence() {}

  /**
   * Under an inverse-Wishart prior with this mean, worth {@code amount} rows. Like all the
   * log-likelihoods of this package, it leaves out the term in 2π.
   */
  static double of(Scatter rows, Symmetric mean, double logDeterminant, double amount) {
    double updated =
        Triangular.cholesky(mean.blend(1, rows.covariance(), rows.rows() / amount))
            .map(factor -> 2 * factor.logDeterminant())
            .orElse(
                logDeterminant
                    + mean.size() * Math.log1p(rows.rows() / amount)); // Lost to rounding.
    double before = amount + mean.size() + 1;
    return constant(mean.size(), rows.freedom(), amount)
        + (before * logDeterminant - (before + rows.freedom()) * updated) / 2;
  }

  /** The same for independent variances of mean 1, from each one's sum of squares. */
  static double ofVariances(Point squares, double freedom, double amount) {
    return squares.size() * constant(1, freedom, amount)
        - (amount + 2 + freedom) / 2 * squares.map(sum -> Math.log1p(sum / amount)).sum();
  }

  private static double constant(int dimension, double freedom, double amount) {
    double before = amount + dimension + 1;
    return Point.of(
                dimension,
                f -> Gamma.logGamma((before + freedom - f) / 2) - Gamma.logGamma((before - f) / 2))
            .sum()
        - freedom * dimension * Math.log(amount / 2) / 2;
  }

  /** The best amount, by halving or doubling while that gains. */
  static double bestAmount(double from, DoubleUnaryOperator evidence) {
    double at = from;
    double best = evidence.applyAsDouble(at);
    for (double factor : new double[] {0.5, 2}) {
      for (double next = at * factor; next >= LEAST && next <= MOST; next *= factor) {
        double value = evidence.applyAsDouble(next);
        if (!(value > best)) {
          break;
        }
        best = value;
        at = next;
      }
      if (at != from) {
        break;
      }
    }
    return at;
  }
}
