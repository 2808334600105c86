package robustmix.method.median;

import java.io.Serializable;
import robustmix.core.rows.Gatherer;

/** How a pass moves each cluster's median and median covariation matrix. */
public enum MedianSolver {
  /** One Weiszfeld step for each; the fixed point is that of the paper's nested loops. */
  WEISZFELD,
  /** The averaged stochastic gradient, run in each partition and averaged by weight. */
  ASG;

  /** One cluster's sums in one partition. */
  interface Sums extends Serializable {
    Sums plus(Sums other);

    Medians update(Medians current);
  }

  /** Takes one cluster's gathered rows, weighted by the posterior. */
  interface Accumulator extends Gatherer.Sink {
    Sums result();
  }

  Accumulator accumulator(Medians current, double unit) {
    return this == WEISZFELD ? new Weiszfeld(current) : new StochasticGradient(current, unit);
  }
}
