package robustmix.method;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Diagonal;
import robustmix.model.shape.Shape;

/**
 * Mixtures of one kind as vectors, in units in which each entry is about as well determined as any
 * other.
 */
final class Coordinates {
  /**
   * A component below this weight counts for less. A dying one, as the noise often is, drifts for
   * ever and moves no other.
   */
  private static final double SLIGHT = 0.05;

  private final Mixture reference;
  private final Point scales;

  /** The shapes are full or diagonal. */
  Coordinates(Mixture reference) {
    this.reference = reference;
    this.scales =
        flat(
            reference,
            each -> {
              double weight = Math.max(each.weight(), Quantiles.ROUNDING);
              double root = Math.sqrt(weight) * Math.min(1, weight / SLIGHT);
              Point inverse = each.shape().variances().map(variance -> 1 / Math.sqrt(variance));
              Dispersion products =
                  each.shape() instanceof Diagonal
                      ? Factored.diagonal(inverse.times(inverse).times(root / Math.sqrt(2)))
                      : Symmetric.of(
                          inverse.size(),
                          (f, g) ->
                              root * inverse.get(f) * inverse.get(g) / (f == g ? Math.sqrt(2) : 1));
              return entries(
                  1 / Math.sqrt(Math.max(weight, SLIGHT)), inverse.times(root), products);
            });
  }

  Point of(Mixture mixture) {
    return flat(mixture, each -> entries(each.weight(), each.mean(), each.shape().matrix()))
        .times(scales);
  }

  private static Point flat(Mixture mixture, Function<Component, DoubleStream> entries) {
    return Point.of(mixture.components().stream().flatMapToDouble(entries).toArray());
  }

  private static DoubleStream entries(double weight, Point mean, Dispersion matrix) {
    double[] spread =
        matrix instanceof Symmetric full ? full.lowerTriangle() : matrix.diagonal().toArray();
    return Stream.of(new double[] {weight}, mean.toArray(), spread).flatMapToDouble(Arrays::stream);
  }

  /**
   * The mixture at a point. Empty unless each cluster keeps a fair part of the weight and the
   * variances that it has in a mixture nearby: a cluster is to die by the method's own steps, if at
   * all.
   */
  Optional<Mixture> at(Point point, Mixture near) {
    Point values = point.times(scales.map(scale -> 1 / scale));
    int dimension = reference.dimension();
    List<Component> components = new ArrayList<>();
    int next = 0;
    for (Component own : near.components()) {
      int start = next;
      int spread = start + 1 + dimension;
      boolean diagonal = own.shape() instanceof Diagonal;
      next = spread + (diagonal ? dimension : dimension * (dimension + 1) / 2);
      Optional<? extends Shape> shape =
          Shape.ifDefinite(
              diagonal
                  ? Factored.diagonal(Point.of(dimension, f -> values.get(spread + f)))
                  : Symmetric.of(dimension, (f, g) -> values.get(spread + f * (f + 1) / 2 + g)));
      if (own.isEmpty()) {
        components.add(own);
      } else if (shape.isEmpty()
          || !(values.get(start) > own.weight() / 2)
          || shape.get().precisions().minus(own.shape().precisions().times(2)).max() > 0) {
        return Optional.empty();
      } else {
        components.add(
            new Component(
                values.get(start),
                Point.of(dimension, f -> values.get(start + 1 + f)),
                shape.get(),
                own.levels()));
      }
    }
    return Optional.of(Mixture.of(near.family(), components));
  }
}
