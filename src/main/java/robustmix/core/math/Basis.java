package robustmix.core.math;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A few long vectors: the columns of an immutable tall matrix. */
public final class Basis implements Serializable {
  private static final long serialVersionUID = 1;

  private final int size;
  private final double[][] columns;

  private Basis(int size, double[][] columns) {
    this.size = size;
    this.columns = columns;
  }

  public static Basis of(int size, int count, IntFunction<Point> column) {
    return new Basis(
        size,
        IntStream.range(0, count)
            .mapToObj(c -> column.apply(c).toArray())
            .toArray(double[][]::new));
  }

  public static Basis none(int size) {
    return new Basis(size, new double[0][]);
  }

  /** Directions that favour no axis, and are the same every time. */
  public static Basis arbitrary(int size, int count) {
    return of(size, count, c -> Point.of(size, f -> Seeds.uniform(c, f) - 0.5));
  }

  /** The length of each vector. */
  public int size() {
    return size;
  }

  public int count() {
    return columns.length;
  }

  public Point get(int column) {
    return Point.of(columns[column]);
  }

  public double get(int row, int column) {
    return columns[column][row];
  }

  /** The transpose times a point. */
  public Point dots(Point point) {
    double[] values = point.toArray();
    return Point.of(count(), c -> Triangular.dot(columns[c], 0, values, 0, size));
  }

  /** This matrix times a point. */
  public Point combine(Point weights) {
    double[] sum = new double[size];
    for (int c = 0; c < count(); c++) {
      double weight = weights.get(c);
      double[] column = columns[c];
      for (int f = 0; f < size; f++) {
        sum[f] += weight * column[f];
      }
    }
    return Point.of(sum);
  }

  /** The transpose times another, where that is known to be symmetric. */
  public Symmetric gram(Basis other) {
    return Symmetric.of(
        count(), (a, b) -> Triangular.dot(columns[a], 0, other.columns[b], 0, size));
  }

  /** The sum of each row's squares. */
  public Point squares() {
    double[] sum = new double[size];
    for (double[] column : columns) {
      for (int f = 0; f < size; f++) {
        sum[f] += column[f] * column[f];
      }
    }
    return Point.of(sum);
  }

  public Basis map(UnaryOperator<Point> function) {
    return of(size, count(), c -> function.apply(get(c)));
  }

  /** Each row times its factor. */
  public Basis scaled(Point factors) {
    return map(column -> column.times(factors));
  }

  public Basis times(double factor) {
    return map(column -> column.times(factor));
  }

  public Basis plus(Basis other) {
    return of(size, count(), c -> get(c).plus(other.get(c)));
  }

  public Basis select(int[] rows) {
    return of(rows.length, count(), c -> get(c).select(rows));
  }

  /** The columns in a range, as far as there are any. */
  public Basis range(int from, int to) {
    return new Basis(
        size, Arrays.copyOfRange(columns, Math.min(from, count()), Math.min(to, count())));
  }

  /** These columns and then the others. */
  public Basis and(Basis others) {
    return new Basis(
        size,
        Stream.concat(Arrays.stream(columns), Arrays.stream(others.columns))
            .toArray(double[][]::new));
  }

  /** Copies of the columns, padded with zeros to a length. */
  public double[][] toArrays(int length) {
    return Arrays.stream(columns)
        .map(column -> Arrays.copyOf(column, length))
        .toArray(double[][]::new);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Basis basis
        && size == basis.size
        && Arrays.deepEquals(columns, basis.columns);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(columns);
  }
}
