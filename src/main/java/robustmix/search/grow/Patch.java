package robustmix.search.grow;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.model.shape.Regulariser;

/**
 * Sampled rows that lie together, in two halves. Each half is placed on the other's discriminant,
 * which would find a gap between any few rows of its own.
 */
public record Patch(Half even, Half odd, Point mean) {
  /** A test sees at most so many rows of a half, so that more rows do not make a ripple count. */
  private static final int TESTED = 500;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Half(double[][] rows, double[] weights, Moments moments) {
    Half plus(Half other) {
      return new Half(
          Stream.of(rows, other.rows).flatMap(Stream::of).toArray(double[][]::new),
          Stream.of(weights, other.weights).flatMapToDouble(DoubleStream::of).toArray(),
          moments.plus(other.moments));
    }
  }

  private Patch(Half even, Half odd) {
    this(even, odd, even.moments.plus(odd.moments).mean());
  }

  /** Patches that are to be joined need one origin, anywhere near their rows. */
  public static Patch of(LocalRows rows, Point origin) {
    return new Patch(half(rows, 0, origin), half(rows, 1, origin));
  }

  private static Half half(LocalRows rows, int parity, Point origin) {
    int[] own = IntStream.range(0, rows.length()).filter(i -> i % 2 == parity).toArray();
    return new Half(
        Arrays.stream(own).mapToObj(rows::row).toArray(double[][]::new),
        Arrays.stream(own).mapToDouble(rows::weight).toArray(),
        rows.moments(
            Point.of(rows.length(), i -> i % 2 == parity ? rows.weight(i) : 0).toArray(), origin));
  }

  Patch plus(Patch other) {
    return new Patch(even.plus(other.even), odd.plus(other.odd));
  }

  int size() {
    return even.rows.length + odd.rows.length;
  }

  /** The density on the way from these rows to the others. */
  public Valley towards(Patch other, Regulariser regulariser) {
    if (Math.min(size(), other.size()) < Valley.FEWEST) {
      return Valley.NONE;
    }
    ToDoubleFunction<double[]> byEven = line(even, other.even, other.mean, regulariser);
    ToDoubleFunction<double[]> byOdd = line(odd, other.odd, other.mean, regulariser);
    return Valley.between(side(byOdd, byEven), other.side(byOdd, byEven));
  }

  /** From 0 at this mean to 1 at the other. */
  private ToDoubleFunction<double[]> line(Half from, Half to, Point end, Regulariser regulariser) {
    Symmetric within = from.moments.covariance().plus(to.moments.covariance());
    double doubt = within.size() / (double) (within.size() + from.rows.length + to.rows.length);
    Point direction =
        regulariser
            .bound(within.blend(1 - doubt, Symmetric.diagonal(within.diagonal()), doubt))
            .solve(to.moments.mean().minus(from.moments.mean()));
    double length = direction.dot(end.minus(mean));
    double[] origin = mean.toArray();
    double[] factors = direction.times(length > 0 ? 1 / length : 0).toArray();
    return row -> {
      double sum = 0;
      for (int f = 0; f < row.length; f++) {
        sum += (row[f] - origin[f]) * factors[f];
      }
      return sum;
    };
  }

  private Valley.Side side(ToDoubleFunction<double[]> forEven, ToDoubleFunction<double[]> forOdd) {
    double[] positions =
        new double[Math.min(TESTED, even.rows.length) + Math.min(TESTED, odd.rows.length)];
    double[] weights = new double[positions.length];
    for (int parity = 0, at = 0; parity < 2; parity++) {
      Half half = List.of(even, odd).get(parity);
      int count = Math.min(TESTED, half.rows.length);
      for (int i = 0; i < count; i++, at++) {
        int row = (int) ((long) i * half.rows.length / count);
        positions[at] = (parity == 0 ? forEven : forOdd).applyAsDouble(half.rows[row]);
        weights[at] = half.weights[row] * half.rows.length / count;
      }
    }
    return new Valley.Side(positions, weights);
  }
}
