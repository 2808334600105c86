package robustmix.fit;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.model.mixture.OutlierRule;

/**
 * How a model found its training rows, to compare later ones with. Each row counts once, whatever
 * its weight.
 *
 * @param regular the rows of each cluster that were not flagged
 * @param rule what flagged the others; see {@link #rule(OutlierRule.Choice, double)}
 * @param clumps among those
 * @param cells null for a model of a format before 9
 */
public record Baseline(
    Point regular, double outliers, String rule, List<Spot> clumps, @Nullable CellShares cells)
    implements Serializable {
  /** More are not kept, so that a model does not grow. */
  private static final int MOST_CLUMPS = 20;

  /** Where a clump lay, and its share of the rows when it was first seen. */
  public record Spot(Point centre, Point spread, double share) implements Serializable {
    boolean holds(Point otherCentre, Point otherSpread) {
      Point reach =
          spread.plus(otherSpread).plus(centre.map(value -> Quantiles.ROUNDING * Math.abs(value)));
      return otherCentre.minus(centre).map(Math::abs).minus(reach).max() <= 0;
    }
  }

  /** Shares of outliers can be compared only if this is the same. */
  public static String rule(OutlierRule.Choice choice, double outlierShare) {
    return outlierShare > 0
        ? "share " + outlierShare
        : choice.byTrimming() ? "trimming" : "ellipsoid " + choice.level();
  }

  /** The sizes include the outliers. The fit gives the clumps. */
  public static Baseline of(Point sizes, Point outliers, String rule, Fit fit, CellShares cells) {
    return new Baseline(
        sizes.minus(outliers),
        outliers.sum(),
        rule,
        fit.clumps().stream()
            .limit(MOST_CLUMPS)
            .map(each -> new Spot(each.centre(), each.spread(), each.rows() / fit.sizes().sum()))
            .toList(),
        cells);
  }

  public double rows() {
    return regular.sum() + outliers;
  }

  /** Whether a clump, which is this share of some rows, was there before and has not doubled. */
  public boolean knows(Clumps.Found clump, double share) {
    return clumps.stream()
        .anyMatch(spot -> spot.holds(clump.centre(), clump.spread()) && share < 2 * spot.share);
  }

  /**
   * This share of it, and later rows, which may have further clusters. Under another rule only
   * those count.
   */
  public Baseline plus(double kept, Baseline later) {
    Point both =
        Point.of(
            later.regular.size(),
            j -> later.regular.get(j) + (j < regular.size() ? kept * regular.get(j) : 0));
    Stream<Spot> fresh =
        later.clumps.stream()
            .filter(
                each -> clumps.stream().noneMatch(spot -> spot.holds(each.centre, each.spread)));
    return rule.equals(later.rule)
        ? new Baseline(
            both,
            kept * outliers + later.outliers,
            rule,
            Stream.concat(fresh, clumps.stream()).limit(MOST_CLUMPS).toList(),
            cells == null || later.cells == null
                ? later.cells
                : cells.plus(later.cells, later.rows() / (kept * rows() + later.rows())))
        : later;
  }
}
