package robustmix.core.math;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** An immutable vector. */
public final class Point implements Serializable {
  private static final long serialVersionUID = 1L;
  private final double[] values;

  private Point(double[] values) {
    this.values = values;
  }

  public static Point of(double... values) {
    return new Point(values.clone());
  }

  public static Point of(int size, IntToDoubleFunction entry) {
    double[] values = new double[size];
    Arrays.setAll(values, entry);
    return new Point(values);
  }

  public static Point zero(int size) {
    return new Point(new double[size]);
  }

  public int size() {
    return values.length;
  }

  public double get(int index) {
    return values[index];
  }

  public double[] toArray() {
    return values.clone();
  }

  public Point map(DoubleUnaryOperator function) {
    return of(size(), i -> function.applyAsDouble(values[i]));
  }

  public Point plus(Point other) {
    return plus(1, other);
  }

  public Point minus(Point other) {
    return plus(-1, other);
  }

  private Point plus(double sign, Point other) {
    double[] sum = new double[values.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = values[i] + sign * other.values[i];
    }
    return new Point(sum);
  }

  public Point times(double factor) {
    double[] product = new double[values.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = values[i] * factor;
    }
    return new Point(product);
  }

  /** Entry by entry. */
  public Point times(Point factors) {
    double[] product = new double[values.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = values[i] * factors.values[i];
    }
    return new Point(product);
  }

  public double dot(Point other) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += values[i] * other.values[i];
    }
    return sum;
  }

  public double norm() {
    return Math.sqrt(dot(this));
  }

  public double sum() {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  public double min() {
    return Arrays.stream(values).min().orElseThrow();
  }

  public double max() {
    return Arrays.stream(values).max().orElseThrow();
  }

  /** The entries from one position up to another. */
  public Point slice(int from, int to) {
    return new Point(Arrays.copyOfRange(values, from, to));
  }

  public Point select(int[] indices) {
    return of(indices.length, i -> values[indices[i]]);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Point point && Arrays.equals(values, point.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}
