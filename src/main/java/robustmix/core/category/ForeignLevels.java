package robustmix.core.category;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * Finds the levels that are foreign to a cluster: it has hardly any of their rows, and few of its
 * own have them. A row with such a level is far from that cluster, whatever its numbers. So is one
 * with a gross amount, unless those are common in the cluster.
 */
public final class ForeignLevels {
  /**
   * The cluster has under this share of a level's rows. A level is too rare to tell if that is not
   * even one row.
   */
  private static final double HARDLY = 0.05;

  /** All such levels together are at most this share of the cluster, which else is merely small. */
  private static final double OWN = 0.25;

  /**
   * The columns count, the strictest first, while at most this share of all rows have a foreign
   * level. Beyond that it is ordinary.
   */
  private static final double MOST = 0.02;

  private ForeignLevels() {}

  /** Of clusters of so many rows. */
  public static List<Levels> marked(List<Levels> clusters, Point sizes) {
    LevelProfile profile = clusters.get(0).profile();
    if (profile.isEmpty()) {
      return clusters;
    }
    Point few = profile.overall().times(HARDLY * sizes.sum());
    List<BitSet> foreign = Stream.generate(BitSet::new).limit(clusters.size()).toList();
    double[] rows = new double[profile.columns()];
    for (int j = 0; j < clusters.size(); j++) {
      // Without the one row that the shares have borrowed.
      Point counts = clusters.get(j).shares().times(sizes.get(j) + 1).minus(profile.overall());
      for (int c = 0; c < rows.length; c++) {
        boolean numeric = profile.terms().get(c).isNumeric();
        int[] levels =
            numeric
                ? new int[] {profile.starts()[c + 1] - 1}
                : profile
                    .levelsOf(c)
                    .filter(l -> few.get(l) >= 1 && counts.get(l) < few.get(l))
                    .toArray();
        if (counts.select(levels).sum() <= OWN * sizes.get(j) + Quantiles.ROUNDING) {
          Arrays.stream(levels).forEach(foreign.get(j)::set);
          rows[c] += numeric ? 0 : counts.select(levels).sum();
        }
      }
    }
    double left = MOST * sizes.sum();
    for (int c : Quantiles.order(rows)) {
      left -= rows[c];
      if (left < 0) {
        foreign.forEach(own -> own.clear(profile.starts()[c], profile.starts()[c + 1]));
      }
    }
    return IntStream.range(0, clusters.size())
        .mapToObj(j -> clusters.get(j).withForeign(foreign.get(j).stream()))
        .toList();
  }
}
