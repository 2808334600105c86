package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The values of a column that several rows share. Each stands for an interval, which is as wide as
 * it takes to meet a comparable share of other values: one step on a grid. For a lesser spike among
 * continuous values it reaches that far each way, so that no cluster gains by sitting on it. A
 * spike that stands apart from all other values reaches only to the nearest.
 */
public final class Ties implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Rarer ties are chance, or too fine to matter; it also bounds the table at 500 values. */
  private static final double LEAST_SHARE = 0.002;

  /**
   * A spike stands apart if the gap beside it is this many steps, and this fraction of its reach.
   */
  private static final double APART = 5;

  /** And if it has this many rows: fewer may tie by chance. */
  private static final double PILE = 8;

  /** The hash table has up to so many places for each value, so that few collide. */
  private static final int SPARSENESS = 16;

  private final double[] values;
  private final double[] widths;
  private final BitSet apart = new BitSet();
  private boolean point;
  private boolean lone;

  /** Values and their widths in turn, hashed, for each thorough pass looks up every cell. */
  private transient volatile double @Nullable [] table;

  /**
   * From a column's distinct values, ascending, and the share of its {@code count} rows on each. It
   * is {@code stuck} if most rows are the same in every column.
   */
  Ties(double[] distinct, double[] shares, double count, double step, boolean stuck) {
    int[] tied =
        IntStream.range(0, distinct.length)
            .filter(i -> shares[i] >= Math.max(LEAST_SHARE, 1.5 / count))
            .toArray();
    values = Arrays.stream(tied).mapToDouble(i -> distinct[i]).toArray();
    widths = new double[tied.length];
    for (int t = 0; t < tied.length; t++) {
      double nearest = gap(distinct, shares, tied[t], Double.MIN_VALUE);
      double reach = gap(distinct, shares, tied[t], comparable(shares[tied[t]]));
      if (stuck && shares[tied[t]] > 0.5) {
        // So few other values are no cloud that the spike could be a part of.
        boolean few = (1 - shares[tied[t]]) * count < PILE;
        point = nearest > Math.max(APART * step, few ? 0 : reach / APART);
        lone = point && few;
        apart.set(t, point);
        widths[t] = point ? step : reach;
      } else {
        apart.set(
            t, shares[tied[t]] * count >= PILE && nearest > Math.max(APART * step, reach / APART));
        widths[t] =
            apart.get(t)
                ? nearest
                : shares[tied[t]] > 0.5 ? reach : Math.max(reach, 2 * (reach - APART * step));
      }
    }
  }

  DoubleStream values() {
    return Arrays.stream(values);
  }

  boolean standsApart(double value) {
    int at = Arrays.binarySearch(values, value + 0.0);
    return at >= 0 && apart.get(at);
  }

  /** Half as many rows, or for a value that most rows have, most of the others. */
  static double comparable(double share) {
    return Math.min(share / 2, 0.75 * (1 - share));
  }

  /** How far from one value it takes to meet this share of other ones. */
  static double gap(double[] distinct, double[] shares, int at, double wanted) {
    double gap = 0;
    double found = 0;
    for (int left = at - 1, right = at + 1;
        found < wanted && (left >= 0 || right < distinct.length); ) {
      boolean leftward =
          right == distinct.length
              || (left >= 0 && distinct[at] - distinct[left] < distinct[right] - distinct[at]);
      int next = leftward ? left-- : right++;
      found += shares[next];
      gap = Math.abs(distinct[next] - distinct[at]);
    }
    return gap;
  }

  /** Whether most rows are one and the same, and the others' values are no part of it. */
  public boolean isPoint() {
    return point;
  }

  /** Whether the other rows are also too few to be a cluster. */
  boolean isLone() {
    return lone;
  }

  public boolean isEmpty() {
    return values.length == 0;
  }

  /** Of a value's interval; 0 for a value that is not tied. */
  public double width(double value) {
    double[] own = table == null ? hashed() : table;
    return own[slot(own, value) + 1];
  }

  private double[] hashed() {
    double[] own = new double[2 * SPARSENESS * Integer.highestOneBit(values.length + 1)];
    for (int t = 0; t < values.length; t++) {
      int at = slot(own, values[t]);
      own[at] = values[t];
      own[at + 1] = widths[t];
    }
    table = own;
    return own;
  }

  /** Where a value is, or else the free place that it would take. */
  private static int slot(double[] table, double value) {
    long hash = Double.doubleToRawLongBits(value + 0.0) * 0x9E3779B97F4A7C15L;
    int at = (int) (hash >>> Long.numberOfLeadingZeros(table.length - 1L)) & -2;
    while (table[at] != value && table[at + 1] != 0) {
      at = (at + 2) & (table.length - 1);
    }
    return at;
  }

  /** Of the uniform law on that interval. */
  public double variance(double value) {
    double width = width(value);
    return width * width / 12;
  }
}
