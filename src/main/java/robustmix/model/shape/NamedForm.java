package robustmix.model.shape;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/** The classical forms with correlations, each by maximum likelihood. */
public enum NamedForm implements DenseForm {
  FULL("a shape for each cluster"),
  SHARED("one shared shape"),
  PROPORTIONAL("one shape, in a size for each cluster");

  /** The sizes and the common shape depend on each other, and settle in a few turns. */
  private static final int TURNS = 8;

  private final String words;

  NamedForm(String words) {
    this.words = words;
  }

  @Override
  public List<Symmetric> estimates(List<Scatter> clusters, Regulariser regulariser) {
    if (this == PROPORTIONAL) {
      return proportional(clusters, regulariser);
    }
    if (this == SHARED) {
      return Collections.nCopies(
          clusters.size(), pooled(clusters, Point.of(clusters.size(), j -> 1)));
    }
    return clusters.stream().map(own -> Regulariser.shrink(own.covariance(), own.rows())).toList();
  }

  /** A blend of proportional matrices is not proportional. */
  @Override
  public List<Shape> allowed(List<Shape> shapes, Regulariser regulariser) {
    return this == PROPORTIONAL
        ? next(
            shapes,
            shapes.stream().map(each -> new Scatter(1, each.matrix())).toList(),
            regulariser,
            1)
        : DenseForm.super.allowed(shapes, regulariser);
  }

  private static Symmetric pooled(List<Scatter> clusters, Point sizes) {
    double rows = clusters.stream().mapToDouble(Scatter::rows).sum();
    return IntStream.range(0, clusters.size())
        .mapToObj(
            j -> clusters.get(j).covariance().times(clusters.get(j).rows() / rows / sizes.get(j)))
        .reduce(Symmetric::plus)
        .orElseThrow();
  }

  private static List<Symmetric> proportional(List<Scatter> clusters, Regulariser regulariser) {
    Point sizes = Point.of(clusters.size(), j -> 1);
    Covariance shape = regulariser.bound(pooled(clusters, sizes));
    for (int turn = 0; turn < TURNS; turn++) {
      Covariance common = shape;
      sizes =
          Point.of(
              clusters.size(),
              j ->
                  Math.max(
                      1e-6,
                      common.traceOfRatio(clusters.get(j).covariance()) / common.dimension()));
      shape = regulariser.bound(pooled(clusters, sizes));
    }
    return Arrays.stream(sizes.toArray()).mapToObj(shape.matrix()::times).toList();
  }

  @Override
  public double cost(List<Scatter> clusters, List<Shape> fitted, Regulariser regulariser) {
    int k = clusters.size();
    double one = fitted.get(0).dimension() * (fitted.get(0).dimension() + 1) / 2.0;
    return (this == PROPORTIONAL ? one + k - 1 : this == SHARED ? one : k * one)
        * Scatter.priceOfParameter(clusters);
  }

  @Override
  public String inWords(List<Shape> shapes, double rows) {
    return words;
  }
}
