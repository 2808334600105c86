package robustmix.explain.describe;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A random part of some rows, or all of them while they are few. Beside its share of the sample,
 * each cluster has a part of its own, and so have the outliers. A row is kept while its rank is
 * below its stratum's limit, and limits only fall, so samples can be merged. Mutable.
 */
final class StratifiedSample implements Serializable {
  private static final long serialVersionUID = 1;

  /** However small it is, a cluster has this share of an average one's rows. */
  static final double FLOOR = 0.25;

  /** The outliers' own part, as a share of the size. */
  private static final double OUTLIERS = 0.125;

  /** All parts together, as a multiple of the size. */
  static final double MOST = 1 + FLOOR + OUTLIERS;

  private final int k;
  private final double[] weights;
  private final double[] limits;
  private final List<Ranked> kept = new ArrayList<>();

  private record Ranked(SampledRow row, double rank) implements Serializable {}

  StratifiedSample(int k) {
    this.k = k;
    weights = new double[k + 1];
    limits = new double[k + 1];
    Arrays.fill(limits, Double.POSITIVE_INFINITY);
  }

  /** The cells are copied if the row is kept. Heavier rows are likelier to be. */
  void offer(SampledRow row, double uniform, int size) {
    weights[stratum(row)] += row.weight();
    double rank = uniform / row.weight();
    if (rank < limits[stratum(row)]) {
      kept.add(
          new Ranked(
              new SampledRow(row.cells().clone(), row.weight(), row.cluster(), row.outlier()),
              rank));
      if (kept.size() > 2 * MOST * size) {
        trim(size);
      }
    }
  }

  private int stratum(SampledRow row) {
    return row.outlier() ? k : row.cluster();
  }

  void add(StratifiedSample later, int size) {
    Arrays.setAll(weights, s -> weights[s] + later.weights[s]);
    Arrays.setAll(limits, s -> Math.min(limits[s], later.limits[s]));
    kept.addAll(later.kept);
    trim(size);
  }

  void trim(int size) {
    if (kept.size() > size) {
      double total = Arrays.stream(weights).sum();
      Arrays.setAll(
          limits,
          s ->
              Math.min(
                  limits[s], size / total + size * (s < k ? FLOOR / k : OUTLIERS) / weights[s]));
    }
    kept.removeIf(each -> each.rank >= limits[stratum(each.row)]);
  }

  /** Whether it has all rows, with their own weights. */
  boolean isComplete() {
    return Arrays.stream(limits).allMatch(Double::isInfinite);
  }

  /** In an order that owes nothing to the input's. Each stratum has its true weight. */
  List<SampledRow> rows() {
    ToDoubleFunction<SampledRow> weight = row -> Math.max(row.weight(), 1 / limits[stratum(row)]);
    double[] sums = new double[k + 1];
    kept.forEach(each -> sums[stratum(each.row)] += weight.applyAsDouble(each.row));
    boolean complete = isComplete();
    return kept.stream()
        .map(Ranked::row)
        .map(
            row ->
                complete
                    ? row
                    : row.weighing(
                        weight.applyAsDouble(row) * weights[stratum(row)] / sums[stratum(row)]))
        .sorted(
            Comparator.comparing(SampledRow::cells, Arrays::compare)
                .thenComparingDouble(SampledRow::weight))
        .toList();
  }
}
