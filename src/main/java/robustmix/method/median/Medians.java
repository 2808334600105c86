package robustmix.method.median;

import java.io.Serializable;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/**
 * One cluster's geometric median m and median covariation matrix V.
 *
 * @param covariation positive definite
 */
record Medians(Point median, Symmetric covariation) implements Serializable {
  /** A row closer to the median than this share of the cluster's radius is on it. */
  private static final double ON_MEDIAN = 1e-7;

  /**
   * ‖y yᵀ − V‖ counts as at least this share of ‖V‖. It comes near zero only where V is nearly of
   * rank one, as with one feature, and one row would then take all the weight.
   */
  static final double LEAST_GAP = 0.01;

  /** The least ‖y yᵀ − V‖², given ‖V‖². */
  static double leastSquaredGap(double squaredNorm) {
    return LEAST_GAP * LEAST_GAP * squaredNorm;
  }

  /** The root mean square length of y that V stands for. */
  double radius() {
    return Math.sqrt(covariation.diagonal().sum());
  }

  double onMedian() {
    return ON_MEDIAN * radius();
  }
}
