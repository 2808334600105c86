package robustmix.method;

import robustmix.core.rows.Rows;
import robustmix.model.mixture.Mixture;

/** An iterate that can be put somewhere other than where its own step would take it. */
public interface Movable extends Estimate {

  /** Every component that a step moves. */
  Mixture state();

  /** With whatever it chooses on the rows chosen, so that its steps are all of one function. */
  default Movable prepared(Rows rows) {
    return this;
  }

  /** The same iterate at another state. */
  Movable at(Mixture state);

  /** For more rows than it has met: whatever it chose on those is chosen again. */
  default Movable reopened() {
    return this;
  }

  /** Whether a step never lowers the objective, which can then judge a move. */
  boolean ascends();
}
