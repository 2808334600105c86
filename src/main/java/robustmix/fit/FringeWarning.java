package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.method.start.Neighbourhood;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.OutlierRule;
import robustmix.search.Objective;

/**
 * Says why many rows are flagged, where they look less like outliers than like the clusters' own
 * edge.
 */
final class FringeWarning {

  /**
   * One tail of a column is this much longer than the other if it is skewed; a skewness of 0.8
   * gives 1.7.
   */
  private static final double LOPSIDED = 1.5;

  /**
   * A Gaussian's 1st and 99th percentiles are 3.45 quartile ranges apart; Student's with 8 degrees,
   * 4.1.
   */
  private static final double HEAVY = 3.9;

  private FringeWarning() {}

  static Optional<String> warning(Data data, Mixture mixture, OutlierRule rule, double flagged) {
    LocalRows sample = data.sample().rows();
    double[] nearest = mixture.nearest(sample);
    double radius = mixture.family().squaredRadius(Family.DEFAULT_LEVEL);
    LocalRows near = sample.where(i -> nearest[i] <= mixture.family().farRadius());
    double fringe =
        (near.weight() - sample.where(i -> nearest[i] <= radius).weight()) / sample.weight();
    double share = flagged / data.rows().count();
    if (rule.trimming() != null
        || share < Objective.RARE
        || flagged < Neighbourhood.FEWEST
        || fringe < Math.max(Objective.RARE / 2, share / 2)) {
      return Optional.empty();
    }
    double[] labels = mixture.likeliest(near);
    List<Integer> skewed = new ArrayList<>();
    List<Integer> heavy = new ArrayList<>();
    for (int f = 0; f < mixture.dimension(); f++) {
      if (Warnings.isFlag(data, f)) {
        continue;
      }
      double[] residuals = near.column(f);
      for (int i = 0; i < residuals.length; i++) {
        Component own = mixture.get((int) labels[i]);
        residuals[i] = (residuals[i] - own.mean().get(f)) / own.deviation(f);
      }
      Point at =
          Point.of(0.01, 0.25, 0.5, 0.75, 0.99)
              .map(level -> Quantiles.of(residuals, near.weights(), level));
      double above = at.get(4) - at.get(2);
      double below = at.get(2) - at.get(0);
      if (Math.max(above, below) > LOPSIDED * Math.min(above, below)) {
        skewed.add(f);
      } else if (above + below > HEAVY * (at.get(3) - at.get(1))) {
        heavy.add(f);
      }
    }
    return Optional.of(
        Warnings.format(
                "%.1f%% of the rows are flagged, and many lie just outside their cluster. ",
                100 * share)
            + advice(data, skewed, heavy));
  }

  private static String advice(Data data, List<Integer> skewed, List<Integer> heavy) {
    String skew =
        skewed.isEmpty()
            ? ""
            : "That looks like skew in "
                + Warnings.names(data, skewed.stream())
                + ", which may also add clusters: try AdaptiveMixture (--method adaptive), or their"
                + " logarithms. ";
    String tails =
        heavy.isEmpty()
            ? ""
            : (skewed.isEmpty() ? "That looks like" : "There are also")
                + " heavy tails in "
                + Warnings.names(data, heavy.stream())
                + ": try AdaptiveMixture (--method adaptive). ";
    return (skew.isEmpty() && tails.isEmpty()
            ? "No one column shows why: they may be noise, or k may be too small. "
            : skew + tails)
        + "A higher outlierLevel flags fewer.";
  }
}
