package robustmix.shape;

import robustmix.math.Symmetric;

/**
 * What a cluster's rows say of its covariance.
 *
 * @param rows how many there are
 * @param covariance about their mean; perhaps singular
 */
public record Scatter(double rows, Symmetric covariance) {
  /** One row goes to the mean. */
  double freedom() {
    return Math.max(0, rows - 1);
  }

  /** Their Gaussian log-likelihood, without the term in 2π. */
  double logLikelihood(Covariance law) {
    return -(freedom() * law.logDeterminant() + rows * law.traceOfRatio(covariance)) / 2;
  }
}
