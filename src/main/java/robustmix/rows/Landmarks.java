package robustmix.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import robustmix.kernel.Kernels;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Seeds;

/**
 * Orders a batch of many features so that most blocks hold rows of one cluster, before any cluster
 * is known. Rows go by their nearest landmark, and those far from every landmark go last, where
 * they spoil no block of regular rows. A poor order costs only time.
 */
final class Landmarks {
  /** So many random rows rarely miss a cluster of a tenth, and cost less than a pass to measure. */
  private static final int COUNT = 32;

  /** The rows that show the features' spreads and the usual distance from a landmark. */
  private static final int PROBES = 127;

  /** Rows fall into rings by squared distance, each this many times as far out as the last... */
  private static final double RING_RATIO = 3;

  /** ...so that a cluster with no landmark of its own still comes apart from the outliers. */
  private static final int RINGS = 4;

  private final Batch rows;
  private final double[] scales;

  private Landmarks(Batch rows) {
    this.rows = rows;
    this.scales = new double[rows.dimension()];
    Arrays.setAll(scales, this::scale);
  }

  /** The positions of the rows, in their new order. */
  static int[] order(Batch rows) {
    return new Landmarks(rows).order();
  }

  private int[] order() {
    int[] cells = new int[rows.size()];
    double[] distances = new double[rows.size()];
    findNearest(chain(), cells, distances);
    double usual = Quantiles.median(probe(row -> distances[row]));
    double edge = usual;
    for (int ring = 1; ring < RINGS; ring++) {
      edge *= RING_RATIO;
      for (int i = 0; i < cells.length; i++) {
        cells[i] += distances[i] > edge ? COUNT : 0;
      }
    }
    return byCell(cells);
  }

  private int randomRow(int index) {
    return (int) (Seeds.uniform(rows.size(), index) * rows.size());
  }

  private double[] probe(IntToDoubleFunction ofRow) {
    return IntStream.range(0, PROBES).map(this::randomRow).mapToDouble(ofRow).toArray();
  }

  /** One over the range of the middle four fifths, or 0 where that is next to nothing. */
  private double scale(int feature) {
    double[] values = probe(row -> rows.get(row, feature));
    Arrays.sort(values);
    double range = values[PROBES - 1 - PROBES / 10] - values[PROBES / 10];
    return range > 1e-100 ? 1 / range : 0;
  }

  /** The landmarks, each followed by the nearest one left, so that a cluster's stand together. */
  private double[][] chain() {
    List<Point> left = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      int row = randomRow(PROBES + i);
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

  private void findNearest(double[][] landmarks, int[] nearest, double[] distances) {
    double[] scaled = new double[scales.length * Block.CAPACITY];
    double[] lanes = Block.lanes();
    double[] least = Block.lanes();
    double[] which = Block.lanes();
    for (int from = 0; from < rows.size(); from += Block.CAPACITY) {
      int count = Math.min(Block.CAPACITY, rows.size() - from);
      transpose(from, count, scaled);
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

  private void transpose(int from, int count, double[] scaled) {
    for (int i = 0; i < count; i++) {
      for (int f = 0; f < scales.length; f++) {
        scaled[f * Block.CAPACITY + i] = scales[f] * rows.get(from + i, f);
      }
    }
  }

  /** A counting sort. */
  private static int[] byCell(int[] cells) {
    int[] starts = new int[RINGS * COUNT + 1];
    for (int cell : cells) {
      starts[cell + 1]++;
    }
    for (int cell = 1; cell < starts.length; cell++) {
      starts[cell] += starts[cell - 1];
    }
    int[] order = new int[cells.length];
    for (int i = 0; i < cells.length; i++) {
      order[starts[cells[i]]++] = i;
    }
    return order;
  }
}
