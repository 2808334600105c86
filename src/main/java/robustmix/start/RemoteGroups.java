package robustmix.start;

import java.util.Comparator;
import java.util.List;
import robustmix.feature.Sample;
import robustmix.mixture.Component;
import robustmix.rows.LocalRows;
import robustmix.shape.Covariance;
import robustmix.shape.Diagonal;
import robustmix.shape.Regulariser;

/**
 * Compact groups among the sample's remote rows: a code for "missing", or a small and distant
 * population.
 */
public final class RemoteGroups {
  private RemoteGroups() {}

  /**
   * The largest first. A group has the rows for a covariance, and its weight is its share of the
   * sample.
   */
  public static List<Component> of(Sample sample) {
    LocalRows remote = sample.remoteRows();
    int needed = Regulariser.rowsForFullCovariance(sample.dimension());
    if (remote.length() == 0 || remote.count() < needed) {
      return List.of();
    }
    Covariance bulk = new Diagonal(sample.breadths().map(breadth -> breadth * breadth)).dense();
    return SeededStarts.denseGroups(remote, bulk, false).stream()
        .filter(group -> group.count() >= needed)
        .sorted(Comparator.comparingDouble(Piece::count).reversed())
        .map(
            group ->
                new Component(
                    group.count() / sample.rows().count(),
                    group.mean(),
                    sample.regulariser().apply(group.scatter(), group.count())))
        .toList();
  }
}
