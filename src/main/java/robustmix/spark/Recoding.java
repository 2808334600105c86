package robustmix.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * What is done to a row's numbers so that they are as a model knows them.
 *
 * @param order for each of the model's features, its place in the row; empty if that is the same
 * @param relabelled by position, the features whose labels have other numbers than in the fit
 */
record Recoding(List<Integer> order, Map<Integer, LevelReader> relabelled) implements Serializable {
  static final Recoding NONE = new Recoding(List.of(), Map.of());

  /** A row of the wrong length is refused elsewhere. */
  void apply(double[] row) {
    if (order.size() == row.length) {
      double[] given = row.clone();
      Arrays.setAll(row, f -> given[order.get(f)]);
    }
    if (!relabelled.isEmpty()) {
      relabelled.forEach(
          (f, reader) -> {
            if (f < row.length) {
              row[f] = reader.ofNumber(row[f]);
            }
          });
    }
  }
}
