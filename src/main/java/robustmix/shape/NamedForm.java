package robustmix.shape;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.math.Point;
import robustmix.math.Symmetric;

/** The classical forms, each by maximum likelihood. */
public enum NamedForm implements Form {
  FULL("a shape for each cluster"),
  SHARED("one shared shape"),
  PROPORTIONAL("one shape, in a size for each cluster"),
  DIAGONAL("independent columns"),
  SHARED_DIAGONAL("independent columns, with shared variances"),
  SPHERICAL("round clusters"),
  SHARED_SPHERICAL("round clusters of one size");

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
    if (isShared()) {
      return Collections.nCopies(
          clusters.size(), simplified(pooled(clusters, Point.of(clusters.size(), j -> 1))));
    }
    return clusters.stream()
        .map(own -> simplified(Regulariser.shrink(own.covariance(), own.rows())))
        .toList();
  }

  private boolean isShared() {
    return this == SHARED || this == SHARED_DIAGONAL || this == SHARED_SPHERICAL;
  }

  public boolean isSpherical() {
    return this == SPHERICAL || this == SHARED_SPHERICAL;
  }

  private Symmetric simplified(Symmetric matrix) {
    if (isSpherical()) {
      return Symmetric.identity(matrix.size()).times(matrix.diagonal().sum() / matrix.size());
    }
    return this == DIAGONAL || this == SHARED_DIAGONAL
        ? Symmetric.diagonal(matrix.diagonal())
        : matrix;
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
  public double cost(List<Scatter> clusters, List<Covariance> fitted, Regulariser regulariser) {
    int k = clusters.size();
    double one =
        isSpherical()
            ? 1
            : this == DIAGONAL || this == SHARED_DIAGONAL
                ? fitted.get(0).dimension()
                : fitted.get(0).parameters();
    double parameters = this == PROPORTIONAL ? one + k - 1 : isShared() ? one : k * one;
    return parameters
        * Math.log(Math.max(1, clusters.stream().mapToDouble(Scatter::rows).sum()))
        / 2;
  }

  @Override
  public String inWords(double rows) {
    return words;
  }
}
