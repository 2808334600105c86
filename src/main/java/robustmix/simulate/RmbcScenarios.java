package robustmix.simulate;

import static robustmix.simulate.Recipe.padded;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

/** Section 6.1 of Gonzalez, Maronna, Yohai and Zamar. */
final class RmbcScenarios {
  /** Outliers are kept outside the clusters' ellipsoids of this level. */
  private static final double CLEARANCE = 0.99;

  private RmbcScenarios() {}

  static List<Recipe> all() {
    return List.of(
        onBox(
            "SunSpot5",
            0.005,
            1000,
            Point.of(30, 30),
            Point.of(40, 40),
            padded(0.15, 2, 0, 3, 1, 0.5, 1),
            padded(0.30, 2, 7, 1, 2, -1.5, 2),
            padded(0.10, 2, 5, 9, 2, 1.3, 2),
            padded(0.15, 2, -13, 5, 0.5, 0, 0.5),
            padded(0.30, 2, -9, 5, 2.5, 0, 2.5)),
        sideNoise2("SideNoise2", 2, 1000),
        sideNoise2("SideNoise2H", 20, 2000),
        onBox(
            "SideNoise3",
            0.1,
            1000,
            Point.of(-20, -50),
            Point.of(15, 5),
            padded(0.28, 2, -2, -2, 1, 0.5, 1),
            padded(0.33, 2, 7, 1, 2, -1.5, 2),
            padded(0.39, 2, 15, 19, 2, 1.3, 2)),
        randomScatter("RandomScatter", 2),
        randomScatter("RandomScatterH", 10));
  }

  private static Recipe sideNoise2(String name, int dimension, long rows) {
    return onBox(
        name,
        0.1,
        rows,
        Point.of(-50, -50),
        Point.of(5, 5),
        padded(0.75, dimension, -10, 5, 0.4, 0, 0.4),
        padded(0.25, dimension, 3, 13, 1.5, -1.1, 1.5));
  }

  private static Recipe onBox(
      String name, double share, long rows, Point low, Point high, Component... clusters) {
    Mixture truth = Mixture.gaussian(List.of(clusters));
    return new Recipe(
        name,
        share,
        rows,
        blank ->
            blank.of(truth, false).outside(CLEARANCE, Design.onBox(low, high, truth.dimension())));
  }

  private static Recipe randomScatter(String name, int dimension) {
    return new Recipe(
        name,
        0.05,
        1200,
        blank -> {
          SplittableRandom random = blank.random();
          List<Component> clusters = new ArrayList<>();
          for (int cluster = 1; cluster <= 6; cluster++) {
            double centre = 3.0 * (cluster - 3);
            List<Point> factor =
                Stream.generate(() -> Point.of(dimension, f -> 2 * random.nextDouble() - 1))
                    .limit(dimension)
                    .toList();
            Covariance covariance =
                Covariance.of(
                    Symmetric.of(
                        dimension, (row, column) -> factor.get(row).dot(factor.get(column))));
            clusters.add(
                new Component(cluster == 1 ? 1 : 2, Point.of(dimension, f -> centre), covariance));
          }
          Design design = blank.of(Mixture.gaussian(clusters), false);
          return design.outside(CLEARANCE, design.onBoundingBox(2));
        });
  }
}
