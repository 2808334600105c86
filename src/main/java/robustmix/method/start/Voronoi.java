package robustmix.method.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Cancellation;

/** Centres, and for each row the nearest of them by Euclidean distance. */
public final class Voronoi {
  /** Of k-means: enough to bring the cuts into the valleys. */
  private static final int STEPS = 8;

  private final LocalRows rows;
  private final List<Point> centres = new ArrayList<>();
  private final int[] nearest;
  private final double[] squaredDistances;

  private Voronoi(LocalRows rows) {
    this.rows = rows;
    this.nearest = new int[rows.length()];
    this.squaredDistances = new double[rows.length()];
    Arrays.fill(squaredDistances, Double.POSITIVE_INFINITY);
  }

  public static Voronoi of(LocalRows rows, List<Point> centres) {
    Cancellation.check();
    Voronoi cells = new Voronoi(rows);
    cells.centres.addAll(centres);
    List<double[]> points = centres.stream().map(Point::toArray).toList();
    double[] distances = Block.lanes();
    double[] least = Block.lanes();
    double[] which = Block.lanes();
    int row = 0;
    for (Block block : rows.blocks()) {
      Arrays.fill(least, Double.POSITIVE_INFINITY);
      for (int j = 0; j < points.size(); j++) {
        Kernels.ACTIVE.euclidean(block.values(), block.slots(), points.get(j), distances);
        Kernels.ACTIVE.argMin(distances, block.slots(), j, least, which);
      }
      for (int i = 0; i < block.rows(); i++, row++) {
        cells.nearest[row] = (int) which[i];
        cells.squaredDistances[row] = least[i];
      }
    }
    return cells;
  }

  /** Rows drawn by weight, without replacement while there are any left. */
  public static List<Point> randomRows(LocalRows rows, int count, SplittableRandom random) {
    double[] weights = rows.weights();
    List<Point> drawn = new ArrayList<>();
    while (drawn.size() < count) {
      int row = Seeds.draw(weights, random);
      weights[row] = 0;
      drawn.add(rows.point(row));
    }
    return drawn;
  }

  /** From the centres of a {@link Bisection}; there may be fewer. */
  public static Voronoi kMeans(LocalRows rows, double[] weights, int count) {
    return kMeans(rows, weights, new Bisection(rows, weights), count);
  }

  static Voronoi kMeans(LocalRows rows, double[] weights, Bisection theirs, int count) {
    return of(rows, theirs.centres(count)).settled(weights);
  }

  private Voronoi settled(double[] weights) {
    Voronoi cells = this;
    for (int step = 0; step < STEPS; step++) {
      Voronoi before = cells;
      cells = cells.recentred(weights);
      if (Arrays.equals(cells.nearest, before.nearest)) {
        break;
      }
    }
    return cells;
  }

  /** The tightest of so many runs, from centres drawn by their squared distance (k-means++). */
  static Voronoi best(LocalRows rows, double[] weights, int count, int runs, long seed) {
    return IntStream.range(0, runs)
        .mapToObj(run -> Seeds.stream(seed, run))
        .map(random -> grow(rows, weights, count, random, odds -> Seeds.draw(odds, random)))
        .map(cells -> cells.settled(weights))
        .min(Comparator.comparingDouble(cells -> cells.inertia(weights)))
        .orElseThrow();
  }

  /** Each centre is the row of positive weight farthest from those before. */
  public static Voronoi farthestFirst(
      LocalRows rows, double[] weights, int count, SplittableRandom random) {
    return grow(
        rows, Arrays.stream(weights).map(Math::signum).toArray(), count, random, Quantiles::argMax);
  }

  private static Voronoi grow(
      LocalRows rows,
      double[] weights,
      int count,
      SplittableRandom random,
      ToIntFunction<double[]> choose) {
    Voronoi cells = new Voronoi(rows);
    cells.add(rows.point(Seeds.draw(weights, random)));
    double[] odds = new double[weights.length];
    while (cells.centres.size() < count) {
      Arrays.setAll(odds, i -> weights[i] * cells.squaredDistances[i]);
      cells.add(rows.point(choose.applyAsInt(odds)));
    }
    return cells;
  }

  private void add(Point centre) {
    double[] distances = rows.squaredDistances(centre);
    for (int i = 0; i < distances.length; i++) {
      if (distances[i] < squaredDistances[i]) {
        squaredDistances[i] = distances[i];
        nearest[i] = centres.size();
      }
    }
    centres.add(centre);
  }

  /** One step of k-means under these weights. */
  private Voronoi recentred(double[] weights) {
    double[][] sums = new double[centres.size()][rows.dimension()];
    double[] totals = new double[centres.size()];
    int row = 0;
    for (Block block : rows.blocks()) {
      double[] values = block.values();
      for (int i = 0; i < block.rows(); i++, row++) {
        double weight = weights[row];
        double[] sum = sums[nearest[row]];
        totals[nearest[row]] += weight;
        for (int f = 0; weight > 0 && f < sum.length; f++) {
          sum[f] += weight * values[f * Block.CAPACITY + i];
        }
      }
    }
    return of(
        rows,
        IntStream.range(0, centres.size())
            .mapToObj(j -> totals[j] > 0 ? Point.of(sums[j]).times(1 / totals[j]) : centres.get(j))
            .toList());
  }

  public List<Point> centres() {
    return List.copyOf(centres);
  }

  public int nearest(int row) {
    return nearest[row];
  }

  /** The median of the rows' squared distances from their centres. */
  public double medianSquaredDistance() {
    return Quantiles.of(squaredDistances, rows.weights(), 0.5);
  }

  /** The cells that have any weight, as groups of the same rows in other coordinates. */
  List<Piece> pieces(LocalRows others, double[] weights) {
    return IntStream.range(0, centres.size())
        .mapToObj(j -> Piece.of(others, i -> nearest[i] == j ? weights[i] : 0))
        .flatMap(Optional::stream)
        .toList();
  }

  /** The weighted sum of the rows' squared distances from their centres. */
  private double inertia(double[] weights) {
    return Point.of(weights).dot(Point.of(squaredDistances));
  }
}
