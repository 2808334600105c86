package robustmix.explain.describe;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.RandIndex;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.OutlierRule;

/** The cluster of each of some rows, among k. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Partition(int k, int[] clusters) {
  /** Rows that the model cannot score are a cluster of their own. */
  static Partition of(ModelValues model, List<SampledRow> rows) {
    ModelScorer scorer = model.scorer(OutlierRule.Choice.DEFAULT, false, 0);
    return new Partition(
        scorer.k() + 1,
        rows.stream()
            .map(SampledRow::cells)
            .mapToInt(
                row ->
                    scorer.canScore(row)
                        ? scorer.score(row, ModelScorer.Extras.NONE).prediction().cluster()
                        : scorer.k())
            .toArray());
  }

  /** The adjusted Rand index, over all rows. */
  double agreement(Partition other, List<SampledRow> rows) {
    return RandIndex.adjusted(table(other, rows, row -> true));
  }

  /**
   * For each cluster, its greatest Jaccard index with one of the other's, over the regular rows.
   */
  Point jaccard(Partition other, List<SampledRow> rows) {
    double[][] table = table(other, rows, row -> !row.outlier());
    Point sizes = Stream.of(table).map(Point::of).reduce(Point::plus).orElseThrow();
    return Point.of(
        k,
        j -> {
          double own = Arrays.stream(table[j]).sum();
          return own > 0
              ? Point.of(other.k, c -> table[j][c] / (own + sizes.get(c) - table[j][c])).max()
              : 0;
        });
  }

  private double[][] table(Partition other, List<SampledRow> rows, Predicate<SampledRow> counted) {
    double unit = Math.min(1, SampledRow.weight(rows) / rows.size());
    double[][] table = new double[k][other.k];
    for (int i = 0; i < rows.size(); i++) {
      table[clusters[i]][other.clusters[i]] +=
          counted.test(rows.get(i)) ? rows.get(i).weight() / unit : 0;
    }
    return table;
  }
}
