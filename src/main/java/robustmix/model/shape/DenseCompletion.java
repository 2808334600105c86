package robustmix.model.shape;

import java.util.Arrays;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;
import robustmix.core.rows.Uncertainty;

/**
 * Of a full covariance Σ with the precision Λ. Let y be a row's offset from the mean, with 0 in its
 * missing cells m, and o its other cells. Then d² = yᵀ Λ y − vᵀ Λmm⁻¹ v for v = (Λ y)m, and the
 * missing cells have the mean offset −Λmm⁻¹ v and the covariance Λmm⁻¹. Where rows lack most of
 * their cells, d² = yoᵀ Σoo⁻¹ yo costs less.
 */
final class DenseCompletion implements Completion {
  private final int dimension;
  private final double[] centre;
  private final Covariance shape;

  private final BlockSweep work;

  /** The rows of Λ, and rows of 0 up to a multiple of four. */
  private final double[][] directions;

  private final Padded precision;
  private final Padded covariance;
  private final double[] column = Block.lanes();

  DenseCompletion(Point mean, Covariance shape, BlockSweep work) {
    this.dimension = mean.size();
    this.centre = mean.toArray();
    this.shape = shape;

    this.work = work;
    this.precision = new Padded(shape.inverse());
    this.covariance = new Padded(shape.matrix());
    this.directions = new double[(dimension + 3) / 4 * 4][dimension];
    for (int f = 0; f < dimension; f++) {
      System.arraycopy(precision.entries, f * (dimension + 1), directions[f], 0, dimension);
    }
  }

  /**
   * A matrix with the spare feature of {@link Holes}, which has 1 on the diagonal and 0 off it,
   * even against itself.
   */
  private static final class Padded {
    final double[] entries;
    final double[] diagonal;

    Padded(Symmetric matrix) {
      int size = matrix.size();
      entries = new double[(size + 1) * (size + 1)];
      for (int f = 0; f < size; f++) {
        for (int g = 0; g < size; g++) {
          entries[f * (size + 1) + g] = matrix.get(f, g);
        }
      }
      diagonal = Point.of(size + 1, f -> f < size ? matrix.get(f, f) : 1).toArray();
    }
  }

  @Override
  public void measure(Block block, Holes holes, double[] distances, double[] logDeterminants) {
    boolean observed = holes.mostObserved() < holes.mostMissing();
    int size = observed ? holes.mostObserved() : holes.mostMissing();
    double[][] sides = observed ? offsets(holes) : products(holes);
    Arrays.fill(distances, 0);
    for (int f = 0; !observed && f < dimension; f++) {
      addProducts(holes, f, sides[f], distances);
    }
    for (int from = 0, width = work.prepare(size); from < holes.rows(); from += width) {
      int rows = Math.min(width, holes.rows() - from);
      gather(
          observed ? covariance : precision,
          observed ? holes.observed() : holes.missing,
          sides,
          size,
          from,
          rows);
      work.sweep(size, rows, false);
      double[] corner = work.entry(size, size);
      double whole = observed ? 0 : shape.logDeterminant();
      for (int i = 0; i < rows; i++) {
        double distance = observed ? -corner[i] : distances[from + i] + corner[i];
        distances[from + i] = distance < 0 ? 0 : distance;
        logDeterminants[from + i] = whole + work.logDeterminants[i];
      }
    }
  }

  /**
   * From a copy of the column, for the compiler vectorises only where the arrays share an index.
   */
  private void addProducts(Holes holes, int feature, double[] factors, double[] sums) {
    System.arraycopy(holes.values, feature * Block.CAPACITY, column, 0, holes.rows());
    double mean = centre[feature];
    double[] cells = column;
    for (int i = 0, rows = holes.rows(); i < rows; i++) {
      sums[i] += (cells[i] - mean) * factors[i];
    }
  }

  @Override
  public void add(Block block, Holes all, double[] pulls, double[] claims, Accumulator moments) {
    Holes holes = all.where(claims);
    int size = holes.mostMissing();
    double[][] sides = products(holes);
    double[] row = new double[dimension];
    for (int from = 0, width = work.prepare(size); from < holes.rows(); from += width) {
      int rows = Math.min(width, holes.rows() - from);
      gather(precision, holes.missing, sides, size, from, rows);
      work.sweep(size, rows, true);
      for (int i = 0; i < rows; i++) {
        Swept cells = new Swept(holes, from + i, work, i, dimension - holes.cells(from + i));
        holes.row(from + i, row);
        for (int cell = 0; cell < cells.count; cell++) {
          row[cells.feature(cell)] -= work.entry(size, cell)[i];
        }
        moments.add(row, pulls[holes.place(from + i)]);
        moments.add(cells, claims[holes.place(from + i)]);
      }
    }
  }

  /** The missing cells of one row, which has some lane of a whole sweep. */
  private record Swept(Holes holes, int row, BlockSweep work, int lane, int count)
      implements Uncertainty {
    @Override
    public int feature(int cell) {
      return holes.missing[cell][row];
    }

    @Override
    public double covariance(int cell, int other) {
      return -work.entry(cell, other)[lane];
    }
  }

  /** y, by features, and 0 for the spare one. */
  private double[][] offsets(Holes holes) {
    double[][] columns = work.columns(directions.length + 1);
    for (int f = 0; f < dimension; f++) {
      for (int i = 0; i < holes.rows(); i++) {
        columns[f][i] = holes.values[f * Block.CAPACITY + i] - centre[f];
      }
    }
    return columns;
  }

  /** Λ y likewise. It leaves the mean in the missing cells. */
  private double[][] products(Holes holes) {
    double[][] columns = work.columns(directions.length + 1);
    holes.fill(centre);
    Kernels.ACTIVE.project(holes.values, holes.slots(), centre, directions, columns);
    return columns;
  }

  /** Sets up [Σoo, yo; ·, 0] or [Λmm, v; ·, 0] for some of the rows. */
  private void gather(
      Padded matrix, int[][] features, double[][] sides, int size, int from, int rows) {
    for (int a = 0; a < size; a++) {
      int[] own = features[a];
      double[] side = work.entry(size, a);
      double[] pivot = work.entry(a, a);
      for (int i = 0; i < rows; i++) {
        side[i] = sides[own[from + i]][from + i];
        pivot[i] = matrix.diagonal[own[from + i]];
      }
      for (int b = 0; b < a; b++) {
        int[] other = features[b];
        double[] entry = work.entry(a, b);
        for (int i = 0; i < rows; i++) {
          entry[i] = matrix.entries[own[from + i] * (dimension + 1) + other[from + i]];
        }
      }
    }
    Arrays.fill(work.entry(size, size), 0);
  }
}
