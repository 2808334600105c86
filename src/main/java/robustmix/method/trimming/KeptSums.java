package robustmix.method.trimming;

import java.io.Serializable;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.rows.Moments;

/**
 * Sums over the kept rows.
 *
 * @param objective Σ score
 * @param logLikelihood Σ log f, where the pass was asked for it
 */
record KeptSums(double objective, double logLikelihood, List<Moments> moments)
    implements Serializable {

  KeptSums plus(KeptSums other) {
    return new KeptSums(
        objective + other.objective,
        logLikelihood + other.logLikelihood,
        Moments.zip(moments, other.moments, Moments::plus));
  }

  Point weights() {
    return Point.of(moments.size(), j -> moments.get(j).weight());
  }
}
