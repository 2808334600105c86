package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/**
 * The flat that the rows span: the independent features, and the others as functions of them.
 * Mixtures are fitted to the independent features alone.
 *
 * @param independent positions among all features, ascending
 */
public record Subspace(List<Integer> independent, List<Relation> relations)
    implements Serializable {

  /**
   * {@code x[feature] = value + slopes · (x[independent] − origin)}.
   *
   * @param slopes all zero for a constant feature
   */
  public record Relation(int feature, double value, Point origin, Point slopes)
      implements Serializable {
    public boolean isConstant() {
      return slopes.norm() == 0;
    }
  }

  public static Subspace whole(int dimension) {
    return new Subspace(IntStream.range(0, dimension).boxed().toList(), List.of());
  }

  /** The number of all features. */
  public int dimension() {
    return independent.size() + relations.size();
  }

  public int[] indices() {
    return independent.stream().mapToInt(i -> i).toArray();
  }

  /** A point in all features. */
  public Point lift(Point point) {
    double[] all = widened(point).toArray();
    for (Relation relation : relations) {
      all[relation.feature] = relation.value + relation.slopes.dot(point.minus(relation.origin));
    }
    return Point.of(all);
  }

  /** A covariance in all features: singular, if any are dependent. */
  public Dispersion lift(Dispersion covariance) {
    if (relations.isEmpty()) {
      return covariance;
    }
    if (covariance instanceof Factored factored
        && relations.stream().allMatch(Relation::isConstant)) {
      return new Factored(
          widened(factored.own()),
          Basis.of(dimension(), factored.rank(), c -> widened(factored.loadings().get(c))));
    }
    Point[] slopes = new Point[dimension()];
    for (int i = 0; i < independent.size(); i++) {
      int own = i;
      slopes[independent.get(i)] = Point.of(independent.size(), f -> f == own ? 1 : 0);
    }
    relations.forEach(relation -> slopes[relation.feature] = relation.slopes);
    List<Point> images = Arrays.stream(slopes).map(covariance::times).toList();
    return Symmetric.of(dimension(), (row, column) -> slopes[row].dot(images.get(column)));
  }

  /** In all features, with 0 for the dependent ones. */
  public Point widened(Point point) {
    double[] all = new double[dimension()];
    for (int i = 0; i < independent.size(); i++) {
      all[independent.get(i)] = point.get(i);
    }
    return Point.of(all);
  }
}
