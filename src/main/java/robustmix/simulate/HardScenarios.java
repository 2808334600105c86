package robustmix.simulate;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

/**
 * Well-separated clusters of the kinds that defeat the published procedures. The seed also draws
 * the number of clusters and features, the separation, and each kind's own parameters.
 */
final class HardScenarios {
  /** Outliers are kept outside the ellipsoids of this level, so a perfect fit finds them all. */
  private static final double CLEARANCE = 0.9999;

  private HardScenarios() {}

  static List<Recipe> all() {
    return List.of(
        new Recipe("MixedUnits", 0.05, 2000, HardScenarios::mixedUnits),
        new Recipe("SmallCluster", 0.05, 2000, HardScenarios::smallCluster),
        new Recipe("ParallelClusters", 0.05, 2000, HardScenarios::parallel),
        new Recipe(
            "HeavyNoise", 0.3, 2000, blank -> noisy(blank, anySeparated(blank.random()), 1.5)),
        new Recipe("Sentinel", 0.04, 2000, HardScenarios::sentinel));
  }

  /** Any number of features and clusters, for timing. */
  static Recipe separated(int dimension, int k) {
    return new Recipe(
        "Separated-p" + dimension + "-k" + k,
        0.1,
        10_000,
        blank -> noisy(blank, clusters(dimension, k, 10, blank.random()), 1.5));
  }

  private static Design noisy(Recipe.Blank blank, List<Component> clusters, double stretch) {
    Design design = blank.of(Mixture.gaussian(clusters), true);
    return design.outside(CLEARANCE, design.onBoundingBox(stretch));
  }

  private static List<Component> anySeparated(SplittableRandom random) {
    return clusters(random.nextInt(2, 7), random.nextInt(2, 6), random.nextDouble(9, 16), random);
  }

  /** Random shapes with deviations near 1, and centres at least {@code gap} apart. */
  static List<Component> clusters(int dimension, int k, double gap, SplittableRandom random) {
    List<Component> clusters = new ArrayList<>();
    // The cloud of centres starts tight and grows until they all fit.
    for (double cloud = gap / Math.sqrt(dimension); clusters.size() < k; cloud *= 1.01) {
      Point centre = Seeds.normal(dimension, random).times(cloud);
      if (clusters.stream().allMatch(other -> other.mean().minus(centre).norm() >= gap)) {
        Symmetric shape = Symmetric.identity(dimension).times(0.5);
        for (int f = 0; f < dimension; f++) {
          shape = shape.plusOuter(0.5 / dimension, Seeds.normal(dimension, random));
        }
        clusters.add(new Component(random.nextDouble(1, 2), centre, Covariance.of(shape)));
      }
    }
    return clusters;
  }

  /**
   * Units from 1e-4 to 1e4, an offset of up to 1e9 deviations, and the widest column pure noise.
   */
  private static Design mixedUnits(Recipe.Blank blank) {
    SplittableRandom random = blank.random();
    List<Component> plain = anySeparated(random);
    int noise = plain.get(0).mean().size();
    Point units =
        Point.of(
            noise + 1, f -> Math.pow(10, f == noise ? 4 : f == 0 ? -4 : random.nextDouble(-4, 3)));
    Point offsets = Point.of(noise + 1, f -> Math.pow(10, random.nextDouble(0, 9)));
    List<Component> clusters = new ArrayList<>();
    for (Component each : plain) {
      Symmetric shape =
          Symmetric.of(
              noise + 1,
              (r, c) -> r < noise ? each.covariance().matrix().get(r, c) : r == c ? 1 : 0);
      Point mean =
          Point.of(
              noise + 1,
              f -> units.get(f) * (offsets.get(f) + (f < noise ? each.mean().get(f) : 0)));
      clusters.add(new Component(each.weight(), mean, Covariance.of(shape.scaled(units))));
    }
    return noisy(blank, clusters, 2);
  }

  /** The first cluster has 2% of the regular rows. */
  private static Design smallCluster(Recipe.Blank blank) {
    List<Component> clusters = anySeparated(blank.random());
    double others = clusters.stream().skip(1).mapToDouble(Component::weight).sum();
    clusters.set(0, clusters.get(0).withWeight(others * 0.02 / 0.98));
    return noisy(blank, clusters, 2);
  }

  /** Side by side, 8 to 12 deviations apart, and 10 to 40 deviations long in a random direction. */
  private static Design parallel(Recipe.Blank blank) {
    SplittableRandom random = blank.random();
    int dimension = random.nextInt(2, 6);
    Point along = unit(Seeds.normal(dimension, random));
    Point other = Seeds.normal(dimension, random);
    Point across = unit(other.minus(along.times(other.dot(along)))).times(random.nextDouble(8, 12));
    Covariance shape =
        Covariance.of(
            Symmetric.identity(dimension).plusOuter(Math.pow(random.nextDouble(10, 40), 2), along));
    return noisy(
        blank,
        IntStream.range(0, random.nextInt(2, 5))
            .mapToObj(j -> new Component(random.nextDouble(1, 2), across.times(j), shape))
            .toList(),
        1.5);
  }

  private static Point unit(Point direction) {
    return direction.times(1 / direction.norm());
  }

  /** ±999 or 99999 in one column or in all, exactly or with some jitter. */
  private static Design sentinel(Recipe.Blank blank) {
    SplittableRandom random = blank.random();
    Mixture truth = Mixture.gaussian(anySeparated(random));
    double value = List.of(999.0, -999.0, 99999.0).get(random.nextInt(3));
    double jitter = List.of(0.0, 0.01, 1.0).get(random.nextInt(3));
    boolean everyColumn = random.nextBoolean();
    return blank
        .of(truth, true)
        .with(
            (replaced, draws) -> {
              Point regular = Design.draw(truth.family(), replaced, draws);
              Point noise = Seeds.normal(regular.size(), draws);
              return Point.of(
                  regular.size(),
                  f -> everyColumn || f == 0 ? value + jitter * noise.get(f) : regular.get(f));
            });
  }
}
