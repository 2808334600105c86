package robustmix.spark.values;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.fit.ModelValues;
import robustmix.model.feature.Dates;
import robustmix.model.feature.MissingValues;
import robustmix.spark.Columns;

/** A row by the names of its fields, with levels as a table has them. */
public final class NamedRow {
  private NamedRow() {}

  /**
   * As a model's vector of features. A null is a missing cell, and other fields are passed over.
   *
   * @param columns the model's inputCols; empty for the names that its features had
   */
  public static Vector vector(
      Map<String, ?> row, ModelValues model, List<String> columns, MissingValues missing) {
    List<String> names = columns.isEmpty() ? model.names() : columns;
    if (names.isEmpty()) {
      throw new BadInputException(
          "The model's features have no names. Give the row as a vector, or set inputCols.");
    }
    return Vectors.dense(
        Point.of(
                names.size(),
                f ->
                    number(
                        names.get(f),
                        cell(field(row, names.get(f)), model.treatment().dates().has(f), missing),
                        model.categories().at(f)))
            .toArray());
  }

  private static @Nullable Object field(Map<String, ?> row, String name) {
    List<String> keys =
        row.containsKey(name)
            ? List.of(name)
            : row.keySet().stream().filter(key -> Columns.same(key, name)).toList();
    if (keys.size() != 1) {
      throw new BadInputException(
          "The row has no field \"%s\". It has %s. For a missing cell, give null.",
          name, row.isEmpty() ? "none" : Words.list(row.keySet().stream().sorted().toList()));
    }
    return row.get(keys.get(0));
  }

  /** With a date as its number, and null for a missing value. */
  private static @Nullable Object cell(
      @Nullable Object given, boolean date, MissingValues missing) {
    double days = date && given != null ? Dates.numberOf(given) : Double.NaN;
    Object cell = Double.isNaN(days) ? given : (Object) days;
    return cell instanceof Number number && Double.isNaN(missing.masked(number.doubleValue()))
        ? null
        : cell;
  }

  private static double number(String name, @Nullable Object cell, Optional<Category> category) {
    if (cell == null) {
      return Double.NaN;
    }
    boolean numeric = cell instanceof Number || cell instanceof Boolean;
    if (category.isEmpty() && !numeric) {
      throw new BadInputException("Field \"%s\" must be a number, but is \"%s\".", name, cell);
    }
    return category
        .map(levels -> levels.codeOf(numeric ? cell : cell.toString()))
        .orElseGet(() -> Cells.numberOf(cell));
  }
}
