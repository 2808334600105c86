package robustmix.method.adaptive;

import robustmix.kernel.Kernels;
import robustmix.mixture.Family;
import robustmix.mixture.Student;

/**
 * The weight u = (ν + p) / (ν − 2 + d²) that EM gives a row in a Student cluster's moments; 1
 * otherwise.
 */
final class Pull {
  private Pull() {}

  static double of(Family family, double squaredDistance) {
    return family instanceof Student law
        ? (law.freedom() + law.dimension()) / (law.freedom() - 2 + squaredDistance)
        : 1;
  }

  /** Over the rows of a cluster that fits. */
  static double mean(Family family) {
    return family instanceof Student law ? law.freedom() / (law.freedom() - 2) : 1;
  }

  /** Multiplies the weights by u. */
  static void apply(
      Family family, double[] squaredDistances, int slots, double[] weights, double[] spare) {
    if (family instanceof Student law) {
      double sum = law.freedom() + law.dimension();
      Kernels.ACTIVE.affine(squaredDistances, slots, 1 / sum, (law.freedom() - 2) / sum, spare);
      Kernels.ACTIVE.divide(weights, slots, spare, weights);
    }
  }
}
