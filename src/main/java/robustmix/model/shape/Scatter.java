package robustmix.model.shape;

import java.util.List;
import robustmix.core.math.SecondOrder;
import robustmix.core.math.Symmetric;

/**
 * What a cluster's rows say of its covariance.
 *
 * @param rows how many there are
 * @param known their covariance about their mean, perhaps singular, as far as their shape gathers
 *     it
 */
public record Scatter(double rows, SecondOrder known) {
  /** Of a cluster whose shape is a {@link Covariance}. */
  public Symmetric covariance() {
    return (Symmetric) known;
  }

  /** One row goes to the mean. */
  double freedom() {
    return Math.max(0, rows - 1);
  }

  /** Their Gaussian log-likelihood, without the term in 2π. */
  double logLikelihood(Covariance law) {
    return -(freedom() * law.logDeterminant() + rows * law.traceOfRatio(covariance())) / 2;
  }

  /** As BIC has it. */
  static double priceOfParameter(List<Scatter> clusters) {
    return Math.log(Math.max(1, clusters.stream().mapToDouble(Scatter::rows).sum())) / 2;
  }
}
