package robustmix.model.feature;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/** The distinct values of a column, ascending, and each one's share of its cells. */
record Histogram(Point values, Point shares) {
  /** Of the cells that are not missing. */
  static Histogram of(double[] cells, double[] weights) {
    int[] present = IntStream.range(0, cells.length).filter(i -> !Double.isNaN(cells[i])).toArray();
    double[] own = Point.of(cells).select(present).map(cell -> cell + 0.0).toArray();
    double[] values = new double[own.length];
    double[] sums = new double[own.length];
    int count = 0;
    for (int i : Quantiles.order(own)) {
      count += count == 0 || own[i] > values[count - 1] ? 1 : 0;
      values[count - 1] = own[i];
      sums[count - 1] += weights[present[i]];
    }
    double total = Arrays.stream(sums).sum();
    return new Histogram(Point.of(count, i -> values[i]), Point.of(count, i -> sums[i] / total));
  }

  int size() {
    return values.size();
  }

  /** The shares stay those of all cells. */
  Histogram where(DoublePredicate keep) {
    return at(i -> keep.test(values.get(i)));
  }

  Histogram at(IntPredicate keep) {
    int[] kept = IntStream.range(0, size()).filter(keep).toArray();
    return new Histogram(values.select(kept), shares.select(kept));
  }

  double share() {
    return shares.sum();
  }

  double mode() {
    return values.get(Quantiles.argMax(shares.toArray()));
  }

  /** Shares that differ by rounding alone give the same value. */
  double quantile(double level) {
    double left = level * share() * (1 - 1e-9);
    int at = 0;
    while (at < size() - 1 && left > shares.get(at)) {
      left -= shares.get(at++);
    }
    return values.get(at);
  }

  /** The values' distances from one that lies to one side of them all. */
  Histogram from(double origin) {
    boolean above = size() == 0 || values.get(0) > origin;
    int[] order = IntStream.range(0, size()).map(i -> above ? i : size() - 1 - i).toArray();
    return new Histogram(
        values.select(order).map(value -> Math.abs(value - origin)), shares.select(order));
  }

  double mean() {
    double first = values.get(0);
    return first + values.map(value -> value - first).dot(shares) / share();
  }

  double variance() {
    double mean = mean();
    return values.map(value -> (value - mean) * (value - mean)).dot(shares) / share();
  }
}
