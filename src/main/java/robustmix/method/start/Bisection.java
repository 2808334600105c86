package robustmix.method.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Cancellation;

/**
 * Centres for k-means, by halving cells across their longest axis (Su and Dy, 2007). Nothing is
 * drawn, so neither a seed nor the order of the rows or columns has a say.
 */
final class Bisection {
  /** Of the power method. Where no axis stands out after so many, any will do. */
  private static final int STEPS = 8;

  private final double[][] rows;
  private final double[] weights;

  /** Some rows, their two halves, and the sum of squares between those. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Cell(Point mean, int[] low, int[] high, double gain) {}

  private Bisection(LocalRows rows, double[] weights) {
    this.rows = IntStream.range(0, rows.length()).mapToObj(rows::row).toArray(double[][]::new);
    this.weights = weights;
  }

  /** At most so many, among the rows of positive weight. */
  static List<Point> centres(LocalRows rows, double[] weights, int count) {
    Bisection bisection = new Bisection(rows, weights);
    PriorityQueue<Cell> cells = new PriorityQueue<>(Comparator.comparingDouble(cell -> -cell.gain));
    cells.add(
        bisection.cell(IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray()));
    while (cells.size() < count && cells.element().gain > 0) {
      Cell best = cells.remove();
      cells.addAll(List.of(bisection.cell(best.low), bisection.cell(best.high)));
    }
    return cells.stream().map(Cell::mean).toList();
  }

  private Cell cell(int[] members) {
    Cancellation.check();
    double weight = weight(members);
    Point mean = sum(members, Point.zero(rows[0].length), i -> weights[members[i]] / weight);
    double[] from = mean.toArray();
    double[] lengths =
        Arrays.stream(members).mapToDouble(i -> Point.of(rows[i]).minus(mean).norm()).toArray();
    Point axis = Point.of(rows[members[Quantiles.argMax(lengths)]]).minus(mean);
    double[] along = along(members, from, axis);
    for (int step = 0; step < STEPS; step++) {
      double[] last = along;
      along = along(members, from, sum(members, mean, i -> weights[members[i]] * last[i]));
    }
    return halved(members, mean, along);
  }

  /** At the place along the axis that leaves the least sum of squares. */
  private Cell halved(int[] members, Point mean, double[] along) {
    int[] order = Quantiles.order(along);
    int[] sorted = Arrays.stream(order).map(i -> members[i]).toArray();
    double total = weight(members);
    double weight = 0;
    double moment = 0;
    double gain = 0;
    int cut = 0;
    for (int i = 1; i < order.length; i++) {
      weight += weights[sorted[i - 1]];
      moment += weights[sorted[i - 1]] * along[order[i - 1]];
      double between = moment * moment * total / (weight * (total - weight));
      if (along[order[i]] > along[order[i - 1]] && weight < total && between > gain) {
        gain = between;
        cut = i;
      }
    }
    return new Cell(
        mean, Arrays.copyOf(sorted, cut), Arrays.copyOfRange(sorted, cut, sorted.length), gain);
  }

  private double weight(int[] members) {
    return Arrays.stream(members).mapToDouble(i -> weights[i]).sum();
  }

  /** Of the members' offsets from an origin, each times its factor. */
  private Point sum(int[] members, Point origin, IntToDoubleFunction factors) {
    double[] from = origin.toArray();
    double[] sum = new double[from.length];
    for (int i = 0; i < members.length; i++) {
      double factor = factors.applyAsDouble(i);
      double[] row = rows[members[i]];
      for (int f = 0; f < sum.length; f++) {
        sum[f] += factor * (row[f] - from[f]);
      }
    }
    return Point.of(sum);
  }

  private double[] along(int[] members, double[] from, Point axis) {
    double largest = axis.map(Math::abs).max(); // The squares of gross values would overflow.
    Point tamed = axis.map(value -> largest > 0 ? value / largest : 0);
    double[] unit = tamed.times(1 / Math.max(1, tamed.norm())).toArray();
    double[] along = new double[members.length];
    for (int i = 0; i < along.length; i++) {
      double[] row = rows[members[i]];
      double sum = 0;
      for (int f = 0; f < unit.length; f++) {
        sum += unit[f] * (row[f] - from[f]);
      }
      along[i] = sum;
    }
    return along;
  }
}
