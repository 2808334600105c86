package robustmix.core.math;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable symmetric matrix, stored as its lower triangle by rows. */
public final class Symmetric implements Dispersion {
  private static final long serialVersionUID = 1L;
  private final int size;
  private final double[] lower;

  /** An entry of a matrix by its position. */
  public interface Entry {
    double at(int row, int column);
  }

  private Symmetric(int size, double[] lower) {
    this.size = size;
    this.lower = lower;
  }

  /** Reads the entries with {@code column <= row} only. */
  public static Symmetric of(int size, Entry entry) {
    double[] lower = new double[size * (size + 1) / 2];
    for (int row = 0, at = 0; row < size; row++) {
      for (int column = 0; column <= row; column++) {
        lower[at++] = entry.at(row, column);
      }
    }
    return new Symmetric(size, lower);
  }

  public static Symmetric of(double[][] rows) {
    return of(rows.length, (row, column) -> rows[row][column]);
  }

  public static Symmetric diagonal(Point entries) {
    return of(entries.size(), (row, column) -> row == column ? entries.get(row) : 0);
  }

  public static Symmetric identity(int size) {
    return of(size, (row, column) -> row == column ? 1 : 0);
  }

  @Override
  public Symmetric dense() {
    return this;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public double get(int row, int column) {
    return row >= column
        ? lower[row * (row + 1) / 2 + column]
        : lower[column * (column + 1) / 2 + row];
  }

  @Override
  public Point diagonal() {
    return Point.of(size, i -> get(i, i));
  }

  @Override
  public Symmetric times(double factor) {
    return blend(factor, this, 0);
  }

  @Override
  public Point times(Point point) {
    return Point.of(size, row -> Point.of(size, column -> get(row, column)).dot(point));
  }

  public Symmetric plus(Symmetric other) {
    return blend(1, other, 1);
  }

  /** {@code share * this + otherShare * other}. */
  public Symmetric blend(double share, Symmetric other, double otherShare) {
    double[] sum = new double[lower.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = share * lower[i] + otherShare * other.lower[i];
    }
    return new Symmetric(size, sum);
  }

  /** {@code this + factor * point * pointᵀ}. */
  public Symmetric plusOuter(double factor, Point point) {
    double[] sum = new double[lower.length];
    double[] values = point.toArray();
    for (int row = 0, at = 0; row < size; row++) {
      double scaled = factor * values[row];
      for (int column = 0; column <= row; column++, at++) {
        sum[at] = lower[at] + scaled * values[column];
      }
    }
    return new Symmetric(size, sum);
  }

  @Override
  public Symmetric scaled(Point factors) {
    return of(size, (row, column) -> get(row, column) * factors.get(row) * factors.get(column));
  }

  @Override
  public Symmetric select(int[] indices) {
    return of(indices.length, (row, column) -> get(indices[row], indices[column]));
  }

  /** The trace of the product. */
  public double dot(Symmetric other) {
    double sum = 0;
    for (int i = 0; i < lower.length; i++) {
      sum += lower[i] * other.lower[i];
    }
    return 2 * sum - diagonal().dot(other.diagonal());
  }

  @Override
  public Symmetric plusDiagonal(Point entries) {
    double[] sum = lower.clone();
    for (int row = 0; row < size; row++) {
      sum[row * (row + 3) / 2] += entries.get(row);
    }
    return new Symmetric(size, sum);
  }

  public double frobeniusNorm() {
    double diagonal = diagonal().norm();
    return Math.sqrt(2 * Arrays.stream(lower).map(x -> x * x).sum() - diagonal * diagonal);
  }

  /** All entries, by rows, which is also by columns. */
  public double[] toFlatArray() {
    double[] flat = new double[size * size];
    Arrays.setAll(flat, i -> get(i / size, i % size));
    return flat;
  }

  /** A copy of the lower triangle by rows. */
  public double[] lowerTriangle() {
    return lower.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Symmetric matrix && Arrays.equals(lower, matrix.lower);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(lower);
  }

  @Override
  public String toString() {
    return Arrays.toString(toFlatArray());
  }
}
