package robustmix.model.mixture;

import robustmix.core.formula.Formula;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.ChiSquare;

/** The normal law: W = 1. */
public record Gaussian(int dimension) implements Family {
  static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  @Override
  public String name() {
    return "gaussian";
  }

  @Override
  public double logDensity(double squaredDistance) {
    return -0.5 * (dimension * LOG_TWO_PI + squaredDistance);
  }

  @Override
  public Formula logDensity(Formula squaredDistance) {
    return squaredDistance.times(-0.5).plus(logDensity(0));
  }

  @Override
  public void logDensities(double[] squaredDistances, int slots, double level, double[] out) {
    Kernels.ACTIVE.affine(squaredDistances, slots, -0.5, level + logDensity(0), out);
  }

  @Override
  public double varianceQuantile(double level) {
    return 1;
  }

  @Override
  public double distanceQuantile(double level) {
    return ChiSquare.quantile(dimension, level);
  }

  @Override
  public Family in(int cells) {
    return new Gaussian(cells);
  }
}
