package robustmix.core.rows;

import java.io.Serializable;
import robustmix.core.math.Point;
import robustmix.core.math.SecondOrder;

/**
 * A cluster's weighted sums about a centre, with as much of the second order as its shape needs.
 */
public interface Statistics extends Serializable {
  double weight();

  /** The centre if there is no weight. */
  Point mean();

  /** Each feature's sum of squares about the centre. */
  Point squares();

  /** By maximum likelihood; zero if there is no weight. */
  SecondOrder covariance();

  /** The other must be of the same kind, about the same centre. */
  Statistics merged(Statistics other);
}
