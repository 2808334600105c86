package robustmix.explain.describe;

import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * How a cluster's numbers differ from those of all the others.
 *
 * @param shift Cliff's delta: the chance that its number is above theirs, less the chance that it
 *     is below
 * @param gap Kuiper's statistic: the most by which its share of some range differs from theirs,
 *     less what chance would give
 * @param inner whether that range has more of its rows, and not fewer
 */
public record Contrast(double shift, double gap, boolean inner) {
  /** From the weights in some ascending bins, and the number of the cluster's rows. */
  static Contrast of(Point own, Point all, int rows) {
    double weight = own.sum();
    double others = all.sum() - weight;
    if (!(weight > 0 && others > Quantiles.ROUNDING * weight)) {
      return new Contrast(0, 0, true);
    }
    double shift = 0;
    double theirs = 0;
    double[] leads = new double[own.size() + 1];
    for (int b = 0; b < own.size(); b++) {
      double share = (all.get(b) - own.get(b)) / others;
      shift += own.get(b) / weight * (2 * theirs + share - 1);
      theirs += share;
      leads[b + 1] = leads[b] + own.get(b) / weight - share;
    }
    int most = Quantiles.argMax(leads);
    int least = Quantiles.argMax(Point.of(leads).times(-1).toArray());
    return new Contrast(
        shift, Math.max(0, leads[most] - leads[least] - 1 / Math.sqrt(rows)), least < most);
  }

  /** Whether it lies on one side of the others, and not amid or around them. */
  boolean isShifted() {
    return Math.abs(shift) >= gap / 2;
  }
}
