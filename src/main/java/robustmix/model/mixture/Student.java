package robustmix.model.mixture;

import java.util.Objects;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;
import robustmix.core.formula.Formula;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Seeds;
import robustmix.error.BadInputException;
import robustmix.model.shape.Shape;

/** Student's law with ν degrees of freedom, scaled to covariance I: W = (ν − 2) / χ²(ν). */
public final class Student implements Family {
  private static final long serialVersionUID = 1L;
  private final int dimension;
  private final double freedom;
  private final double logPeak;

  public Student(int dimension, double freedom) {
    checkFreedom(freedom);
    this.dimension = dimension;
    this.freedom = freedom;
    this.logPeak =
        Gamma.logGamma((freedom + dimension) / 2)
            - Gamma.logGamma(freedom / 2)
            - dimension / 2.0 * Math.log((freedom - 2) * Math.PI);
  }

  /** Beyond 1e6 the law is Gaussian for any purpose, and its constants lose their digits. */
  public static void checkFreedom(double freedom) {
    if (!(freedom > 2 && freedom <= 1e6)) {
      throw new BadInputException(
          "degreesOfFreedom is %s, but must be above 2 (and at most 1e6): with 2 or fewer, a"
              + " Student cluster has no finite covariance to estimate.",
          freedom);
    }
  }

  @Override
  public double freedom() {
    return freedom;
  }

  /** u = (ν + p) / (ν − 2 + d²). */
  @Override
  public double weight(double squaredDistance, int cells) {
    return (freedom + cells) / (freedom - 2 + squaredDistance);
  }

  @Override
  public void weigh(double[] squaredDistances, int slots, double[] weights, double[] spare) {
    double sum = freedom + dimension;
    Kernels.ACTIVE.affine(squaredDistances, slots, 1 / sum, (freedom - 2) / sum, spare);
    double least = 1 / mostWeight();
    for (int i = 0; least > 0 && i < slots; i++) {
      spare[i] = Math.max(least, spare[i]);
    }
    Kernels.ACTIVE.divide(weights, slots, spare, weights);
  }

  @Override
  public double meanWeight() {
    return freedom / (freedom - 2);
  }

  /**
   * With many features u is all but 1 / d², and a cluster of few rows would shrink onto one of
   * them. So there no row counts for more than two typical ones.
   */
  @Override
  public double mostWeight() {
    return dimension > Shape.NARROW ? 2 * meanWeight() : Double.POSITIVE_INFINITY;
  }

  @Override
  public double widening(double squaredDistance, int cells) {
    return (freedom - 2 + squaredDistance) / (freedom - 2 + cells);
  }

  @Override
  public String name() {
    return "student";
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public double logDensity(double squaredDistance) {
    return logPeak - (freedom + dimension) / 2 * Math.log(1 + squaredDistance / (freedom - 2));
  }

  @Override
  public Formula logDensity(Formula squaredDistance) {
    return logRatio(squaredDistance).times(-(freedom + dimension) / 2).plus(logPeak);
  }

  @Override
  public Formula logDensity(Formula squaredDistance, Formula cells) {
    return logRatio(squaredDistance).times(cells.plus(freedom).times(-0.5));
  }

  private Formula logRatio(Formula squaredDistance) {
    return squaredDistance.times(1 / (freedom - 2)).plus(1).log();
  }

  @Override
  public void logDensities(double[] squaredDistances, int slots, double level, double[] out) {
    Kernels.ACTIVE.affine(squaredDistances, slots, 1 / (freedom - 2), 1, out);
    Kernels.ACTIVE.log(out, slots, out);
    Kernels.ACTIVE.affine(out, slots, -(freedom + dimension) / 2, level + logPeak, out);
  }

  @Override
  public double drawVariance(SplittableRandom random) {
    return (freedom - 2) / (2 * Seeds.gamma(freedom / 2, random));
  }

  @Override
  public double varianceQuantile(double level) {
    return (freedom - 2)
        / new GammaDistribution(null, freedom / 2, 2, 1e-12)
            .inverseCumulativeProbability(1 - level);
  }

  @Override
  public double distanceQuantile(double level) {
    double ratio =
        new FDistribution(null, dimension, freedom, 1e-12).inverseCumulativeProbability(level);
    return ratio * dimension * (freedom - 2) / freedom;
  }

  @Override
  public Student in(int cells) {
    return cells == dimension ? this : new Student(cells, freedom);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Student law && dimension == law.dimension && freedom == law.freedom;
  }

  @Override
  public int hashCode() {
    return Objects.hash(dimension, freedom);
  }
}
