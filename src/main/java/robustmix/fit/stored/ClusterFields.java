package robustmix.fit.stored;

import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.feature.UserCluster;
import robustmix.model.mixture.Component;

/** The names of a cluster's fields on one scale. It has either a covariance or the last two. */
record ClusterFields(String weight, String mean, String covariance, String own, String loadings) {
  static final ClusterFields USERS =
      new ClusterFields("weight", "mean", "covariance", "ownVariances", "loadings");
  static final ClusterFields TRANSFORMED = prefixed("weight", "transformed");
  static final ClusterFields REMEMBERED = prefixed("rows", "rows");

  private static ClusterFields prefixed(String weight, String prefix) {
    return new ClusterFields(
        weight,
        prefix + "Mean",
        prefix + "Covariance",
        prefix + "OwnVariances",
        prefix + "Loadings");
  }

  Fields write(Component cluster, Fields saved) {
    return write(
        new UserCluster(cluster.weight(), cluster.mean(), cluster.shape().matrix()), saved);
  }

  Fields write(UserCluster cluster, Fields saved) {
    saved.put(weight, cluster.weight()).put(mean, cluster.mean());
    Dispersion matrix = cluster.covariance();
    int size = matrix.size();
    return matrix instanceof Factored factored
        ? saved.put(own, factored.own()).put(loadings, factored.loadings())
        : saved.put(covariance, Basis.of(size, size, c -> Point.of(size, f -> matrix.get(f, c))));
  }

  UserCluster read(Fields saved) {
    Point centre = saved.point(mean);
    return new UserCluster(
        saved.number(weight),
        centre,
        saved.has(covariance)
            ? Symmetric.of(centre.size(), saved.matrix(covariance)::get)
            : new Factored(saved.point(own), saved.matrix(loadings)));
  }
}
