package robustmix.method.start;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import robustmix.core.category.LevelProfile;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.model.mixture.Component;

/**
 * A group of rows that may be all or part of a cluster.
 *
 * @param count the number of rows
 * @param scatter their covariance, perhaps singular
 * @param levels how many of them have each level
 */
record Piece(double count, Point mean, Symmetric scatter, Point levels) {
  /** Of a cluster whose weight counts rows. */
  static Piece of(Component cluster, LevelProfile profile) {
    Point shares = cluster.levels().isEmpty() ? profile.overall() : cluster.levels().shares();
    return new Piece(
        cluster.weight(),
        cluster.mean(),
        cluster.covariance().matrix(),
        shares.times(cluster.weight()));
  }

  /** The rows of positive weight, if there are any. */
  static Optional<Piece> of(LocalRows rows, IntToDoubleFunction weight) {
    double[] weights = new double[rows.length()];
    Arrays.setAll(weights, weight);
    Moments moments = rows.moments(weights, rows.point(Quantiles.argMax(weights)));
    return moments.weight() > 0
        ? Optional.of(
            new Piece(
                moments.weight() / rows.unit(),
                moments.mean(),
                moments.covariance(),
                rows.levelCounts(weights).times(1 / rows.unit())))
        : Optional.empty();
  }

  Piece plus(Piece other) {
    double total = count + other.count;
    double share = other.count / total;
    Point gap = other.mean.minus(mean);
    return new Piece(
        total,
        mean.plus(gap.times(share)),
        scatter.blend(1 - share, other.scatter, share).plusOuter(share * (1 - share), gap),
        levels.plus(other.levels));
  }
}
