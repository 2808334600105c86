package robustmix.core.rows;

import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/**
 * Weighted sums of y = x − centre and of y yᵀ. The centre is the current estimate of the mean: raw
 * second moments would lose every digit to a large offset.
 */
public record Moments(Point centre, double weight, Point sum, Symmetric products)
    implements Statistics {
  @Override
  public Statistics merged(Statistics other) {
    return plus((Moments) other);
  }

  @Override
  public Point squares() {
    return products.diagonal();
  }

  /** The other moments must be around the same centre. */
  public Moments plus(Moments other) {
    return new Moments(
        centre, weight + other.weight, sum.plus(other.sum), products.plus(other.products));
  }

  @Override
  public Point mean() {
    return weight > 0 ? centre.plus(sum.map(value -> value / weight)) : centre;
  }

  @Override
  public Symmetric covariance() {
    return weight > 0
        ? products.times(1 / weight).plusOuter(-1, sum.map(value -> value / weight))
        : products.times(0);
  }

  /** Merges two lists position by position. */
  public static <T> List<T> zip(List<T> left, List<T> right, BinaryOperator<T> merge) {
    return IntStream.range(0, left.size())
        .mapToObj(j -> merge.apply(left.get(j), right.get(j)))
        .toList();
  }
}
