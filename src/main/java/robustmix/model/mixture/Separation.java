package robustmix.model.mixture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;

/**
 * Shows that a cluster has no part in a block whose rows lie around a few others, their homes, at
 * no more than p multiplications a row, where a distance takes p² / 2. A row's d² from the cluster
 * is at least the square of any one whitened coordinate, and the one that points at its home's mean
 * holds most of it.
 */
final class Separation {
  /** A block with more is one of strays, from which little can be skipped. */
  private static final int MOST_HOMES = 4;

  private final Mixture mixture;
  private final double[][] means;
  private final double[] precisions;
  private final double[] coordinates = Block.lanes();
  private final double[] least = Block.lanes();
  private final List<Home> homes = new ArrayList<>();
  private final List<Home> spare = Stream.generate(Home::new).limit(MOST_HOMES).toList();

  /** Each cluster's axis, by home. Made on demand: a partition may meet few of the clusters. */
  private final Map<Integer, List<Axis>> axes = new HashMap<>();

  /**
   * A coordinate {@code direction · x − origin} that excludes a cluster wherever its square exceeds
   * the d² from the home by a margin.
   *
   * @param mean the coordinate's mean over the home's rows
   * @param deviation its deviation over them
   */
  @SuppressWarnings("ArrayRecordComponent") // As the kernel reads it.
  private record Axis(
      double[] direction, double origin, double mean, double deviation, double margin) {}

  /**
   * A cluster, with the d² of the block's rows that it is the nearest home of, and −∞ for the
   * others.
   */
  private static final class Home {
    final double[] own = Block.lanes();
    int cluster;
    double farthest;
    List<Axis> towards = List.of();
  }

  Separation(Mixture mixture) {
    this.mixture = mixture;
    this.means = mixture.means().stream().map(Point::toArray).toArray(double[][]::new);
    this.precisions =
        mixture.components().stream()
            .map(each -> each.shape().variances().times(each.weight()))
            .reduce(Point::plus)
            .orElseThrow()
            .map(variance -> 1 / variance)
            .toArray();
  }

  /**
   * Moves on to a block. The function measures its d² from a cluster, and is called once for each
   * home.
   */
  void findHomes(Block block, IntFunction<double[]> measure) {
    homes.clear();
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (int next = guess(block, 0);
        homes.size() < MOST_HOMES && !isHome(next);
        next = guess(block, farthest(least, block))) {
      Home home = spare.get(homes.size());
      home.cluster = next;
      home.towards = axes.computeIfAbsent(next, this::axesTowards);
      System.arraycopy(measure.apply(next), 0, home.own, 0, block.slots());
      Kernels.ACTIVE.min(home.own, block.slots(), least);
      homes.add(home);
    }
    for (Home home : homes) {
      for (int i = 0; homes.size() > 1 && i < block.rows(); i++) {
        home.own[i] = home.own[i] > least[i] ? Double.NEGATIVE_INFINITY : home.own[i];
      }
      Arrays.fill(home.own, block.rows(), block.slots(), Double.NEGATIVE_INFINITY);
      home.farthest = Math.max(0, home.own[farthest(home.own, block)]);
    }
  }

  boolean isHome(int cluster) {
    for (Home home : homes) {
      if (home.cluster == cluster) {
        return true;
      }
    }
    return false;
  }

  /** Only if, for every row, the cluster's posterior is negligible and a home is nearer. */
  boolean excludes(int cluster, Block block) {
    for (Home home : homes) {
      if (!excludes(home.towards.get(cluster), home, block)) {
        return false;
      }
    }
    return true;
  }

  private boolean excludes(Axis axis, Home home, Block block) {
    double needed = Math.sqrt(home.farthest + axis.margin);
    if (axis.mean - axis.deviation * Math.sqrt(home.farthest) > needed) {
      return true; // The whole ellipsoid through the farthest row is clear.
    }
    if (axis.mean <= needed) {
      return false; // Not worth a look at each row.
    }
    Kernels.ACTIVE.combine(block.values(), block.slots(), axis.direction, coordinates);
    return Kernels.ACTIVE.allBeyond(coordinates, block.slots(), axis.origin, home.own, axis.margin);
  }

  /**
   * The cluster whose mean is nearest to a row, in the usual deviations. A wrong guess costs only
   * time.
   */
  private int guess(Block block, int row) {
    double[] values = block.row(row);
    int nearest = -1;
    double shortest = 0;
    for (int j = 0; j < means.length; j++) {
      double sum = 0;
      for (int f = 0; f < values.length; f++) {
        sum += (values[f] - means[j][f]) * (values[f] - means[j][f]) * precisions[f];
      }
      if ((nearest < 0 || sum < shortest) && !mixture.get(j).isEmpty()) {
        nearest = j;
        shortest = sum;
      }
    }
    return nearest;
  }

  private static int farthest(double[] distances, Block block) {
    int farthest = 0;
    for (int i = 1; i < block.rows(); i++) {
      farthest = distances[i] > distances[farthest] ? i : farthest;
    }
    return farthest;
  }

  private List<Axis> axesTowards(int home) {
    return mixture.components().stream().map(each -> axis(each, mixture.get(home))).toList();
  }

  /**
   * The cluster is negligible from a d² of a times the home's plus b, where a is 1 for a Gaussian.
   */
  private Axis axis(Component cluster, Component home) {
    double fall = Math.max(0, cluster.height() - home.height() - Kernels.NEGLIGIBLE_LOG);
    double freedom = mixture.family().freedom();
    double excess = Math.expm1(2 * fall / (freedom + mixture.dimension()));
    double margin = Double.isFinite(freedom) ? (freedom - 2) * excess / (1 + excess) : 2 * fall;
    Point gap = home.mean().minus(cluster.mean());
    Point pull = cluster.shape().solve(gap);
    double length = Math.sqrt(Math.max(0, pull.dot(gap)));
    Point direction = pull.times(length > 1 ? 1 / length / Math.sqrt(1 + excess) : 0);
    return new Axis(
        direction.toArray(),
        direction.dot(cluster.mean()),
        direction.dot(gap),
        Math.sqrt(direction.dot(home.shape().matrix().times(direction))),
        margin);
  }
}
