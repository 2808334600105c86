package robustmix.model.shape;

import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;

/**
 * The directions of correlation that one scatter shows, above independent features of known
 * proportions: probabilistic principal components (Tipping and Bishop, 1999) in units of those.
 *
 * @param spare the next strongest directions
 * @param residuals each feature's variance that the loadings leave
 */
record Factoring(Basis loadings, Basis spare, Point residuals) {
  /**
   * What a direction costs for each feature, in log-likelihood. The likeliest direction of pure
   * noise gains from a half to 1, whatever the number of rows.
   */
  static final double PRICE = 1.3;

  /**
   * A feature keeps this share of its variance to itself, or its density would grow without end.
   */
  private static final double LEAST_OWN = 1e-4;

  /** Takes up to {@code most} directions; if {@code thrifty}, only those that earn their price. */
  static Factoring of(Sketch scatter, double rows, Point proportions, int most, boolean thrifty) {
    int dimension = proportions.size();
    Point precisions = proportions.map(variance -> 1 / variance);
    Basis axes = scatter.axes(proportions);
    Point strengths = Point.of(axes.count(), c -> axes.get(c).times(precisions).dot(axes.get(c)));
    double rest = precisions.dot(scatter.diagonal());
    int rank = 0;
    while (rank < Math.min(Math.min(most, axes.count()), Math.min(dimension - 1, rows / 4))) {
      double left = rest - strengths.get(rank);
      int others = dimension - rank - 1;
      double gain =
          rows
              / 2
              * ((others + 1) * Math.log(rest / (others + 1))
                  - others * Math.log(left / others)
                  - Math.log(strengths.get(rank)));
      if (!(left > 0 && strengths.get(rank) > left / others)
          || (thrifty && gain < price(dimension, rows))) {
        break;
      }
      rest = left;
      rank++;
    }
    double level = Math.max(0, rest) / (dimension - rank);
    Basis loadings =
        Basis.of(dimension, rank, c -> axes.get(c).times(Math.sqrt(1 - level / strengths.get(c))));
    Point explained = loadings.squares();
    Basis spare =
        axes.range(rank, rank + Sketch.SPARE)
            .and(arbitrary(proportions))
            .range(0, Math.min(Sketch.SPARE, dimension - rank));
    return new Factoring(
        loadings,
        spare,
        Point.of(
            dimension,
            f ->
                Math.max(
                    scatter.diagonal().get(f) - explained.get(f), LEAST_OWN * explained.get(f))));
  }

  static Basis arbitrary(Point variances) {
    return Basis.arbitrary(variances.size(), Math.min(variances.size(), Sketch.SPARE))
        .scaled(variances.map(Math::sqrt));
  }

  static double price(int dimension, double rows) {
    return PRICE * dimension + Math.log(Math.max(1, rows));
  }

  LowRank above(Point own) {
    return new LowRank(new Factored(own, loadings), spare);
  }
}
