package robustmix.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.method.em.EmOptions;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.search.union.ShapeChoice;

/**
 * Says when much of the clusters' ellipses is empty, as where they lie over rings or bent bands.
 */
final class HollowWarning {
  /** The rows that are looked at. Each counts once: a gap is one whatever the weights. */
  private static final int ROWS = 2000;

  /**
   * The plane of a cluster's two longest axes is cut into cells that would have as many of a
   * Gaussian's rows: at most so many each way, and at least half that.
   */
  private static final int SIDE = 8;

  /** The rows that a cell should have. It is empty with under one in so many of its due. */
  private static final int DUE = 6;

  /**
   * The clusters are hollow if this share of their cells is empty; Gaussian ones have under half of
   * it.
   */
  private static final double EMPTY = 0.07;

  private HollowWarning() {}

  /** Columns of few values leave gaps of their own, so there is no warning with those. */
  static Optional<String> warning(Sample sample, Mixture mixture) {
    if (ShapeChoice.obstacle(sample, EmOptions.ALL).isPresent()
        || sample.rows().length() < 2 * DUE * Math.pow(sample.dimension(), 2)
        || mixture.isCompact()
        || sample.columns().stream()
            .anyMatch(column -> column.floor() > Math.pow(column.spread() / 10, 2))) {
      return Optional.empty();
    }
    LocalRows rows = sample.thin(ROWS, 0).rows().complete().reweighted(i -> 1);
    double[] nearest = mixture.nearest(rows);
    double[] labels = mixture.likeliest(rows);
    double radius = mixture.family().squaredRadius(Family.DEFAULT_LEVEL);
    double empty =
        mixture
            .weights()
            .dot(
                Point.of(
                    mixture.k(),
                    j -> emptyShare(rows.where(i -> labels[i] == j && nearest[i] <= radius))));
    return Optional.of(
            Warnings.format(
                "%.0f%% of the clusters' ellipses is empty. There may be more clusters; or they may"
                    + " be bent, for which there is AdaptiveMixture with clusterShape \"any\""
                    + " (--method adaptive --cluster-shape any).",
                100 * empty))
        .filter(any -> empty > EMPTY);
  }

  private static double emptyShare(LocalRows rows) {
    int side = Math.min(SIDE, (int) Math.sqrt((double) rows.length() / DUE));
    if (side < SIDE / 2) {
      return 0;
    }
    Moments moments = rows.moments(rows.weights(), rows.point(0));
    Point mean = moments.mean();
    Eigen eigen = Eigen.of(moments.covariance());
    List<Point> axes =
        Arrays.stream(Quantiles.order(eigen.values().times(-1).toArray()))
            .limit(2)
            .mapToObj(c -> eigen.vector(c).times(1 / Math.sqrt(eigen.values().get(c))))
            .toList();
    double[] cells = new double[side * side];
    for (int i = 0; i < rows.length(); i++) {
      Point offset = rows.point(i).minus(mean);
      // The logistic curve is within 0.01 of a Gaussian's share below a value.
      IntUnaryOperator cell =
          c -> Math.min(side - 1, (int) (side / (1 + Math.exp(-1.702 * axes.get(c).dot(offset)))));
      cells[cell.applyAsInt(0) * side + cell.applyAsInt(1)]++;
    }
    return Point.of(cells).map(count -> count * DUE * cells.length < rows.length() ? 1 : 0).sum()
        / cells.length;
  }
}
