package robustmix.model.feature;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import robustmix.core.math.Point;

/**
 * Columns that part the rows by themselves. Principal components show only what several columns
 * have in common, so they miss these.
 */
public final class BimodalColumns {
  /** As many are taken, the deepest first: each adds a feature to the search. */
  private static final int MOST = 8;

  /** Two Gaussians some 4.3 deviations apart have this depth; chance gives one up to about 3. */
  private static final double DEEP = 5;

  /** A column is cut into slices of equally many rows. */
  private static final int MOST_SLICES = 32;

  private static final int LEAST_SLICE_ROWS = 25;

  private BimodalColumns() {}

  public static int[] columns(Sample sample) {
    double[] depths =
        IntStream.range(0, sample.dimension())
            .parallel()
            .mapToDouble(f -> depth(sample.rows().column(f), sample.columns().get(f)))
            .toArray();
    return IntStream.range(0, depths.length)
        .filter(f -> depths[f] > DEEP)
        .boxed()
        .sorted(Comparator.comparingDouble(f -> -depths[f]))
        .limit(MOST)
        .mapToInt(f -> f)
        .toArray();
  }

  /** Of a column's cells, or some of them. */
  static boolean hasValley(double[] cells, ColumnProfile column) {
    return depth(cells, column) > DEEP;
  }

  /**
   * How many times denser the values are on both sides of some slice than in it. Skew and heavy
   * tails leave that at 1, and so does a grid, since no slice is narrower than its step.
   */
  private static double depth(double[] column, ColumnProfile profile) {
    double step = Math.sqrt(2 * Math.PI * profile.floor());
    double[] sorted = Arrays.stream(column).filter(cell -> !Double.isNaN(cell)).sorted().toArray();
    if (sorted.length == 0) {
      return 1;
    }
    int cuts = Math.min(MOST_SLICES, sorted.length / LEAST_SLICE_ROWS) + 1;
    Point edges = Point.of(cuts, j -> sorted[(int) ((j + 0.5) * sorted.length / cuts)]);
    double[] widths =
        Point.of(cuts - 1, j -> Math.max(step, edges.get(j + 1) - edges.get(j))).toArray();
    return IntStream.range(1, widths.length - 1)
        .mapToDouble(
            j -> widths[j] / Math.max(least(widths, 0, j), least(widths, j + 1, widths.length)))
        .max()
        .orElse(1);
  }

  private static double least(double[] values, int from, int to) {
    return Arrays.stream(values, from, to).min().orElseThrow();
  }
}
