package robustmix.method.trimming;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import robustmix.core.math.Point;

/** The likeliest values whose greatest is at most a ratio c times their least. */
final class EigenvalueClip {
  private EigenvalueClip() {}

  /**
   * Clips every value λ to [m, c m], with the m that minimises Σ n (log λ* + λ / λ*). That sum's
   * slope has the sign of Σ n ((m − λ)₊ − (λ / c − m)₊), which rises with m and is linear between
   * consecutive points of {λ, λ / c}: bisection finds the interval, and the root is exact.
   *
   * @param counts the number of rows n behind each cluster's values
   */
  static List<Point> apply(List<Point> values, Point counts, double ratio) {
    double[] knots =
        values.stream()
            .flatMapToDouble(each -> Arrays.stream(each.toArray()))
            .flatMap(value -> DoubleStream.of(Math.max(0, value), Math.max(0, value) / ratio))
            .sorted()
            .toArray();
    int low = 0;
    int high = knots.length - 1;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (slope(values, counts, ratio, knots[middle]) < 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double below = slope(values, counts, ratio, knots[low]);
    double above = slope(values, counts, ratio, knots[high]);
    double least =
        below < 0
            ? knots[low] + (knots[high] - knots[low]) * (below / (below - above))
            : knots[low];
    return values.stream()
        .map(each -> each.map(value -> Math.max(least, Math.min(ratio * least, value))))
        .toList();
  }

  private static double slope(List<Point> values, Point counts, double ratio, double least) {
    double sum = 0;
    for (int j = 0; j < values.size(); j++) {
      for (int l = 0; l < values.get(j).size(); l++) {
        double value = Math.max(0, values.get(j).get(l));
        sum += counts.get(j) * (Math.max(0, least - value) - Math.max(0, value / ratio - least));
      }
    }
    return sum;
  }
}
