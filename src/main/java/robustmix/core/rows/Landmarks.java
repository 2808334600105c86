package robustmix.core.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;

/**
 * Orders a batch of many features so that most blocks hold rows of one cluster, before any cluster
 * is known. Rows that are near a landmark go by it. The others get landmarks of their own, until
 * only strays are left, which go last and spoil no block of regular rows. A poor order costs only
 * time.
 */
final class Landmarks {
  /** So many random rows rarely miss a cluster of a tenth, and cost less than a pass to measure. */
  private static final int COUNT = 32;

  /** The rows that show the features' spreads and the usual distance from a landmark. */
  private static final int PROBES = 127;

  /**
   * A row is near within so many times the d² of the nearest tenth, whose clusters have a landmark.
   */
  private static final double NEAR = 2.5;

  private final Batch rows;
  private final double[] scales;

  private Landmarks(Batch rows) {
    this.rows = rows;
    this.scales = new double[rows.dimension()];
    Arrays.setAll(scales, this::scale);
  }

  /** The positions of the rows, in their new order. */
  static int[] order(Batch rows) {
    Landmarks landmarks = new Landmarks(rows);
    int[] order = IntStream.range(0, rows.size()).toArray();
    for (int placed = 0; order.length - placed > Block.CAPACITY; ) {
      placed += landmarks.place(order, placed);
    }
    return order;
  }

  /**
   * Sorts the rows from a position on by their landmarks, the far ones last, and counts the near
   * ones.
   */
  private int place(int[] order, int from) {
    int[] left = Arrays.copyOfRange(order, from, order.length);
    int[] cells = new int[left.length];
    double[] distances = new double[left.length];
    findNearest(left, chain(left), cells, distances);
    double edge =
        NEAR * probes(left.length).mapToDouble(i -> distances[i]).sorted().toArray()[PROBES / 10];
    int[] starts = new int[COUNT + 2];
    for (int i = 0; i < left.length; i++) {
      cells[i] = distances[i] > edge ? COUNT : cells[i];
      starts[cells[i] + 1]++;
    }
    for (int cell = 1; cell < starts.length; cell++) {
      starts[cell] += starts[cell - 1];
    }
    int near = starts[COUNT];
    for (int i = 0; i < left.length; i++) {
      order[from + starts[cells[i]]++] = left[i];
    }
    return near;
  }

  private static int random(int among, int index) {
    return (int) (Seeds.uniform(among, index) * among);
  }

  private static IntStream probes(int among) {
    return IntStream.range(0, PROBES).map(index -> random(among, index));
  }

  /** One over the range of the middle four fifths, or 0 where that is next to nothing. */
  private double scale(int feature) {
    double[] values =
        probes(rows.size()).mapToDouble(row -> rows.get(row, feature)).sorted().toArray();
    double range = values[PROBES - 1 - PROBES / 10] - values[PROBES / 10];
    return range > 1e-100 ? 1 / range : 0;
  }

  /** The landmarks, each followed by the nearest one left, so that a cluster's stand together. */
  private double[][] chain(int[] among) {
    List<Point> left = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      int row = among[random(among.length, PROBES + i)];
      left.add(Point.of(scales.length, f -> scales[f] * rows.get(row, f)));
    }
    double[][] chain = new double[COUNT][];
    for (int i = 0, next = 0; i < COUNT; i++) {
      Point last = left.remove(next);
      chain[i] = last.toArray();
      next =
          Quantiles.argMax(left.stream().mapToDouble(each -> -each.minus(last).norm()).toArray());
    }
    return chain;
  }

  private void findNearest(int[] among, double[][] landmarks, int[] nearest, double[] distances) {
    double[] scaled = new double[scales.length * Block.CAPACITY];
    double[] lanes = Block.lanes();
    double[] least = Block.lanes();
    double[] which = Block.lanes();
    for (int from = 0; from < among.length; from += Block.CAPACITY) {
      int count = Math.min(Block.CAPACITY, among.length - from);
      transpose(among, from, count, scaled);
      Arrays.fill(least, Double.POSITIVE_INFINITY);
      for (int m = 0; m < COUNT; m++) {
        Kernels.ACTIVE.euclidean(scaled, Block.CAPACITY, landmarks[m], lanes);
        Kernels.ACTIVE.argMin(lanes, Block.CAPACITY, m, least, which);
      }
      System.arraycopy(least, 0, distances, from, count);
      for (int i = 0; i < count; i++) {
        nearest[from + i] = (int) which[i];
      }
    }
  }

  private void transpose(int[] among, int from, int count, double[] scaled) {
    for (int i = 0; i < count; i++) {
      for (int f = 0; f < scales.length; f++) {
        scaled[f * Block.CAPACITY + i] = scales[f] * rows.get(among[from + i], f);
      }
    }
  }
}
