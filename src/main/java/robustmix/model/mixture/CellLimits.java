package robustmix.model.mixture;

import robustmix.model.feature.Ranges;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;

/**
 * Beyond these one cell makes its row an outlier. An ellipsoid may miss such a cell: a logarithm
 * draws it in, and among many features with heavy tails it is a small part of the distance.
 */
public final class CellLimits {
  /** A column's usual values reach so many deviations from its median, or from any cluster. */
  private static final double USUAL = 2.5;

  /** A gross value lies beyond them by so many times their range. */
  private static final double GROSS = 0.5;

  private CellLimits() {}

  /** Judged on the sample's own scale, and returned on the warped one of the clusters. */
  public static Ranges of(Mixture clusters, Sample sample, Warps warps) {
    return within(clusters, USUAL)
        .map(warps::invert)
        .with(Ranges.around(sample.medians(), sample.breadths().times(USUAL)))
        .widened(GROSS)
        .map(warps::apply);
  }

  /**
   * Wide enough to hold this share of a cluster's values in each column, and of a Gaussian
   * cluster's in all columns at once.
   */
  static Ranges holding(double level, Ranges limits, Mixture clusters) {
    double each = Math.min(Math.nextDown(1.0), 1 - (1 - level) / clusters.dimension());
    double squared =
        Math.max(clusters.family().in(1).squaredRadius(level), new Gaussian(1).squaredRadius(each));
    return limits.with(within(clusters, Math.sqrt(squared)));
  }

  private static Ranges within(Mixture clusters, double deviations) {
    return clusters.components().stream()
        .filter(each -> !each.isEmpty())
        .map(
            each ->
                Ranges.around(
                    each.mean(), each.shape().variances().map(Math::sqrt).times(deviations)))
        .reduce(Ranges::with)
        .orElseThrow();
  }
}
