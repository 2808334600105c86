package robustmix.model.shape;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;

/**
 * What clusters have in common, and so each one's target: the covariance that it borrows from.
 *
 * @param standardised the scatter of all rows, each in its cluster's deviations
 * @param correlations those of that scatter, drawn towards 0
 * @param variances of each cluster's target
 * @param squares each cluster's sums of squares, over the variances that its size alone would give
 */
record Pool(
    Scatter standardised, Covariance correlations, List<Point> variances, List<Point> squares) {
  /**
   * A cluster's size borrows this many rows from the others', so that two close rows make no dense
   * cluster.
   */
  private static final double SIZE_ROWS = 4;

  static Pool of(List<Scatter> clusters, Prior prior, Regulariser regulariser) {
    int dimension = regulariser.floor().size();
    Point ones = Point.of(dimension, f -> 1);
    Point sizes =
        prior.isShared() || clusters.size() == 1
            ? Point.of(clusters.size(), j -> 1)
            : sizes(clusters, prior, regulariser);
    Point mean = sum(clusters, j -> ones.times(sizes.get(j))).diagonal();
    Point common = Point.of(dimension, f -> Math.max(regulariser.floor().get(f), mean.get(f)));
    List<Point> squares = new ArrayList<>();
    List<Point> variances = new ArrayList<>();
    double amount = Math.max(SIZE_ROWS, prior.forVariances());
    for (Scatter own : clusters) {
      Point expected = common.times(sizes.get(squares.size()));
      Point sums =
          Point.of(
              dimension,
              f -> own.rows() * Math.max(0, own.covariance().get(f, f)) / expected.get(f));
      squares.add(sums);
      variances.add(
          prior.isShared()
              ? expected
              : Point.of(
                  dimension,
                  f -> expected.get(f) * (sums.get(f) + amount) / (own.freedom() + amount)));
    }
    Symmetric standardised = sum(clusters, variances::get);
    Point factors =
        standardised
            .diagonal()
            .map(variance -> variance > Quantiles.ROUNDING ? 1 / Math.sqrt(variance) : 0);
    Symmetric found = standardised.scaled(factors);
    Symmetric whole = found.plusDiagonal(ones.minus(found.diagonal()));
    double freedom = freedom(clusters);
    return new Pool(
        new Scatter(freedom + 1, whole.times(freedom / (freedom + 1))),
        new Regulariser(ones.times(Quantiles.ROUNDING))
            .bound(towardsDiagonal(whole, freedom, prior)),
        variances,
        squares);
  }

  /** Each cluster's mean variance along the axes of the pooled covariance, relative to that. */
  private static Point sizes(List<Scatter> clusters, Prior prior, Regulariser regulariser) {
    Symmetric pooled = sum(clusters, j -> Point.of(regulariser.floor().size(), f -> 1));
    Covariance ruler = regulariser.bound(towardsDiagonal(pooled, freedom(clusters), prior));
    double all = ruler.traceOfRatio(pooled);
    return Point.of(
        clusters.size(),
        j -> {
          Scatter own = clusters.get(j);
          double size = all > 0 ? Math.max(0, ruler.traceOfRatio(own.covariance())) / all : 1;
          return (own.rows() * size + SIZE_ROWS) / (own.freedom() + SIZE_ROWS);
        });
  }

  private static double freedom(List<Scatter> clusters) {
    return Math.max(1, clusters.stream().mapToDouble(Scatter::freedom).sum());
  }

  /** The pooled covariance, with each cluster's columns first divided by some variances. */
  private static Symmetric sum(List<Scatter> clusters, IntFunction<Point> variances) {
    double freedom = freedom(clusters);
    return IntStream.range(0, clusters.size())
        .mapToObj(
            j ->
                clusters
                    .get(j)
                    .covariance()
                    .scaled(
                        variances
                            .apply(j)
                            .map(
                                variance ->
                                    Math.sqrt(clusters.get(j).rows() / freedom / variance))))
        .reduce(Symmetric::plus)
        .orElseThrow();
  }

  private static Symmetric towardsDiagonal(Symmetric matrix, double freedom, Prior prior) {
    double own = freedom / (freedom + prior.fromDiagonal());
    return matrix.times(own).plusDiagonal(matrix.diagonal().times(1 - own));
  }

  Symmetric target(int cluster) {
    return correlations.matrix().scaled(variances.get(cluster).map(Math::sqrt));
  }

  double logDeterminant(int cluster) {
    return correlations.logDeterminant() + variances.get(cluster).map(Math::log).sum();
  }
}
