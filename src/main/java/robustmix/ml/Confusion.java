package robustmix.ml;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import robustmix.core.math.Assignment;
import robustmix.core.math.RandIndex;
import robustmix.error.BadInputException;

/**
 * The weight of rows by true label, predicted cluster and outlier flag, and the metrics that
 * follow.
 *
 * @param outlierLabel the label of true outliers
 */
record Confusion(List<Cell> cells, double outlierLabel) {

  record Cell(double label, int cluster, boolean flagged, double weight) {}

  /** The share of the regular rows that are flagged or in the wrong cluster. */
  double misclassification() {
    return 1 - matched() / required(this::isRegular, "regular rows");
  }

  /** The same over all rows, with the outliers as one more class. */
  double misclassificationWithOutliers() {
    return 1
        - (matched() + weight(cell -> !isRegular(cell) && cell.flagged))
            / required(cell -> true, "rows");
  }

  double sensitivity() {
    return weight(cell -> !isRegular(cell) && cell.flagged)
        / required(cell -> !isRegular(cell), "true outliers");
  }

  double specificity() {
    return weight(cell -> isRegular(cell) && !cell.flagged)
        / required(this::isRegular, "regular rows");
  }

  /** Of the regular rows, flagged or not. */
  double adjustedRand() {
    required(this::isRegular, "regular rows");
    return RandIndex.adjusted(table(this::isRegular));
  }

  /**
   * The regular rows that are unflagged and rightly placed, under the best matching of clusters.
   */
  private double matched() {
    double[][] table = table(cell -> isRegular(cell) && !cell.flagged);
    int[] partner = Assignment.maximise(table);
    return IntStream.range(0, table.length)
        .filter(i -> partner[i] >= 0)
        .mapToDouble(i -> table[i][partner[i]])
        .sum();
  }

  private double[][] table(Predicate<Cell> counted) {
    Map<Double, Integer> labels = new HashMap<>();
    Map<Integer, Integer> clusters = new HashMap<>();
    double[][] table =
        new double[(int) cells.stream().map(Cell::label).distinct().count()]
            [(int) cells.stream().map(Cell::cluster).distinct().count()];
    for (Cell cell : cells) {
      int row = labels.computeIfAbsent(cell.label, label -> labels.size());
      int column = clusters.computeIfAbsent(cell.cluster, cluster -> clusters.size());
      table[row][column] += counted.test(cell) ? cell.weight : 0;
    }
    return table;
  }

  private boolean isRegular(Cell cell) {
    return cell.label != outlierLabel;
  }

  private double weight(Predicate<Cell> counted) {
    return cells.stream().filter(counted).mapToDouble(Cell::weight).sum();
  }

  private double required(Predicate<Cell> counted, String what) {
    double weight = weight(counted);
    if (!(weight > 0)) {
      throw new BadInputException(
          "The metric is undefined: there are no %s (outlierLabel is %s).", what, outlierLabel);
    }
    return weight;
  }
}
