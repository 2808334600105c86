package robustmix.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.model.feature.Dates;
import robustmix.model.feature.MissingValues;

/** Reads rows by the names of their fields, with levels as a table has them. */
public final class NamedRow {
  private final Scoring model;
  private final MissingValues missing;
  private final BiPredicate<String, String> same;
  private final boolean[] dates;
  private final List<Optional<Category>> categories;

  /** Where no field has a feature's very name, the one that is the same by this test stands in. */
  public NamedRow(Scoring model, BiPredicate<String, String> same) {
    ModelValues values = model.values();
    this.model = model;
    this.missing = model.missingValues();
    this.same = same;
    this.dates = new boolean[values.width()];
    IntStream.range(0, dates.length).forEach(f -> dates[f] = values.treatment().dates().has(f));
    this.categories = IntStream.range(0, dates.length).mapToObj(values.categories()::at).toList();
  }

  /** The model's vector of features. A null is a missing cell, and other fields are passed over. */
  public double[] read(Map<String, ?> row) {
    List<String> columns = model.columns();
    List<?> vector = columns.isEmpty() ? vector(field(row, model.vector())) : List.of();
    double[] features = new double[dates.length];
    for (int f = 0; f < features.length; f++) {
      Object cell = columns.isEmpty() ? vector.get(f) : field(row, columns.get(f));
      features[f] = cell == null ? Double.NaN : number(f, cell);
    }
    return features;
  }

  private List<?> vector(@Nullable Object cell) {
    Object boxed = cell instanceof double[] array ? Arrays.stream(array).boxed().toList() : cell;
    if (boxed instanceof List<?> list && list.size() == dates.length) {
      return list;
    }
    throw new BadInputException(
        "Field \"%s\" must be a double[] or a List of the model's %d features, which have no"
            + " names.",
        model.vector(), dates.length);
  }

  private @Nullable Object field(Map<String, ?> row, String name) {
    Object cell = row.get(name);
    if (cell != null || row.containsKey(name)) {
      return cell;
    }
    List<String> keys = row.keySet().stream().filter(key -> same.test(key, name)).toList();
    if (keys.size() != 1) {
      throw new BadInputException(
          "The row has no field \"%s\". It has %s. For a missing cell, give null.",
          name, row.isEmpty() ? "none" : Words.list(row.keySet().stream().sorted().toList()));
    }
    return row.get(keys.get(0));
  }

  private double number(int feature, Object given) {
    double days = dates[feature] ? Dates.numberOf(given) : Double.NaN;
    Object cell = Double.isNaN(days) ? given : (Object) days;
    if (cell instanceof Number number && Double.isNaN(missing.masked(number.doubleValue()))) {
      return Double.NaN;
    }
    boolean numeric = cell instanceof Number || cell instanceof Boolean;
    Optional<Category> category = categories.get(feature);
    if (category.isPresent()) {
      return category.get().codeOf(numeric ? cell : cell.toString());
    }
    if (!numeric) {
      throw new BadInputException(
          "Field \"%s\" must be %s, but is \"%s\".",
          model.name(feature), dates[feature] ? "a date" : "a number", cell);
    }
    return Cells.numberOf(cell);
  }
}
