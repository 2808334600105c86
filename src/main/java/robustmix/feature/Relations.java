package robustmix.feature;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.math.Point;
import robustmix.math.Triangular;

/**
 * What the columns that a model leaves out of its distances were in training: constant, or exact
 * linear functions of the others. The clusters' singular covariances hold all that is needed.
 */
public final class Relations implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * A row breaks a relation if it misses by this share of its terms: ten times what training
   * allows.
   */
  private static final double MISS = 1e-4;

  private final int[] independent;
  private final List<Subspace.Relation> relations = new ArrayList<>();
  private final Point spreads;

  public Relations(List<UserCluster> clusters, List<Integer> independentFeatures) {
    independent = independentFeatures.stream().mapToInt(f -> f).toArray();
    UserCluster first = clusters.get(0);
    int dimension = first.mean().size();
    spreads =
        Point.of(
            dimension,
            f ->
                Math.sqrt(
                    clusters.stream()
                        .mapToDouble(
                            each ->
                                each.weight()
                                    * (each.covariance().get(f, f)
                                        + Math.pow(each.mean().get(f) - first.mean().get(f), 2)))
                        .sum()));
    if (independent.length == dimension) {
      return;
    }
    Triangular factor = Triangular.cholesky(first.covariance().select(independent)).orElseThrow();
    for (int f :
        IntStream.range(0, dimension)
            .filter(each -> !independentFeatures.contains(each))
            .toArray()) {
      Point slopes =
          factor.solveTransposed(
              factor.solve(
                  Point.of(independent.length, i -> first.covariance().get(independent[i], f))));
      relations.add(
          new Subspace.Relation(f, first.mean().get(f), first.mean().select(independent), slopes));
    }
  }

  public List<Subspace.Relation> all() {
    return relations;
  }

  public boolean breaks(Subspace.Relation relation, double[] row) {
    double miss = row[relation.feature()] - relation.value();
    double size = spreads.get(relation.feature());
    for (int i = 0; i < independent.length; i++) {
      double term = relation.slopes().get(i) * (row[independent[i]] - relation.origin().get(i));
      miss -= term;
      size += Math.abs(term);
    }
    return Math.abs(miss) > MISS * size;
  }

  public boolean breaksAny(double[] row) {
    return relations.stream().anyMatch(relation -> breaks(relation, row));
  }
}
