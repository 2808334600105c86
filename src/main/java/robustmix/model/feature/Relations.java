package robustmix.model.feature;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.shape.Covariance;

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

  /** It may also miss by this share of its values, which is what a float rounds off, twice. */
  private static final double FLOAT = 0x1p-23;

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
    int[] dependent =
        IntStream.range(0, dimension)
            .filter(f -> Arrays.binarySearch(independent, f) < 0)
            .toArray();
    Point origin = first.mean().select(independent);
    Point none = Point.zero(independent.length);
    // A model of compact shapes leaves out only constant columns.
    Optional<Covariance> basis =
        dependent.length > 0 && first.covariance() instanceof Symmetric matrix
            ? Optional.of(Covariance.of(matrix.select(independent)))
            : Optional.empty();
    for (int f : dependent) {
      Point slopes =
          basis
              .map(
                  shape ->
                      shape.solve(
                          Point.of(
                              independent.length, i -> first.covariance().get(independent[i], f))))
              .orElse(none);
      relations.add(new Subspace.Relation(f, first.mean().get(f), origin, slopes));
    }
  }

  public List<Subspace.Relation> all() {
    return relations;
  }

  /** A relation that has a missing cell in it is not broken. */
  public boolean breaks(Subspace.Relation relation, double[] row) {
    double miss = row[relation.feature()] - relation.value();
    double size = spreads.get(relation.feature());
    double values = Math.abs(relation.value());
    for (int i = 0; i < independent.length; i++) {
      double slope = relation.slopes().get(i);
      double term = slope == 0 ? 0 : slope * (row[independent[i]] - relation.origin().get(i));
      miss -= term;
      size += Math.abs(term);
      values += Math.abs(slope * relation.origin().get(i));
    }
    return Math.abs(miss) > MISS * size + FLOAT * values;
  }

  public boolean breaksAny(double[] row) {
    return relations.stream().anyMatch(relation -> breaks(relation, row));
  }

  /** There must be a relation. */
  public Formula breaksAny(RowFormula row) {
    return Formula.joined(relations.stream().map(relation -> breaks(relation, row)).toList()).any();
  }

  private Formula breaks(Subspace.Relation relation, RowFormula row) {
    int[] used =
        IntStream.range(0, independent.length).filter(i -> relation.slopes().get(i) != 0).toArray();
    Point slopes = relation.slopes().select(used);
    Point origin = relation.origin().select(used);
    Formula miss = row.values().select(relation.feature()).plus(-relation.value());
    Formula allowed =
        miss.constant(
            MISS * spreads.get(relation.feature())
                + FLOAT * (Math.abs(relation.value()) + slopes.times(origin).map(Math::abs).sum()));
    int[] features = Arrays.stream(used).map(i -> independent[i]).toArray();
    if (used.length > 0) {
      Formula terms = row.values().select(features).minus(origin).times(slopes);
      miss = miss.minus(terms.sum());
      allowed = terms.abs().sum().times(MISS).plus(allowed);
    }
    int[] all =
        IntStream.concat(IntStream.of(relation.feature()), Arrays.stream(features)).toArray();
    Formula present = row.select(all).present();
    Formula broken = allowed.below(miss.abs());
    return present == null ? broken : present.all().and(broken);
  }
}
