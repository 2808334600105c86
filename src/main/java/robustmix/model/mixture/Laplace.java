package robustmix.model.mixture;

import org.apache.commons.math3.analysis.solvers.BrentSolver;
import robustmix.core.formula.Formula;
import robustmix.core.kernel.Kernels;

/** The symmetric multivariate Laplace law: W is exponential. */
public record Laplace(int dimension) implements Family {
  @Override
  public String name() {
    return "laplace";
  }

  @Override
  public double logDensity(double squaredDistance) {
    return LaplaceProfile.of(dimension).at(squaredDistance, Math.log(squaredDistance));
  }

  @Override
  public Formula logDensity(Formula squaredDistance) {
    return LaplaceProfile.formula(
        squaredDistance, dimension, dimension, squaredDistance.constant(0));
  }

  @Override
  public Formula logDensity(Formula squaredDistance, Formula cells) {
    return LaplaceProfile.formula(squaredDistance, 1, dimension, cells.greatest(1).plus(-1));
  }

  @Override
  public void logDensities(double[] squaredDistances, int slots, double level, double[] out) {
    Kernels.ACTIVE.affine(squaredDistances, slots, 1, Double.MIN_NORMAL, out);
    Kernels.ACTIVE.log(out, slots, out);
    LaplaceProfile profile = LaplaceProfile.of(dimension);
    for (int i = 0; i < slots; i++) {
      out[i] = level + profile.at(squaredDistances[i], out[i]);
    }
  }

  @Override
  public double varianceQuantile(double level) {
    return -Math.log1p(-level);
  }

  @Override
  public double distanceQuantile(double level) {
    return Math.exp(
        new BrentSolver(1e-10).solve(200, t -> Math.log(tail(Math.exp(t)) / (1 - level)), -80, 12));
  }

  /** P(W χ² > x) = E exp(−x / χ²), by the trapezoid rule in log χ². */
  private double tail(double squaredDistance) {
    double step = 0.2 / Math.sqrt(dimension + 20.0);
    double mode = dimension / 2.0 * (Math.log(dimension) - 1);
    double sum = Double.MIN_NORMAL;
    double total = 0;
    for (double t = -80; t < 10; t += step) {
      double chi = Math.exp(t);
      double logMass = (dimension * t - chi) / 2 - mode;
      total += Math.exp(logMass);
      sum += Math.exp(logMass - squaredDistance / chi);
    }
    return Math.max(Double.MIN_NORMAL, sum / total);
  }

  @Override
  public Family in(int cells) {
    return new Laplace(cells);
  }
}
