package robustmix.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import robustmix.model.feature.MissingValues;

/**
 * What is done to a row's numbers so that they are as a model knows them.
 *
 * @param order for each of the model's features, its place in the row; empty if that is the same
 * @param relabelled by position, the features whose labels have other numbers than in the fit
 * @param named the features whose numbers only stand for text, and so are never missing values
 */
record Recoding(
    List<Integer> order,
    Map<Integer, LevelReader> relabelled,
    MissingValues missing,
    Set<Integer> named)
    implements Serializable {
  static final Recoding NONE = new Recoding(List.of(), Map.of(), MissingValues.NONE, Set.of());

  /** A row of the wrong length is refused elsewhere. */
  void apply(double[] row) {
    if (order.size() == row.length) {
      double[] given = row.clone();
      Arrays.setAll(row, f -> given[order.get(f)]);
    }
    mask(row);
    if (!relabelled.isEmpty()) {
      relabelled.forEach(
          (f, reader) -> {
            if (f < row.length) {
              row[f] = reader.ofNumber(row[f]);
            }
          });
    }
  }

  void mask(double[] row) {
    for (int f = 0; f < row.length && !missing.isEmpty(); f++) {
      if (Double.isNaN(missing.masked(row[f])) && !named.contains(f)) {
        row[f] = Double.NaN;
      }
    }
  }
}
