package robustmix.method.start;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Triangular;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Cancellation;

/**
 * Centres for k-means, by halving cells across their longest axis (Su and Dy, 2007). Nothing is
 * drawn, so neither a seed nor the order of the rows or columns has a say. It keeps its cells, so
 * more centres cost only the further cuts.
 */
final class Bisection {
  /** Of the power method. Where no axis stands out after so many, any will do. */
  private static final int STEPS = 8;

  private final double[][] columns;
  private final double[] weights;
  private final Cell whole;

  /** Some rows, their two halves, and the sum of squares between those. */
  private final class Cell {
    final Point mean;
    double gain;
    private final int[] sorted;
    private int cut;
    private @Nullable List<Cell> halves;

    Cell(int[] members) {
      Cancellation.check();
      double[] own = picked(weights, members);
      double total = Arrays.stream(own).sum();
      double[][] offsets = new double[columns.length][];
      double[] centre = new double[columns.length];
      double[] squares = new double[members.length];
      for (int f = 0; f < offsets.length; f++) {
        double[] column = picked(columns[f], members);
        centre[f] = dot(column, own) / total;
        for (int i = 0; i < column.length; i++) {
          column[i] -= centre[f];
          squares[i] += column[i] * column[i];
        }
        offsets[f] = column;
      }
      mean = Point.of(centre);
      double[] along = alongLongestAxis(offsets, own, Quantiles.argMax(squares));
      int[] order = Quantiles.order(along);
      sorted = new int[order.length];
      Arrays.setAll(sorted, i -> members[order[i]]);
      halve(picked(along, order), picked(own, order), total);
    }

    /** At the place along the axis that leaves the least sum of squares. */
    private void halve(double[] along, double[] own, double total) {
      double weight = 0;
      double moment = 0;
      for (int i = 1; i < along.length; i++) {
        weight += own[i - 1];
        moment += own[i - 1] * along[i - 1];
        double between = moment * moment * total / (weight * (total - weight));
        if (along[i] > along[i - 1] && weight < total && between > gain) {
          gain = between;
          cut = i;
        }
      }
    }

    List<Cell> halves() {
      if (halves == null) {
        halves =
            List.of(
                new Cell(Arrays.copyOf(sorted, cut)),
                new Cell(Arrays.copyOfRange(sorted, cut, sorted.length)));
      }
      return halves;
    }
  }

  /** Of the rows of positive weight. */
  Bisection(LocalRows rows, double[] weights) {
    this.columns =
        IntStream.range(0, rows.dimension()).mapToObj(rows::column).toArray(double[][]::new);
    this.weights = weights;
    this.whole = new Cell(IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray());
  }

  /** At most so many. */
  synchronized List<Point> centres(int count) {
    PriorityQueue<Cell> cells = new PriorityQueue<>(Comparator.comparingDouble(cell -> -cell.gain));
    cells.add(whole);
    while (cells.size() < count && cells.element().gain > 0) {
      cells.addAll(cells.remove().halves());
    }
    return cells.stream().map(cell -> cell.mean).toList();
  }

  /** Each row's place on it, by the power method from the furthest row. */
  private static double[] alongLongestAxis(double[][] offsets, double[] weights, int furthest) {
    double[] axis = new double[offsets.length];
    Arrays.setAll(axis, f -> offsets[f][furthest]);
    double[] along = new double[weights.length];
    project(offsets, axis, along);
    for (int step = 0; step < STEPS; step++) {
      for (int i = 0; i < along.length; i++) {
        along[i] *= weights[i];
      }
      for (int f = 0; f < axis.length; f++) {
        axis[f] = dot(offsets[f], along);
      }
      project(offsets, axis, along);
    }
    return along;
  }

  private static void project(double[][] offsets, double[] axis, double[] along) {
    double largest = Double.MIN_NORMAL; // The squares of gross values would overflow.
    for (double value : axis) {
      largest = Math.max(largest, Math.abs(value));
    }
    double squares = 0;
    for (double value : axis) {
      squares += (value / largest) * (value / largest);
    }
    Arrays.fill(along, 0);
    for (int f = 0; f < axis.length; f++) {
      double factor = axis[f] / largest / Math.max(1, Math.sqrt(squares));
      double[] column = offsets[f];
      for (int i = 0; i < along.length; i++) {
        along[i] += factor * column[i];
      }
    }
  }

  private static double[] picked(double[] values, int[] places) {
    double[] picked = new double[places.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = values[places[i]];
    }
    return picked;
  }

  private static double dot(double[] one, double[] other) {
    return Triangular.dot(one, 0, other, 0, one.length);
  }
}
