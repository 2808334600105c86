package robustmix.search.grow;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/**
 * The size from which a group is a cluster. Below it, a tight group may as well be a fault, such as
 * rows in the wrong unit, and stays among the outliers.
 *
 * @param least the user's rows, or below 1 their share; 0 to follow the other clusters
 */
public record SizeLine(double least) {
  /** Unasked, a new cluster has at least this share of the rows of the next larger one. */
  private static final double STEP = 0.2;

  /** And if it is remote from the bulk of a column, this share of all. */
  private static final double REMOTE = 0.03;

  /** Of groups that come largest first, among so many rows. The first is always a cluster. */
  public List<Group> clusters(List<Group> groups, Sample sample, double rows) {
    List<Group> clusters = new ArrayList<>();
    for (Group each : groups) {
      double line =
          clusters.isEmpty()
              ? 0
              : least > 0
                  ? asked(rows)
                  : each.added()
                      ? Math.max(
                          STEP * clusters.get(clusters.size() - 1).count(),
                          sample.isRemote(each.core().mean()) ? REMOTE * rows : 0)
                      : 0;
      if (each.count() >= line) {
        clusters.add(each);
      }
    }
    return clusters;
  }

  /**
   * Of a group among so many later rows. Unasked, it is a cluster wherever the sample of a first
   * fit would have made it one.
   */
  public boolean admits(Group group, Mixture clusters, Sample sample, double rows) {
    Group sized = new Group(group.rows(), group.core(), group.count() < REMOTE * rows);
    return clusters(
                Stream.concat(Group.of(clusters, rows).stream(), Stream.of(sized))
                    .sorted(Comparator.comparingDouble(each -> -each.count()))
                    .toList(),
                sample,
                rows)
            .contains(sized)
        && group.count() >= asked(rows);
  }

  /** The user's line among so many rows, or 0. */
  public double asked(double rows) {
    return least < 1 ? least * rows : least;
  }
}
