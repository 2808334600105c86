package robustmix.model.mixture;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Point;

/**
 * The outlier rule for rows with missing cells. Each cluster's edge holds some share of it, and a
 * row is inside if it is within the radius that holds the same share on the row's cells. A trimming
 * threshold is such an edge too, where the cluster's density meets it. Threads may share one.
 */
public final class MarginalRadii implements Serializable {
  private static final long serialVersionUID = 1;

  /** Beyond this the quantiles have no digits left. */
  private static final double MOST = 1 - 1e-14;

  private final Family family;
  private final Point levels;
  private final Point inflation;
  private final ConcurrentHashMap<Integer, Point> known = new ConcurrentHashMap<>();

  MarginalRadii(Clustering clustering, OutlierRule.Choice choice) {
    Mixture mixture = clustering.mixture();
    Trimming trimming = clustering.trimming();
    family = mixture.family();
    inflation = Point.of(mixture.k(), clustering::inflation);
    levels =
        Point.of(
            mixture.k(),
            j -> {
              if (mixture.get(j).isEmpty()) {
                return 0;
              }
              if (!choice.byTrimming() || trimming == null) {
                return choice.level();
              }
              double cut =
                  2 * (mixture.get(j).height() + family.logDensity(0) - trimming.threshold());
              return Math.min(MOST, ChiSquare.cdf(family.dimension(), cut / inflation.get(j)));
            });
  }

  /** The d² of each cluster's edge on so many cells; negative if it has none. */
  public Point squared(int cells) {
    return known.computeIfAbsent(
        cells,
        count -> {
          Map<Double, Double> radii = new HashMap<>();
          return levels
              .map(
                  level ->
                      level > 0 && count > 0
                          ? radii.computeIfAbsent(level, family.in(count)::distanceQuantile)
                          : -1)
              .times(inflation);
        });
  }
}
