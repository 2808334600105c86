package robustmix.fit;

import java.io.Serializable;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.model.feature.UserCluster;
import robustmix.model.mixture.Mixture;

/**
 * What a model keeps of its rows, so that it can take in new ones without them.
 *
 * @param clusters on the model's transformed scale, each with its regular rows as its weight, and
 *     their covariance before it borrowed from the others'
 * @param floor the least variance of each feature on that scale
 * @param covariance the estimator's param of that name
 * @param noise likewise; without it every row has a say in the clusters
 */
public record Memory(List<UserCluster> clusters, Point floor, String covariance, boolean noise)
    implements Serializable {
  /** Of clusters that share so many rows by their weights. */
  public static Memory of(
      Mixture mixture, double rows, Point floor, String covariance, boolean noise) {
    return new Memory(
        mixture.components().stream()
            .map(each -> new UserCluster(each.weight() * rows, each.mean(), each.shape().matrix()))
            .toList(),
        floor,
        covariance,
        noise);
  }

  public Point rows() {
    return Point.of(clusters.size(), j -> clusters.get(j).weight());
  }
}
