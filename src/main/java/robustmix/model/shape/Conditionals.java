package robustmix.model.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.Sweep;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;

/**
 * Several clusters given the observed cells of one row after another. It keeps nothing for a
 * pattern of missing cells, so their number does not matter. For one thread.
 */
public final class Conditionals {
  private final int dimension;

  /** The positions of the row's missing cells, and then of the others. */
  private final int[] order;

  private final Part[] parts;
  private final @Nullable Sweep sweep;
  private double[] row = new double[0];
  private int missing;

  /**
   * Counts the rows, so that each cluster is conditioned once on a row, and only if it is asked.
   */
  private long version;

  private final long[] sweptAt;

  public Conditionals(List<Point> means, List<Shape> shapes) {
    dimension = means.get(0).size();
    order = new int[dimension];
    parts = new Part[shapes.size()];
    int lanes = Kernels.ACTIVE.lanes();
    int[] dense =
        IntStream.range(0, parts.length).filter(j -> shapes.get(j) instanceof Covariance).toArray();
    Sweep bundle =
        dense.length == 0
            ? null
            : new Sweep(
                Arrays.stream(dense).mapToObj(means::get).toList(),
                Arrays.stream(dense).mapToObj(j -> shapes.get(j).dense().inverse()).toList(),
                lanes);
    sweep = bundle;
    sweptAt = new long[dense.length / lanes + 1];
    for (int j = 0, slot = 0; j < parts.length; j++) {
      if (bundle != null && shapes.get(j) instanceof Covariance) {
        parts[j] = new Swept(bundle, slot / lanes, slot % lanes, means.get(j), shapes.get(j));
        slot++;
      } else {
        parts[j] = new Woodbury(means.get(j), (Factored) shapes.get(j).matrix());
      }
    }
  }

  /** Moves on to a row, which must not change meanwhile, and returns how many cells it has. */
  public int select(double[] values) {
    row = values;
    version++;
    missing = 0;
    // Without a branch, which would be mispredicted: each position is written to both ends.
    for (int f = 0, last = dimension - 1; f < dimension; f++) {
      int absent = Double.isNaN(values[f]) ? 1 : 0;
      order[missing] = f;
      order[last] = f;
      missing += absent;
      last -= 1 - absent;
    }
    if (sweep != null) {
      sweep.select(values, order, missing);
    }
    return dimension - missing;
  }

  public Conditional of(int cluster) {
    parts[cluster].update();
    return parts[cluster];
  }

  /** Writes the row with a cluster's conditional means in its missing cells. */
  public void complete(int cluster, double[] out) {
    Conditional given = of(cluster);
    System.arraycopy(row, 0, out, 0, dimension);
    for (int cell = 0; cell < missing; cell++) {
      out[order[cell]] = given.mean(cell);
    }
  }

  private abstract class Part implements Conditional {
    abstract void update();

    @Override
    public int count() {
      return missing;
    }

    @Override
    public int feature(int cell) {
      return order[cell];
    }
  }

  /** A full covariance, as one lane of the sweep. */
  private final class Swept extends Part {
    private final Sweep bundle;
    private final int group;
    private final int lane;
    private final Point centre;
    private final double whole;

    Swept(Sweep bundle, int group, int lane, Point centre, Shape shape) {
      this.bundle = bundle;
      this.group = group;
      this.lane = lane;
      this.centre = centre;
      this.whole = shape.logDeterminant();
    }

    @Override
    void update() {
      if (sweptAt[group] != version) {
        sweptAt[group] = version;
        Kernels.ACTIVE.sweep(bundle, group);
      }
    }

    @Override
    public double squaredDistance() {
      return bundle.squaredDistance(group, lane);
    }

    @Override
    public double logDeterminant() {
      return whole + bundle.logPivots(group, lane);
    }

    @Override
    public double mean(int cell) {
      return centre.get(order[cell]) + bundle.offset(group, lane, cell);
    }

    @Override
    public double covariance(int cell, int other) {
      return bundle.covariance(group, lane, cell, other);
    }
  }

  /**
   * D + W Wᵀ. Given the observed cells the factors have the precision A = I + Wₒᵀ Dₒ⁻¹ Wₒ and the
   * mean A⁻¹ Wₒᵀ Dₒ⁻¹ y, and the missing cells follow from the factors.
   */
  private final class Woodbury extends Part {
    private final double[] centre;
    private final double[] own;
    private final double[] precisions;
    private final double[] logs;

    /** The rows of W. */
    private final double[][] loadings;

    private final int rank;

    /** The lower triangle of A for a complete row. */
    private final double[] whole;

    private Point factors = Point.zero(0);
    private @Nullable Triangular root;

    /** For each missing cell, its loadings in units of the factors' uncertainty; made on demand. */
    private final List<Point> spreads = new ArrayList<>();

    private double squaredDistance;
    private double logDeterminant;
    private long updatedAt;

    Woodbury(Point mean, Factored matrix) {
      centre = mean.toArray();
      own = matrix.own().toArray();
      precisions = matrix.own().map(variance -> 1 / variance).toArray();
      logs = matrix.own().map(Math::log).toArray();
      rank = matrix.rank();
      loadings = new double[dimension][rank];
      whole = new double[rank * rank];
      for (int f = 0; f < dimension; f++) {
        int feature = f;
        Arrays.setAll(loadings[f], c -> matrix.loadings().get(feature, c));
        addOuter(whole, f, 1);
      }
    }

    private void addOuter(double[] sum, int feature, double sign) {
      double[] loading = loadings[feature];
      for (int a = 0; a < rank; a++) {
        double scaled = sign * precisions[feature] * loading[a];
        for (int b = 0; b <= a; b++) {
          sum[a * rank + b] += scaled * loading[b];
        }
      }
    }

    @Override
    void update() {
      if (updatedAt == version) {
        return;
      }
      updatedAt = version;
      double squares = 0;
      double logSum = 0;
      for (int i = missing; i < dimension; i++) {
        int f = order[i];
        double offset = row[f] - centre[f];
        squares += offset * offset * precisions[f];
        logSum += logs[f];
      }
      squaredDistance = squares;
      logDeterminant = logSum;
      if (rank > 0) {
        updateFactors();
      }
    }

    private void updateFactors() {
      double[] pull = new double[rank];
      for (int i = missing; i < dimension; i++) {
        int f = order[i];
        double scaled = (row[f] - centre[f]) * precisions[f];
        double[] loading = loadings[f];
        for (int c = 0; c < rank; c++) {
          pull[c] += scaled * loading[c];
        }
      }
      // From whichever are fewer, the missing cells or the observed ones.
      boolean few = 2 * missing < dimension;
      double[] sum = few ? whole.clone() : new double[whole.length];
      for (int i = few ? 0 : missing; i < (few ? missing : dimension); i++) {
        addOuter(sum, order[i], few ? -1 : 1);
      }
      Triangular factor =
          Covariance.of(Symmetric.of(rank, (a, b) -> sum[a * rank + b] + (a == b ? 1 : 0)))
              .factor();
      Point whitened = factor.solve(Point.of(pull));
      root = factor;
      factors = factor.solveTransposed(whitened);
      spreads.clear();
      squaredDistance = Math.max(0, squaredDistance - whitened.dot(whitened));
      logDeterminant += 2 * factor.logDeterminant();
    }

    private Point spread(int cell) {
      while (root != null && spreads.size() < missing) {
        spreads.add(root.solve(Point.of(loadings[order[spreads.size()]])));
      }
      return spreads.get(cell);
    }

    @Override
    public double squaredDistance() {
      return squaredDistance;
    }

    @Override
    public double logDeterminant() {
      return logDeterminant;
    }

    @Override
    public double mean(int cell) {
      double mean = centre[order[cell]];
      for (int c = 0; c < rank; c++) {
        mean += loadings[order[cell]][c] * factors.get(c);
      }
      return mean;
    }

    @Override
    public double covariance(int cell, int other) {
      return (cell == other ? own[order[cell]] : 0)
          + (rank == 0 ? 0 : spread(cell).dot(spread(other)));
    }

    @Override
    public void multiply(double[] vector, double[] out) {
      double[] sum = new double[rank];
      for (int cell = 0; cell < missing && rank > 0; cell++) {
        Point spread = spread(cell);
        for (int c = 0; c < rank; c++) {
          sum[c] += vector[cell] * spread.get(c);
        }
      }
      Point along = Point.of(sum);
      for (int cell = 0; cell < missing; cell++) {
        out[cell] = own[order[cell]] * vector[cell] + (rank == 0 ? 0 : spread(cell).dot(along));
      }
    }
  }
}
