package robustmix.simulate;

import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;

/** Many clusters, or rare ones: what only all of the rows can show. */
final class CrowdScenarios {
  /** As in PowerLaw-p10-k40-touching-skewed. */
  static final Pattern NAME =
      Pattern.compile("(?i)(equal|powerlaw|rare)-p(\\d{1,4})-k(\\d{1,4})(-touching)?(-skewed)?");

  /** The shares of the last clusters of "Rare": 5,000, 1,000 and 300 rows of a million. */
  private static final double[] RARE = {5e-3, 1e-3, 3e-4};

  /** Between centres, in deviations. */
  private static final double APART = 8;

  private static final double TOUCHING = 5;

  /** Of the logarithm of a skewed offset; it gives a skewness of 1.3. */
  private static final double SKEW = 0.4;

  private CrowdScenarios() {}

  static Recipe of(MatchResult name) {
    String kind = name.group(1).toLowerCase(Locale.ROOT);
    int dimension = Integer.parseInt(name.group(2));
    int k = Integer.parseInt(name.group(3));
    double gap = name.group(4) == null ? APART : TOUCHING;
    boolean skewed = name.group(5) != null;
    return new Recipe(
        name.group(),
        0.01,
        1_000_000,
        blank -> {
          List<Component> shapes = HardScenarios.clusters(dimension, k, gap, blank.random());
          Mixture truth =
              Mixture.gaussian(
                  IntStream.range(0, k)
                      .mapToObj(j -> shapes.get(j).withWeight(weight(kind, j, k)))
                      .toList());
          Design design =
              blank
                  .of(truth, true)
                  .distorted(skewed ? CrowdScenarios::skewed : Design.Distortion.NONE);
          return design.outside(Family.DEFAULT_LEVEL, design.onBoundingBox(1.5));
        });
  }

  private static double weight(String kind, int cluster, int k) {
    int large = Math.max(1, k - RARE.length);
    return switch (kind) {
      case "powerlaw" -> Math.pow(cluster + 1, -1.2);
      case "rare" -> cluster < large ? 1.0 / large : RARE[cluster - large];
      default -> 1;
    };
  }

  private static Point skewed(Component cluster, Point draw, SplittableRandom random) {
    return cluster
        .mean()
        .plus(draw.minus(cluster.mean()).map(offset -> Math.expm1(SKEW * offset) / SKEW));
  }
}
