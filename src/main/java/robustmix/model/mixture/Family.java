package robustmix.model.mixture;

import java.io.Serializable;
import java.util.SplittableRandom;
import robustmix.core.formula.Formula;
import robustmix.error.BadInputException;

/**
 * An elliptical law with covariance I: a Gaussian Z times the root of an independent variance W of
 * mean 1. A cluster's density follows from its squared Mahalanobis distance d².
 */
public sealed interface Family extends Serializable permits Gaussian, Student, Laplace {
  /** The share of a cluster inside its ellipsoid, unless the user says otherwise. */
  double DEFAULT_LEVEL = 0.999;

  /** The degrees of freedom matter to "student" alone. */
  static Family named(String name, int dimension, double degreesOfFreedom) {
    return switch (name) {
      case "gaussian" -> new Gaussian(dimension);
      case "student" -> new Student(dimension, degreesOfFreedom);
      case "laplace" -> new Laplace(dimension);
      default ->
          throw new BadInputException(
              "Unknown family \"%s\". Use gaussian, student or laplace.", name);
    };
  }

  String name();

  int dimension();

  /** The law of so many of the features, which is of the same family. */
  Family in(int cells);

  double logDensity(double squaredDistance);

  Formula logDensity(Formula squaredDistance);

  /** On so many cells, but for a term that is the same at any distance. */
  default Formula logDensity(Formula squaredDistance, Formula cells) {
    return logDensity(squaredDistance);
  }

  /** {@code out = level + logDensity(squaredDistances)} on lane arrays. */
  void logDensities(double[] squaredDistances, int slots, double level, double[] out);

  /** ν of Student's law; infinite for the others. */
  default double freedom() {
    return Double.POSITIVE_INFINITY;
  }

  /** The weight u that EM gives a row of so many cells in its cluster's moments. */
  default double weight(double squaredDistance, int cells) {
    return 1;
  }

  /** Multiplies a lane array of weights by u. */
  default void weigh(double[] squaredDistances, int slots, double[] weights, double[] spare) {}

  /** The mean of u over the rows of a cluster that fits. */
  default double meanWeight() {
    return 1;
  }

  /** The most that u may be in a fit. */
  default double mostWeight() {
    return Double.POSITIVE_INFINITY;
  }

  /** The factor on the conditional covariance of a row's missing cells, given the others. */
  default double widening(double squaredDistance, int cells) {
    return 1;
  }

  /** A draw of W. */
  default double drawVariance(SplittableRandom random) {
    return varianceQuantile(random.nextDouble());
  }

  /** A quantile of W. */
  double varianceQuantile(double level);

  /** A quantile of d², computed anew; callers use {@link #squaredRadius}. */
  double distanceQuantile(double level);

  /** The d² at twice the radius of the 99.9% ellipsoid, which no regular row reaches. */
  default double farRadius() {
    return 4 * squaredRadius(DEFAULT_LEVEL);
  }

  /** The d² within which lies this share of a cluster. */
  default double squaredRadius(double level) {
    return Radii.of(this, level);
  }
}
