package robustmix.core.category;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * Columns that say the same thing share one say, or their levels would be the best clusters that
 * there are.
 */
final class Redundancy {
  private Redundancy() {}

  /**
   * For each column, one over the number of those that repeat it, itself included. Another repeats
   * a column by the part of its entropy that it explains. Unless that is strict, only nearly all of
   * it counts, since clusters relate all their columns somewhat.
   */
  static Point powers(States states, List<int[]> codes, Point weights, boolean strict) {
    int[] starts = states.profile().starts();
    List<int[]> rows = codes.stream().map(states::of).toList();
    int columns = starts.length - 1;
    double[] repeats = Point.of(columns, c -> 1).toArray();
    for (int c = 0; c < columns; c++) {
      for (int d = 0; d < c && starts[c + 1] > starts[c]; d++) {
        if (starts[d + 1] == starts[d]) {
          continue;
        }
        double[][] table = new double[starts[c + 1] - starts[c]][starts[d + 1] - starts[d]];
        for (int i = 0; i < rows.size(); i++) {
          int[] row = rows.get(i);
          if (row[c] < starts[columns] && row[d] < starts[columns]) {
            table[row[c] - starts[c]][row[d] - starts[d]] += weights.get(i);
          }
        }
        double one =
            entropy(Stream.of(table).mapToDouble(line -> Arrays.stream(line).sum()).toArray());
        double other =
            entropy(Stream.of(table).map(Point::of).reduce(Point::plus).orElseThrow().toArray());
        double shared =
            one + other - entropy(Stream.of(table).flatMapToDouble(Arrays::stream).toArray());
        repeats[c] += Math.pow(part(shared, one), strict ? 1 : 4);
        repeats[d] += Math.pow(part(shared, other), strict ? 1 : 4);
      }
    }
    Point powers = Point.of(repeats).map(count -> 1 / count);
    double says = powers.sum() - (columns - states.columns());
    // One say makes no clusters, so where there is nothing else they count as two.
    return strict ? powers : powers.map(power -> Math.min(1, power * Math.max(1, 2 / says)));
  }

  private static double part(double shared, double entropy) {
    return entropy > Quantiles.ROUNDING ? Math.max(0, shared) / entropy : 0;
  }

  private static double entropy(double[] counts) {
    double total = Arrays.stream(counts).sum();
    return Arrays.stream(counts)
        .filter(count -> count > 0)
        .map(count -> count / total * Math.log(total / count))
        .sum();
  }
}
