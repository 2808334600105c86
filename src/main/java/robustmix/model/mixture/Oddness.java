package robustmix.model.mixture;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import robustmix.core.category.Categories;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;
import robustmix.model.shape.Shape;

/**
 * How odd a row is: the squared residual of its oddest cell, given its others, plus a term for its
 * distance from the bulk. The first finds one wrong cell, and the second anomalies that have a
 * cluster of their own. The second grows only as a logarithm, so that a far but ordinary group does
 * not drown the first.
 */
final class Oddness {
  /** Near the bulk, its d² counts so many times. With less, far groups are missed on ADBench. */
  private static final double BULK = 3;

  private final Mixture mixture;
  private final Categories categories;

  /** By cluster, and made when a row first needs them. */
  private final Map<Integer, Point> precisions = new ConcurrentHashMap<>();

  private final Map<Integer, Point> rarities = new ConcurrentHashMap<>();

  Oddness(Mixture mixture, Categories categories) {
    this.mixture = mixture;
    this.categories = categories;
  }

  /** From the oddness of each cell, and the d² from the bulk in so many dimensions. */
  static double of(Point cells, double bulk, int dimension) {
    return cells.max() + BULK * dimension * Math.log1p(Math.max(0, bulk) / dimension);
  }

  static Formula of(Formula oddest, Formula bulk, int dimension) {
    return oddest.plus(bulk.times(1.0 / dimension).plus(1).log().times(BULK * dimension));
  }

  /** By how much a cluster's d² would fall without each cell; 0 for a missing one. */
  Point ofEllipse(double[] coordinates, int cluster) {
    Shape shape = mixture.get(cluster).shape();
    Point offset = Point.of(coordinates).minus(mixture.get(cluster).mean());
    if (!Block.hasHoles(coordinates)) {
      return residuals(
          shape.solve(offset), precisions.computeIfAbsent(cluster, j -> shape.precisions()));
    }
    int[] present =
        IntStream.range(0, coordinates.length).filter(f -> !Double.isNaN(coordinates[f])).toArray();
    double[] all = new double[coordinates.length];
    if (present.length > 0) {
      Shape marginal = Shape.ifDefinite(shape.matrix().select(present)).orElseThrow();
      Point own = residuals(marginal.solve(offset.select(present)), marginal.precisions());
      IntStream.range(0, present.length).forEach(i -> all[present[i]] = own.get(i));
    }
    return Point.of(all);
  }

  private static Point residuals(Point solved, Point precisions) {
    return Point.of(solved.size(), f -> solved.get(f) * solved.get(f) / precisions.get(f));
  }

  /**
   * −2 log of the share of a cluster's rows whose level is as rare, which is on the scale of a
   * squared residual; 0 for a missing cell.
   */
  double ofLevel(int code, int cluster) {
    Point own = rarities.computeIfAbsent(cluster, this::rarities);
    return code < own.size() ? own.get(code) : 0;
  }

  private Point rarities(int cluster) {
    Point shares = mixture.get(cluster).levels().smoothed();
    double[] all = new double[categories.start(categories.columns().size())];
    for (int c = 0; c < categories.columns().size(); c++) {
      int start = categories.start(c);
      double[] own =
          Point.of(categories.start(c + 1) - start, l -> shares.get(start + l)).toArray();
      Map<Double, Double> asRare = new HashMap<>();
      double sum = 0;
      for (int l : Quantiles.order(own)) {
        sum += own[l];
        asRare.put(own[l], sum);
      }
      for (int l = 0; l < own.length; l++) {
        all[start + l] = -2 * Math.log(asRare.getOrDefault(own[l], sum) / sum);
      }
    }
    return Point.of(all);
  }
}
