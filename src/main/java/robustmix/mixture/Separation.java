package robustmix.mixture;

import java.util.List;
import robustmix.kernel.Block;
import robustmix.kernel.Kernels;
import robustmix.math.Point;
import robustmix.math.Triangular;

/**
 * Shows that a Gaussian cluster has no part in a block whose rows lie around another, its home, at
 * p multiplications a row and not p² / 2. A row's d² from the cluster is at least the square of any
 * one whitened coordinate, and the one that points at the home's mean holds most of it.
 */
final class Separation {
  /**
   * Among a block's rows, some lie about this many times p from home; nearer clusters must fail.
   */
  private static final double FARTHEST_ROW = 2;

  private final Mixture mixture;
  private final double[] coordinates = Block.lanes();
  private List<Axis> axes = List.of();
  private int home = -1;

  /**
   * A cluster's coordinate {@code direction · x − origin}.
   *
   * @param margin by which the d² from the cluster must exceed that from the home
   * @param promising whether the home's mean is far enough for a test to be worth its cost
   */
  @SuppressWarnings("ArrayRecordComponent") // As the kernel reads it.
  private record Axis(double[] direction, double origin, double margin, boolean promising) {}

  Separation(Mixture mixture) {
    this.mixture = mixture;
  }

  /**
   * True only if, for every row, the cluster's posterior is negligible and the home is the nearer.
   *
   * @param fromHome the rows' d² from the home
   */
  boolean excludes(int cluster, Block block, int blockHome, double[] fromHome) {
    if (blockHome != home) {
      home = blockHome;
      axes = mixture.components().stream().map(each -> axis(each, mixture.get(home))).toList();
    }
    Axis axis = axes.get(cluster);
    if (!axis.promising) {
      return false;
    }
    Kernels.ACTIVE.combine(block.values(), block.slots(), axis.direction, coordinates);
    return Kernels.ACTIVE.allBeyond(coordinates, block.slots(), axis.origin, fromHome, axis.margin);
  }

  private static Axis axis(Component cluster, Component home) {
    Triangular factor = cluster.covariance().factor();
    Point whitened = factor.solve(home.mean().minus(cluster.mean()));
    double length = Math.max(1, whitened.norm());
    Point direction = factor.solveTransposed(whitened.times(1 / length));
    double margin = Math.max(0, 2 * (cluster.level() - home.level() - Kernels.NEGLIGIBLE_LOG));
    return new Axis(
        direction.toArray(),
        direction.dot(cluster.mean()),
        margin,
        length * length > margin + FARTHEST_ROW * direction.size());
  }
}
