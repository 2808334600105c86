package robustmix.core.rows;

import robustmix.core.math.Point;
import robustmix.core.math.Sketch;

/** {@link Moments} whose products are known only as a {@link Sketch}. */
public record SketchedMoments(Point centre, double weight, Point sum, Sketch products)
    implements Statistics {
  @Override
  public Point mean() {
    return weight > 0 ? centre.plus(sum.map(value -> value / weight)) : centre;
  }

  @Override
  public Point squares() {
    return products.diagonal();
  }

  @Override
  public Sketch covariance() {
    return weight > 0
        ? products.times(1 / weight).plusOuter(-1, sum.map(value -> value / weight))
        : products.times(0);
  }

  @Override
  public Statistics merged(Statistics other) {
    SketchedMoments more = (SketchedMoments) other;
    return new SketchedMoments(
        centre, weight + more.weight, sum.plus(more.sum), products.plus(more.products));
  }
}
