package robustmix.method.median;

import robustmix.core.math.Point;

/**
 * The paper's three ways from the eigenvalues δ of V to the eigenvalues λ of the covariance. Each
 * works on δ scaled to unit length, so that no step size depends on the units of the data.
 */
public enum VarianceSolver {
  /** Algorithm 1: λ ← δ E[h] / E[U² h]. */
  FIXED_POINT,
  /** Algorithm 2: λ ← λ − η E[(λ U² − δ) h], with η = 1 / E[h]. */
  GRADIENT,
  /** Algorithm 3: the same step for one draw at a time, with weighted averaging. */
  ROBBINS_MONRO;

  private static final int MAX_STEPS = 500;

  /** Robbins-Monro runs through this many draws, which gives about 0.3%. */
  private static final int STOCHASTIC_STEPS = 1 << 17;

  /** Its steps shrink as this power of their number; the theory allows any between ½ and 1. */
  private static final double DECAY = 0.75;

  /**
   * Solves for λ.
   *
   * @param guess where the two iterative solvers start
   * @param gain they stop once a step is this share of their first
   */
  Point solve(Point delta, Draws draws, Point guess, double gain) {
    double norm = delta.norm();
    Point unit = delta.times(1 / norm);
    Point lambda =
        this == ROBBINS_MONRO
            ? robbinsMonro(unit, draws)
            : iterate(unit, draws, guess.times(1 / norm), gain);
    return lambda.times(norm);
  }

  private Point iterate(Point delta, Draws draws, Point guess, double gain) {
    Point lambda = guess;
    double first = 0;
    for (int step = 0; step < MAX_STEPS; step++) {
      Point current = lambda;
      Point tilted = draws.tiltedSquares(current, delta);
      lambda =
          Point.of(
              delta.size(),
              l ->
                  this == FIXED_POINT
                      ? delta.get(l) / tilted.get(l)
                      : Math.max(
                          current.get(l) / 2,
                          current.get(l) - (current.get(l) * tilted.get(l) - delta.get(l))));
      Point next = lambda;
      double change = Point.of(delta.size(), l -> Math.abs(next.get(l) / current.get(l) - 1)).max();
      first = step == 0 ? change : first;
      if (change <= Math.max(gain * first, 1e-12)) {
        break;
      }
    }
    return lambda;
  }

  /** Always from the same start, so that λ is a fixed function of δ. */
  private static Point robbinsMonro(Point delta, Draws draws) {
    double[] lambda = delta.times(2).toArray();
    double[] average = new double[lambda.length];
    double total = 0;
    for (int step = 0; step < STOCHASTIC_STEPS; step++) {
      double[] squares = draws.get(step % draws.count());
      double trace = 0;
      double product = 0;
      for (int l = 0; l < lambda.length; l++) {
        trace += lambda[l] * squares[l];
        product += lambda[l] * squares[l] * delta.get(l);
      }
      double h =
          1
              / Math.sqrt(
                  Math.max(trace * trace - 2 * product + 1, Medians.LEAST_GAP * Medians.LEAST_GAP));
      double rate = 2 * Math.sqrt(lambda.length) * Math.pow(step + 10.0, -DECAY);
      double weight = Math.pow(Math.log(step + 1.0), 2);
      total += weight;
      for (int l = 0; l < lambda.length; l++) {
        lambda[l] =
            Math.max(lambda[l] / 2, lambda[l] - rate * (lambda[l] * squares[l] - delta.get(l)) * h);
        average[l] += weight * lambda[l];
      }
    }
    return Point.of(average).times(1 / total);
  }

  /** The other way: the δ of a law whose covariance has these eigenvalues, to about 1e-3. */
  static Point covariationEigenvalues(Point lambda, Draws draws) {
    double norm = lambda.norm();
    Point unit = lambda.times(1 / norm);
    Point delta = unit.times(0.5);
    for (int step = 0; step < 10; step++) {
      Point tilted = draws.tiltedSquares(unit, delta);
      delta = Point.of(unit.size(), l -> unit.get(l) * tilted.get(l));
    }
    return delta.times(norm);
  }
}
