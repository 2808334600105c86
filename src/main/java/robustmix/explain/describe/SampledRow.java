package robustmix.explain.describe;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import robustmix.core.math.Seeds;

/**
 * A row with its results.
 *
 * @param weight of the rows that it stands for
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and read in inner loops.
record SampledRow(double[] cells, double weight, int cluster, boolean outlier)
    implements Serializable {
  SampledRow weighing(double other) {
    return new SampledRow(cells, other, cluster, outlier);
  }

  static double weight(List<SampledRow> rows) {
    return rows.stream().mapToDouble(SampledRow::weight).sum();
  }

  /** For each of k clusters. */
  static double[] weights(List<SampledRow> rows, int k) {
    double[] weights = new double[k];
    rows.forEach(row -> weights[row.cluster] += row.weight);
    return weights;
  }

  /** About so many rows that stand for them all, with enough of each of k clusters. */
  static List<SampledRow> thinned(List<SampledRow> rows, int size, int k) {
    if (rows.size() <= size) {
      return rows;
    }
    double[] weights = weights(rows, k);
    double total = weight(rows);
    List<SampledRow> kept = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      SampledRow row = rows.get(i);
      double rate = size / Math.min(total, k * weights[row.cluster] / StratifiedSample.FLOOR);
      double chance = Math.min(1, row.weight * rate);
      if (Seeds.uniform(size, i) < chance) {
        kept.add(row.weighing(row.weight / chance));
      }
    }
    return kept;
  }
}
