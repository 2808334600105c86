package robustmix.method;

import java.util.List;
import java.util.Optional;
import robustmix.core.rows.Rows;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Mixture;

/** An iterate: a mixture, and whatever else its method carries from step to step. */
public interface Estimate {
  Mixture mixture();

  /** One iteration on the rows. */
  Step step(Rows rows);

  /**
   * The result of an iteration.
   *
   * @param objective the method's objective before the update; larger is better
   */
  record Step(double objective, Estimate next) {}

  /** Whether its steps may circle near their best for ever, and never come to rest. */
  default boolean mayCircle() {
    return false;
  }

  /** Itself, if the iteration may be accelerated. */
  default Optional<Movable> movable() {
    return Optional.empty();
  }

  /** The estimate after so many steps. */
  default Estimate after(int steps, Rows rows) {
    Estimate estimate = this;
    for (int step = 0; step < steps; step++) {
      estimate = estimate.step(rows).next();
    }
    return estimate;
  }

  /** Makes the final result from the last iterate. */
  default Outcome finish(Rows rows) {
    return Outcome.of(mixture());
  }

  /**
   * A finished fit, with the sums over its kept rows if it trims, and in words what it chose, if
   * anything.
   */
  record Outcome(Clustering clustering, Optional<Kept> kept, List<String> choices) {
    public static Outcome of(Mixture result) {
      return new Outcome(Clustering.of(result.largestFirst()), Optional.empty(), List.of());
    }
  }

  /** The method's own objective and the mixture's log-likelihood, both over the kept rows. */
  record Kept(double objective, double logLikelihood) {}
}
