package robustmix.core.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;
import robustmix.core.kernel.Slots;
import robustmix.core.math.Point;

/**
 * Up to {@link #CAPACITY} weighted rows, feature-major: feature f of row i is at {@code f *
 * CAPACITY + i}. The slots past the last row hold finite values and weight 0, so that kernels run
 * to a multiple of {@link #TILE} and have no tails.
 *
 * <p>Not a record: Spark may spill blocks with Kryo, which cannot write records.
 */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  public static final int TILE = Slots.TILE;
  public static final int CAPACITY = Slots.CAPACITY;

  /** A gross value in a rescaled column counts as this, so that its fourth power stays finite. */
  private static final double MAX_PROJECTED = 2e70;

  private static final double[] ONES = DoubleStream.generate(() -> 1).limit(CAPACITY).toArray();

  private final int rows;
  private final double[] values;

  /** Null in a full block of unit weights, which then costs 8 bytes a value and no more. */
  private final double @Nullable [] weights;

  private final boolean neighbours;
  private final boolean holes;
  private final @Nullable Box box;
  private final int @Nullable [] shifts;
  private final @Nullable Codes codes;

  /** Takes over the arrays. */
  Block(
      int rows,
      double[] values,
      double[] weights,
      boolean neighbours,
      boolean holes,
      int @Nullable [] shifts,
      @Nullable Codes codes) {
    this.codes = codes;
    this.holes = holes;
    this.rows = rows;
    this.values = values;
    this.weights = Arrays.equals(weights, ONES) ? null : weights;
    this.neighbours = neighbours;
    this.box = neighbours && dimension() <= Box.MAX_FEATURES ? new Box(values, rows) : null;
    this.shifts = shifts;
  }

  /** Whether the rows were packed by nearness, so that most clusters may be far from them all. */
  public boolean holdsNeighbours() {
    return neighbours;
  }

  /**
   * Whether some cells may be missing, and so NaN. Only the adaptive mixture is given such blocks.
   */
  public boolean hasHoles() {
    return holes;
  }

  /** Whether a cell of the row is missing. */
  public static boolean hasHoles(double[] row) {
    return missing(row) > 0;
  }

  public static int missing(double[] row) {
    int count = 0;
    for (double value : row) {
      count += Double.isNaN(value) ? 1 : 0;
    }
    return count;
  }

  /** Present where rows of few features were packed by nearness. */
  public @Nullable Box box() {
    return box;
  }

  /**
   * A row's position in the input less that in the cache. It is 0 up to three features, where its
   * four bytes would add too much to the cache.
   */
  public int shift(int row) {
    return shifts == null ? 0 : shifts[row];
  }

  /**
   * The categorical cells, if the rows have any. Only the adaptive mixture is given such blocks.
   */
  public @Nullable Codes codes() {
    return codes;
  }

  /** Of one row; none if the rows have none. */
  public int[] codes(int row) {
    return codes == null ? new int[0] : codes.row(row);
  }

  /** A lane array. */
  public static double[] lanes() {
    return new double[CAPACITY];
  }

  /** The number of slots that kernels process for so many rows. */
  public static int padded(int rows) {
    return (rows + TILE - 1) / TILE * TILE;
  }

  public int rows() {
    return rows;
  }

  public int slots() {
    return padded(rows);
  }

  public int dimension() {
    return values.length / CAPACITY;
  }

  /** Not a copy: read only. */
  public double[] values() {
    return values;
  }

  /** Not a copy: read only. */
  public double[] weights() {
    return weights == null ? ONES : weights;
  }

  public double get(int row, int feature) {
    return values[feature * CAPACITY + row];
  }

  public double[] row(int row) {
    return row(row, new double[dimension()]);
  }

  /** Copies a row into an array, which it returns. */
  public double[] row(int row, double[] copy) {
    for (int feature = 0; feature < copy.length; feature++) {
      copy[feature] = get(row, feature);
    }
    return copy;
  }

  /**
   * The same rows and weights with other values, of any number of features. Takes over the array.
   */
  public Block withValues(double[] others) {
    return new Block(rows, others, weights(), neighbours, holes, shifts, codes);
  }

  /** The same with other codes too. Such rows are near nothing, and may have lost their holes. */
  public Block withValues(double[] others, @Nullable Codes otherCodes) {
    return new Block(rows, others, weights(), false, holes && hasHoles(others), shifts, otherCodes);
  }

  /**
   * With the cells that a test picks, by feature and value, as missing ones; itself if it has none.
   */
  public Block without(CellTest test) {
    double[] others = values;
    for (int f = 0; f < dimension(); f++) {
      for (int i = 0; i < rows; i++) {
        if (test.picks(f, get(i, f))) {
          others = others == values ? values.clone() : others;
          others[f * CAPACITY + i] = Double.NaN;
        }
      }
    }
    return others == values ? this : new Block(rows, others, weights(), false, true, shifts, codes);
  }

  /** Picks some cells. */
  public interface CellTest {
    boolean picks(int feature, double value);
  }

  /** The same rows with other positive weights. Takes over the array. */
  public Block withWeights(double[] others) {
    return new Block(rows, values, others, neighbours, holes, shifts, codes);
  }

  /** The same, where none of the others is missing. */
  public Block withCompleteValues(double[] others) {
    return new Block(rows, others, weights(), neighbours, false, shifts, codes);
  }

  /** The chosen features, each times its factor. */
  public Block project(int[] features, Point factors) {
    double[] projected = new double[features.length * CAPACITY];
    for (int f = 0; f < features.length; f++) {
      double factor = factors.get(f);
      for (int row = 0; row < rows; row++) {
        double value = factor * get(row, features[f]);
        projected[f * CAPACITY + row] =
            Math.abs(value) > MAX_PROJECTED ? Math.copySign(MAX_PROJECTED, value) : value;
      }
    }
    return withValues(projected);
  }
}
