package robustmix.fit;

import robustmix.core.math.Point;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Mixture;
import robustmix.search.Objective;

/**
 * Tells strays from clusters where columns are transformed. Rows that are spread evenly in the
 * user's units crowd together under a logarithm, and the noise component does not take them there.
 */
final class Flatness {
  private Flatness() {}

  /**
   * Without its small clusters that are thinner than their rows would be all over the columns'
   * ranges.
   */
  static Mixture without(Mixture clusters, Warps warps, Sample sample) {
    if (warps.isNone() || clusters.isCompact()) {
      return clusters;
    }
    Ranges box = Ranges.of(sample.withoutRemoteRows().rows(), sample.medians());
    // ½ log |Σ| of a Gaussian with the entropy of the box. A tied value reaches half a step beyond
    // its ends.
    double room =
        Point.of(
                sample.dimension(),
                f -> {
                  double high = box.high().get(f);
                  double range =
                      high - box.low().get(f) + sample.columns().get(f).ties().width(high);
                  return Math.log(range / Math.sqrt(2 * Math.PI * Math.E));
                })
            .sum();
    double small = Math.min(Objective.SMALL, clusters.weights().max());
    return Mixture.of(
        clusters.family(),
        clusters.components().stream()
            .filter(
                each ->
                    each.weight() >= small
                        || each.shape().logDeterminant() / 2
                                - warps.logSlope(warps.invert(each.mean()))
                            < room)
            .toList());
  }
}
