package robustmix.simulate;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Student;
import robustmix.model.shape.Covariance;

/** Clusters as real data has them: skewed, heavy-tailed, tied, overlapping, or short of rows. */
final class ImperfectScenarios {
  private static final double SHARE = 0.02;

  private ImperfectScenarios() {}

  static List<Recipe> all() {
    return List.of(
        new Recipe(
            "Skewed",
            SHARE,
            2000,
            blank -> gross(separated(blank, 5, 4, 8).distorted(ImperfectScenarios::skew))),
        new Recipe("LogNormal", 0.01, 2000, blank -> logNormal(blank, 7)),
        new Recipe("LogNormalOverlapping", 0.01, 2000, blank -> logNormal(blank, 3.5)),
        new Recipe(
            "HeavyTailed",
            SHARE,
            2000,
            blank ->
                gross(
                    blank.of(
                        Mixture.of(
                            new Student(5, 8), HardScenarios.clusters(5, 4, 8, blank.random())),
                        true))),
        new Recipe(
            "Rounded",
            SHARE,
            2000,
            blank ->
                gross(
                    separated(blank, 4, 3, 9)
                        .distorted(
                            (cluster, draw, random) -> draw.map(x -> 2 * Math.rint(x / 2))))),
        new Recipe("Counts", SHARE, 2000, ImperfectScenarios::counts),
        new Recipe("ZeroInflated", SHARE, 2000, ImperfectScenarios::zeroInflated),
        new Recipe("Saturated", 0.1, 3000, ImperfectScenarios::saturated),
        new Recipe("Overlapping", SHARE, 2000, blank -> gross(separated(blank, 4, 3, 3.5))),
        new Recipe("FewRows", SHARE, 100, blank -> gross(separated(blank, 30, 3, 10))));
  }

  private static Design separated(Recipe.Blank blank, int dimension, int k, double gap) {
    return blank.of(
        Mixture.gaussian(HardScenarios.clusters(dimension, k, gap, blank.random())), true);
  }

  /** Regular rows with one cell moved by 50 to 100 deviations. */
  private static Design gross(Design design) {
    return design.with(
        (replaced, random) -> {
          double[] row = design.regular(replaced, random).toArray();
          int cell = random.nextInt(row.length);
          row[cell] +=
              (random.nextBoolean() ? 1 : -1)
                  * random.nextDouble(50, 100)
                  * replaced.deviation(cell);
          return Point.of(row);
        });
  }

  /** Each column becomes log-normal about the cluster's mean, with a skewness of 0.8. */
  private static Point skew(Component cluster, Point draw, SplittableRandom random) {
    return Point.of(
        draw.size(),
        f -> {
          double scale = 4 * cluster.deviation(f);
          return cluster.mean().get(f)
              + scale * Math.expm1((draw.get(f) - cluster.mean().get(f)) / scale);
        });
  }

  /** Amounts around 100 whose logarithms deviate by a half. Outliers are 1,000 times too large. */
  private static Design logNormal(Recipe.Blank blank, double gap) {
    Design design =
        separated(blank, 10, 4, gap)
            .distorted((cluster, draw, random) -> draw.map(x -> 100 * Math.exp(x / 2)));
    return design.with((replaced, random) -> design.regular(replaced, random).times(1000));
  }

  /** Three groups, each with a high rate in two columns of six. */
  private static Design counts(Recipe.Blank blank) {
    List<Component> groups =
        IntStream.range(0, 3)
            .mapToObj(j -> Point.of(6, f -> f / 2 == j ? 12 : 0.5 + f % 2))
            .map(rates -> new Component(1, rates, Covariance.of(Symmetric.diagonal(rates))))
            .toList();
    return gross(
        blank
            .of(Mixture.gaussian(groups), true)
            .distorted(
                (cluster, draw, random) ->
                    cluster
                        .mean()
                        .map(
                            rate ->
                                new PoissonDistribution(null, rate, 1e-12, 1000)
                                    .inverseCumulativeProbability(random.nextDouble()))));
  }

  /** Clusters in two columns, and a third that is the same in all of them and 60% zeros. */
  private static Design zeroInflated(Recipe.Blank blank) {
    List<Component> groups =
        HardScenarios.clusters(2, 3, 9, blank.random()).stream()
            .map(
                each -> {
                  Symmetric plane = each.covariance().matrix();
                  return Recipe.padded(
                      each.weight(),
                      3,
                      each.mean().get(0),
                      each.mean().get(1),
                      plane.get(0, 0),
                      plane.get(0, 1),
                      plane.get(1, 1));
                })
            .toList();
    return gross(
        blank
            .of(Mixture.gaussian(groups), true)
            .distorted(
                (cluster, draw, random) ->
                    Point.of(
                        draw.get(0),
                        draw.get(1),
                        random.nextDouble() < 0.6 ? 0 : Math.abs(draw.get(2)))));
  }

  /** Two groups on one sensor, and the outliers piled on its ceiling. */
  private static Design saturated(Recipe.Blank blank) {
    SplittableRandom random = blank.random();
    List<Component> groups =
        Stream.of(random.nextDouble(600, 1000), random.nextDouble(2300, 2700))
            .map(
                mean ->
                    new Component(
                        random.nextDouble(1, 2.5),
                        Point.of(mean),
                        Covariance.of(
                            Symmetric.identity(1).times(Math.pow(random.nextDouble(150, 250), 2)))))
            .toList();
    return blank.of(Mixture.gaussian(groups), true).with((replaced, draws) -> Point.of(4095));
  }
}
