package robustmix.simulate;

import java.util.SplittableRandom;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

/**
 * A scenario before its seed is known.
 *
 * @param share of outliers, by default
 * @param rows by default
 */
record Recipe(String name, double share, long rows, Builder builder) {

  /** Completes a design, given one that has only the share, the rows and the seed. */
  interface Builder {
    Design build(Blank blank);
  }

  /** The settings of one replication. */
  record Blank(double share, long rows, long seed) {
    /** For whatever a replication draws once: covariances, centres, units. */
    SplittableRandom random() {
      return Seeds.stream(seed, -1);
    }

    /** A design that still needs its contaminant. */
    Design of(Mixture truth, boolean exactCounts) {
      return new Design(
          truth,
          share,
          (replaced, random) -> replaced.mean(),
          exactCounts,
          rows,
          seed,
          Design.Distortion.NONE);
    }
  }

  /** A cluster with these first features, padded with independent standard normal ones. */
  static Component padded(
      double weight, int dimension, double x, double y, double xx, double xy, double yy) {
    double[][] plane = {{xx, xy}, {xy, yy}};
    return new Component(
        weight,
        Point.of(dimension, f -> f == 0 ? x : f == 1 ? y : 0),
        Covariance.of(
            Symmetric.of(
                dimension, (row, column) -> row < 2 ? plane[row][column] : row == column ? 1 : 0)));
  }
}
