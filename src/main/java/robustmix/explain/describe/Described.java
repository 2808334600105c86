package robustmix.explain.describe;

import java.util.List;
import java.util.Optional;
import robustmix.core.category.Category;
import robustmix.core.math.Point;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Dates;
import robustmix.model.mixture.ModelScorer;

/**
 * A model and a sample of the rows that it has scored.
 *
 * @param model as it scores rows
 * @param names of all features
 */
record Described(ModelValues model, ModelScorer scorer, List<String> names, List<SampledRow> rows) {
  int k() {
    return scorer.k();
  }

  int width() {
    return names.size();
  }

  Optional<Category> category(int feature) {
    return model.categories().at(feature);
  }

  Dates dates() {
    return model.treatment().dates();
  }

  List<SampledRow> regular() {
    return rows.stream().filter(row -> !row.outlier()).toList();
  }

  /** A feature's cells in some rows, with each level as its index, and NaN for a missing cell. */
  double[] column(List<SampledRow> some, int feature) {
    Optional<Category> category = category(feature);
    return some.stream()
        .mapToDouble(row -> row.cells()[feature])
        .map(
            cell ->
                category.isEmpty() || Double.isNaN(cell)
                    ? cell + 0.0
                    : category.get().indexOf(cell))
        .toArray();
  }

  /** The two values of a numeric feature that has no others in the regular rows. */
  Optional<Point> flag(int feature) {
    double[] values =
        rows.stream()
            .filter(row -> !row.outlier() && !Double.isNaN(row.cells()[feature]))
            .mapToDouble(row -> row.cells()[feature] + 0.0)
            .distinct()
            .limit(3)
            .sorted()
            .toArray();
    return values.length == 2 && category(feature).isEmpty() && !dates().has(feature)
        ? Optional.of(Point.of(values))
        : Optional.empty();
  }
}
