package robustmix.search.grow;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.method.start.Metrics;
import robustmix.method.start.Neighbourhood;
import robustmix.method.start.Voronoi;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;

/** Cuts one cluster's rows finely, and joins the pieces again wherever no valley parts them. */
record Splitter(LocalRows rows, Point scales, Regulariser regulariser) {
  /** n rows are cut into √n pieces, of at least so many rows. */
  private static final int PIECE_ROWS = 16;

  /**
   * Fewer than two if it is one cluster. Fine cuts find many clusters, and coarse ones have the
   * rows to show a shallow valley.
   */
  List<LocalRows> parts() {
    int finest = Math.min(rows.length() / PIECE_ROWS, (int) Math.sqrt(rows.length()));
    List<LocalRows> parts = List.of();
    for (int count = finest;
        parts.size() < 2 && count >= 2;
        count = count > 2 ? Math.max(2, count / 5) : 0) {
      List<LocalRows> groups = joined(pieces(count), true);
      // Pieces that barely touch also show a dip. Unless the rows fell into many parts, only whole
      // groups' valleys count.
      boolean many = groups.stream().allMatch(each -> each.weight() < rows.weight() / 4);
      if (!(many && isOneHump(groups))) {
        parts =
            (many ? groups : joined(groups, false))
                .stream().filter(each -> each.length() >= Neighbourhood.FEWEST).toList();
      }
    }
    return parts;
  }

  /**
   * In many features the cells of one round cluster seem to have valleys, as the rows between two
   * of them belong to a third. So this counts all rows, in balls: on one hump, that halfway between
   * any group and its nearest has at least the geometric mean of theirs.
   */
  private boolean isOneHump(List<LocalRows> groups) {
    Mixture cores =
        Mixture.gaussian(
            groups.stream().map(each -> Group.fitted(each, each.weights(), regulariser)).toList());
    Covariance within = regulariser.bound(cores.pooledCovariance());
    return cores.means().stream()
        .allMatch(
            own -> {
              Point other =
                  cores.means().stream()
                      .sorted(
                          Comparator.comparingDouble(each -> within.squaredLength(each.minus(own))))
                      .toList()
                      .get(1);
              return Math.pow(rowsNear(own.plus(other).times(0.5), within), 2)
                  >= rowsNear(own, within) * rowsNear(other, within);
            });
  }

  private double rowsNear(Point centre, Covariance within) {
    double[] distances = rows.squaredDistances(new Component(1, centre, within).form());
    return Point.of(Group.within(rows, distances, rows.dimension())).sum();
  }

  private List<LocalRows> pieces(int count) {
    double[] weights = rows.weights();
    Voronoi cells = Voronoi.kMeans(Metrics.scaled(rows, scales), weights, count);
    List<LocalRows.Builder> builders =
        Stream.generate(() -> new LocalRows.Builder(rows.dimension())).limit(count).toList();
    for (int i = 0; i < rows.length(); i++) {
      builders.get(cells.nearest(i)).add(rows.row(i), weights[i]);
    }
    return builders.stream()
        .map(LocalRows.Builder::build)
        .filter(each -> each.length() > 0)
        .toList();
  }

  private List<LocalRows> joined(List<LocalRows> pieces, boolean wary) {
    return new ValleyLinkage(piece -> false, wary, scales, regulariser)
        .groups(pieces).stream()
            .map(each -> Group.together(each.stream().map(pieces::get).toList()))
            .toList();
  }
}
