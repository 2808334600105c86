package robustmix.union;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Symmetric;
import robustmix.mixture.Clustering;
import robustmix.mixture.Component;
import robustmix.mixture.Mixture;
import robustmix.mixture.OutlierRule;
import robustmix.mixture.PointScorer;
import robustmix.shape.Covariance;
import robustmix.shape.Regulariser;
import robustmix.threads.Parallel;

/**
 * Where two pieces meet: the thinnest point of the ridge between their means.
 *
 * @param window a Gaussian around that point, shaped like the pieces but short along the ridge
 * @param gap the Mahalanobis radius at which their ellipsoids touch
 */
record Saddle(int one, int other, Component window, double gap) {
  /** Each piece is paired with so many of its nearest. */
  private static final int PARTNERS = 6;

  /**
   * The window's variance along the ridge, in the pieces' own: it sees a valley between them, and
   * still many rows.
   */
  private static final double ALONG = 0.4;

  /** The ridge is walked in so many steps each way, a quarter apart in log-odds. */
  private static final int STEPS = 20;

  static List<Saddle> among(Mixture pieces) {
    PointScorer density =
        new PointScorer(pieces, OutlierRule.Choice.DEFAULT.of(Clustering.of(pieces)));
    List<List<Integer>> pairs =
        IntStream.range(0, pieces.k())
            .boxed()
            .flatMap(
                i ->
                    Arrays.stream(
                            Quantiles.order(
                                pieces.components().stream()
                                    .mapToDouble(each -> apart(pieces.get(i), each))
                                    .toArray()))
                        .filter(j -> j != i)
                        .limit(PARTNERS)
                        .mapToObj(j -> List.of(Math.min(i, j), Math.max(i, j))))
            .distinct()
            .toList();
    return Parallel.map(pairs, pair -> between(pair.get(0), pair.get(1), pieces, density));
  }

  /** The d² between their means, under the sum of their covariances. */
  static double apart(Component one, Component other) {
    return Covariance.of(one.covariance().matrix().plus(other.covariance().matrix()))
        .squaredLength(one.mean().minus(other.mean()));
  }

  /** The ridge holds the modes of f^(1 − u) g^u, for u from 0 to 1 (Ray and Lindsay, 2005). */
  private static Saddle between(int one, int other, Mixture pieces, PointScorer density) {
    Component from = pieces.get(one);
    Component to = pieces.get(other);
    Symmetric first = from.covariance().inverse();
    Symmetric second = to.covariance().inverse();
    Point pull = second.times(to.mean().minus(from.mean()));
    Point shares = Point.of(2 * STEPS + 1, i -> 1 / (1 + Math.exp((STEPS - i) / 4.0)));
    DoubleFunction<Covariance> precision = u -> definite(first.blend(1 - u, second, u));
    List<Point> ridge =
        Arrays.stream(shares.toArray())
            .mapToObj(u -> from.mean().plus(precision.apply(u).solve(pull.times(u))))
            .toList();
    double gap =
        Point.of(
                ridge.size(),
                i ->
                    (1 - shares.get(i)) * from.squaredDistance(ridge.get(i))
                        + shares.get(i) * to.squaredDistance(ridge.get(i)))
            .max();
    int thinnest =
        Quantiles.argMax(
            ridge.stream()
                .mapToDouble(at -> -density.predict(at.toArray()).logDensity())
                .toArray());
    Covariance blend = precision.apply(shares.get(thinnest));
    Point slope = first.times(ridge.get(thinnest).minus(from.mean()));
    double length = blend.squaredLength(slope);
    return new Saddle(
        one,
        other,
        new Component(
            1,
            ridge.get(thinnest),
            definite(
                definite(blend.matrix().plusOuter(length > 0 ? (1 / ALONG - 1) / length : 0, slope))
                    .inverse())),
        Math.sqrt(gap));
  }

  private static Covariance definite(Symmetric matrix) {
    return new Regulariser(matrix.diagonal().times(Quantiles.ROUNDING)).bound(matrix);
  }
}
