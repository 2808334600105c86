package robustmix.explain.describe;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.threads.Cancellation;
import robustmix.core.threads.Parallel;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.shape.Shape;

/**
 * How much the assignments depend on each feature, from 0 to 1. It is the mean of what the feature
 * tells of the cluster by itself, and of how many rows change their cluster when it is shuffled.
 * The first alone would miss a feature that counts only beside others, and the second would miss
 * those that can stand in for each other.
 *
 * @param values for each feature
 * @param contrasts for each feature and cluster; those of a category mean nothing
 */
public record Importance(Point values, List<List<Contrast>> contrasts) {
  private static final int ROWS = 10_000;

  /** So many features, those that tell most, are shuffled in about so many rows. */
  private static final int SHUFFLED = 50;

  private static final int SHUFFLED_ROWS = 1000;

  /** Fewer rows are, down to a tenth, where one costs more than so many products. */
  private static final double CHEAP = 20_000;

  static Importance of(Described subject) {
    List<SampledRow> rows = SampledRow.thinned(subject.regular(), ROWS, subject.k());
    record Told(double information, List<Contrast> contrasts) {}
    List<Told> told =
        Parallel.map(
            IntStream.range(0, subject.width()).boxed().toList(),
            f -> {
              Contingency table = new Contingency(subject, rows, f);
              return new Told(table.information(), table.contrasts());
            });
    double[] values = told.stream().mapToDouble(each -> each.information / 2).toArray();
    double cost =
        (double) subject.model().clusters().size()
            * subject.width()
            * Math.min(subject.width(), Shape.NARROW);
    List<SampledRow> few =
        SampledRow.thinned(
            rows, (int) (SHUFFLED_ROWS * Math.max(0.1, Math.min(1, CHEAP / cost))), subject.k());
    List<Integer> leading = Arrays.stream(descending(values)).limit(SHUFFLED).boxed().toList();
    List<Double> changed = Parallel.map(leading, f -> changed(subject, few, f));
    IntStream.range(0, leading.size()).forEach(i -> values[leading.get(i)] += changed.get(i) / 2);
    return new Importance(Point.of(values), told.stream().map(Told::contrasts).toList());
  }

  /** The rows that change their cluster for another row's cell, over those of another cluster. */
  private static double changed(Described subject, List<SampledRow> rows, int feature) {
    Cancellation.check();
    double[] weights = rows.stream().mapToDouble(SampledRow::weight).toArray();
    double moved = 0;
    double possible = 0;
    for (int i = 0; i < rows.size(); i++) {
      SampledRow row = rows.get(i);
      SampledRow donor = rows.get(Seeds.draw(weights, Seeds.stream(0, i)));
      double[] cells = row.cells().clone();
      cells[feature] = donor.cells()[feature];
      possible += donor.cluster() == row.cluster() ? 0 : row.weight();
      if (cells[feature] != row.cells()[feature] && subject.scorer().canScore(cells)) {
        int cluster = subject.scorer().score(cells, ModelScorer.Extras.NONE).prediction().cluster();
        moved += cluster == row.cluster() ? 0 : row.weight();
      }
    }
    return possible > 0 ? Math.min(1, moved / possible) : 0;
  }

  private static int[] descending(double[] values) {
    return Quantiles.order(Point.of(values).map(value -> 0 - value).toArray());
  }

  /** The features, the most important first. */
  public IntStream ranking() {
    return Arrays.stream(descending(values.toArray()));
  }
}
