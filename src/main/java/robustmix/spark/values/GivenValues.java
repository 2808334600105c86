package robustmix.spark.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Treatment;
import robustmix.model.feature.UserCluster;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;

/** Checks the values that a user gives for a model. */
public final class GivenValues {
  private GivenValues() {}

  /** From a user's values, whose weights are scaled to add up to 1 and put largest first. */
  public static ModelValues of(
      double[] weights, Vector[] means, Matrix[] covariances, String family, double freedom) {
    if (weights.length == 0
        || means.length != weights.length
        || covariances.length != weights.length) {
      throw new BadInputException(
          "There are %d weights, %d means and %d covariances; give one of each for every cluster.",
          weights.length, means.length, covariances.length);
    }
    int dimension = means[0].size();
    new Limits.Size(weights.length, true).check(dimension);
    double total = Arrays.stream(weights).sum();
    List<UserCluster> clusters = new ArrayList<>();
    for (int j = 0; j < weights.length; j++) {
      Matrix matrix = covariances[j];
      if (dimension == 0
          || means[j].size() != dimension
          || matrix.numRows() != dimension
          || matrix.numCols() != dimension) {
        throw new BadInputException(
            "The mean and covariance of cluster %d must both have the first mean's size, %d, above"
                + " 0.",
            j, dimension);
      }
      Symmetric lower = Symmetric.of(dimension, matrix::apply);
      Symmetric skew = Symmetric.of(dimension, (r, c) -> matrix.apply(r, c) - matrix.apply(c, r));
      if (skew.frobeniusNorm() > 1e-6 * lower.frobeniusNorm()) {
        throw new BadInputException("The covariance of cluster %d is not symmetric.", j);
      }
      clusters.add(
          new UserCluster(
              weights[j] / (total > 0 ? total : 1), Point.of(means[j].toArray()), lower));
    }
    List<Integer> all = Subspace.whole(dimension).independent();
    Mixture mixture =
        ModelValues.mixture(clusters, all, Family.named(family, dimension, freedom)).largestFirst();
    clusters.sort(Comparator.comparingDouble(UserCluster::weight).reversed());
    return new ModelValues(
        "given",
        clusters,
        all,
        Clustering.of(mixture),
        List.of(),
        Warps.none(dimension),
        null,
        null,
        Categories.NONE,
        null,
        null,
        Treatment.PLAIN);
  }
}
