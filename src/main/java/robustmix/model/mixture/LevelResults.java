package robustmix.model.mixture;

import java.util.stream.IntStream;
import robustmix.core.category.Categories;
import robustmix.core.category.Category;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/** What one row's categorical cells add to a result that has only its numeric features. */
@SuppressWarnings("ArrayRecordComponent") // Made for one row.
record LevelResults(Mixture mixture, Categories categories, double[] row, int[] codes) {
  ModelScorer.Result added(ModelScorer.Result numeric) {
    PointScorer.Prediction own = numeric.prediction();
    Component nearest = mixture.get(own.nearest());
    Point imputed = numeric.imputed();
    Point contributions = numeric.contributions();
    return numeric.with(
        own,
        imputed == null ? null : categories.merged(imputed, c -> filled(c, own.probabilities())),
        contributions == null
            ? null
            : categories.merged(
                contributions, c -> nearest.foreignness(new int[] {codes[c]}, mixture.family())));
  }

  /** A missing cell gets the code of its likeliest level. */
  private double filled(int column, double[] probabilities) {
    Category category = categories.columns().get(column);
    if (!Double.isNaN(row[category.position()])) {
      return row[category.position()];
    }
    Point shares =
        IntStream.range(0, mixture.k())
            .mapToObj(
                j ->
                    categories
                        .named(column, mixture.get(j).levels().shares())
                        .times(probabilities[j]))
            .reduce(Point::plus)
            .orElseThrow();
    return shares.size() == 0
        ? category.unknown()
        : category.codes().get(Quantiles.argMax(shares.toArray()));
  }
}
