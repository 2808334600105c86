package robustmix.mixture;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import robustmix.math.Point;

/**
 * Tells clusters from components that merely model the outliers. Likelihood rewards those, often
 * more than a real cluster, so they earn nothing when starts or values of k are compared.
 */
public final class Screening {
  /** Sentinels are a few percent of the rows; a larger tight group is a population. */
  private static final double LUMP_WEIGHT = 0.12;

  /** A lump is this many spreads of the bulk away: outside any Gaussian's tail. */
  private static final double LUMP_DISTANCE = 5;

  /** And this many of its own deviations away; well-separated clusters are 5 to 50 apart. */
  private static final double LUMP_TIGHTNESS = 100;

  /** Near half of the rows, no method can say which part is the noise. */
  private static final double BACKGROUND_WEIGHT = 0.45;

  /**
   * Background is e³ = 20 times thinner than a typical cluster; the papers' clusters, at most 4.
   */
  private static final double BACKGROUND_LEVEL = 3;

  /** And this much wider in some column, lest many small differences add up to that level. */
  private static final double BACKGROUND_WIDTH = 3;

  /** That of equal Gaussians 1.2 deviations apart, whose sum is all but a Gaussian itself. */
  private static final double TWIN_DIVERGENCE = 0.75;

  /** The floor follows the thinnest clusters that together hold this share of the rows. */
  private static final double THINNEST_SHARE = 0.15;

  private final Mixture mixture;
  private final Point centre;
  private final Point spread;
  private final Point width;
  private final double level;

  public Screening(Mixture mixture) {
    this.mixture = mixture;
    int dimension = mixture.dimension();
    Point middle = Point.of(dimension, f -> mixture.quantile(c -> c.mean().get(f), 0.5));
    this.centre = middle;
    this.spread =
        Point.of(
            dimension,
            f ->
                mixture.quantile(
                    c -> Math.hypot(c.mean().get(f) - middle.get(f), c.deviation(f)), 0.5));
    this.width = Point.of(dimension, f -> mixture.quantile(c -> c.deviation(f), 0.5));
    this.level = mixture.quantile(Component::height, 0.5);
  }

  /** A small, tight group of gross values, such as a stuck sensor or a code for "missing". */
  public boolean isLump(int cluster) {
    Component component = mixture.get(cluster);
    return component.weight() < LUMP_WEIGHT
        && anyFeature(
            f ->
                Math.abs(component.mean().get(f) - centre.get(f))
                    > Math.max(
                        LUMP_DISTANCE * spread.get(f), LUMP_TIGHTNESS * component.deviation(f)));
  }

  /** A thin, wide component that has another inside it. */
  public boolean isBackground(int cluster) {
    Component component = mixture.get(cluster);
    double edge = mixture.family().squaredRadius(Family.DEFAULT_LEVEL);
    return component.weight() < BACKGROUND_WEIGHT
        && component.height() < level - BACKGROUND_LEVEL
        && anyFeature(f -> component.deviation(f) > BACKGROUND_WIDTH * width.get(f))
        && IntStream.range(0, mixture.k())
            .anyMatch(j -> j != cluster && component.squaredDistance(mixture.get(j).mean()) < edge);
  }

  public boolean isCluster(int cluster) {
    return !mixture.get(cluster).isEmpty() && !isLump(cluster) && !isBackground(cluster);
  }

  /** Whether an earlier component is so alike that the two are halves of one cluster. */
  public boolean isTwin(int cluster) {
    Component component = mixture.get(cluster);
    return !component.isEmpty()
        && mixture.components().stream()
            .limit(cluster)
            .anyMatch(
                other ->
                    other.squaredDistance(component.mean()) < 2 * TWIN_DIVERGENCE
                        && component.divergence(other) < TWIN_DIVERGENCE);
  }

  /** The mixture of the real clusters alone; the whole mixture if none passes. */
  public Mixture clusters() {
    List<Component> kept =
        IntStream.range(0, mixture.k()).filter(this::isCluster).mapToObj(mixture::get).toList();
    return kept.isEmpty() ? mixture : Mixture.of(mixture.family(), kept);
  }

  /** The log-density on the 99.9% ellipsoid of the thinner clusters: all an outlier can cost. */
  public static double floor(Mixture clusters) {
    Family family = clusters.family();
    return clusters.quantile(Component::height, THINNEST_SHARE)
        + family.logDensity(family.squaredRadius(Family.DEFAULT_LEVEL));
  }

  /**
   * What a component that models outliers is worth, in log-likelihood. Splitting a Gaussian cluster
   * gains up to about one unit for each parameter by chance. This is a little more, so a spare
   * component takes the doubtful group, and a real cluster never gives way to it.
   */
  public static double consolation(int dimension) {
    return 0.75 * (dimension + 1) * (dimension + 2);
  }

  private boolean anyFeature(IntPredicate condition) {
    return IntStream.range(0, mixture.dimension()).anyMatch(condition);
  }
}
