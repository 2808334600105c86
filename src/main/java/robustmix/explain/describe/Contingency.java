package robustmix.explain.describe;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;

/**
 * How one feature's values are spread over the clusters: the weight of each cluster in each bin.
 * The bins are ranges of a number, or a category's levels, and last the missing cells.
 */
final class Contingency {
  private static final int RANGES = 16;

  /** The commonest; the others share a bin. */
  private static final int LEVELS = 100;

  private final double[][] table;
  private final int rows;
  private final int[] sizes;

  Contingency(Described subject, List<SampledRow> sample, int feature) {
    rows = sample.size();
    double[] cells = subject.column(sample, feature);
    boolean ordered = subject.category(feature).isEmpty();
    double[] edges = ordered ? edges(cells) : Point.of(LEVELS, l -> l).toArray();
    sizes = new int[subject.k()];
    table = new double[2 * edges.length + 2][subject.k()];
    for (int i = 0; i < rows; i++) {
      // An edge has a bin of its own, so that a pile of equal values does.
      int at = Arrays.binarySearch(edges, cells[i]);
      int bin = Double.isNaN(cells[i]) ? table.length - 1 : at >= 0 ? 2 * at + 1 : -2 * (at + 1);
      sizes[sample.get(i).cluster()]++;
      table[bin][sample.get(i).cluster()] += sample.get(i).weight();
    }
  }

  private static double[] edges(double[] cells) {
    double[] sorted = Arrays.stream(cells).filter(cell -> !Double.isNaN(cell)).sorted().toArray();
    return IntStream.range(1, sorted.length == 0 ? 0 : RANGES)
        .mapToDouble(bin -> sorted[bin * sorted.length / RANGES])
        .distinct()
        .toArray();
  }

  /** The share of the clusters' entropy that the feature explains, less what chance would. */
  double information() {
    double[] bins = Arrays.stream(table).mapToDouble(bin -> Arrays.stream(bin).sum()).toArray();
    double[] clusters =
        Point.of(table[0].length, j -> Arrays.stream(table).mapToDouble(bin -> bin[j]).sum())
            .toArray();
    double both = entropy(Arrays.stream(table).flatMapToDouble(Arrays::stream).toArray());
    double chance = (filled(bins) - 1) * (filled(clusters) - 1) / (2.0 * rows);
    double whole = entropy(clusters);
    return whole > 0 ? Math.max(0, entropy(bins) + whole - both - chance) / whole : 0;
  }

  private static double filled(double[] weights) {
    return (double) Arrays.stream(weights).filter(weight -> weight > 0).count();
  }

  private static double entropy(double[] weights) {
    double total = Arrays.stream(weights).sum();
    return -Arrays.stream(weights)
        .filter(w -> w > 0)
        .map(w -> w / total * Math.log(w / total))
        .sum();
  }

  /** Of each cluster, for a numeric feature. */
  List<Contrast> contrasts() {
    Point bins = Point.of(table.length - 1, b -> Arrays.stream(table[b]).sum());
    return IntStream.range(0, sizes.length)
        .mapToObj(j -> Contrast.of(Point.of(bins.size(), b -> table[b][j]), bins, sizes[j]))
        .toList();
  }
}
