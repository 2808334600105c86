package robustmix.core.category;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;

/**
 * Which of a table's features are categorical, and how a row comes apart into its numbers and its
 * codes.
 */
public final class Categories implements Serializable {
  private static final long serialVersionUID = 1;

  public static final Categories NONE = new Categories(0, List.of());

  /** So that the codes of all levels fit in two bytes. */
  public static final int MOST = 512;

  /** Of all categorical columns together, so that those of the binned ones fit too. */
  private static final int MOST_LEVELS = 101 * MOST;

  /**
   * The one number of a table that has none. A constant column's least variance is 1e-13 of its
   * square, and so its density is 1.
   */
  public static final double NEUTRAL = Math.sqrt(1e13 / (2 * Math.PI));

  private final int width;
  private final List<Category> columns;
  private final int[] numeric;
  private final int[] starts;

  /** The columns are among so many features, and in their order. */
  public Categories(int width, List<Category> columns) {
    this.width = width;
    this.columns = List.copyOf(columns);
    this.numeric =
        IntStream.range(0, width)
            .filter(f -> columns.stream().noneMatch(each -> each.position() == f))
            .toArray();
    this.starts = new int[columns.size() + 1];
    for (int c = 0; c < columns.size(); c++) {
      starts[c + 1] = starts[c] + columns.get(c).levels().size() + 1;
    }
  }

  /** The most levels that each of so many columns may have. */
  public static int room(int columns) {
    return Math.min(LevelSurvey.LEVELS, MOST_LEVELS / columns - 1);
  }

  public boolean isEmpty() {
    return columns.isEmpty();
  }

  /** Whether there are no numeric features, so that a constant stands in for them. */
  public boolean areAll() {
    return !isEmpty() && numeric.length == 0;
  }

  /** Refuses a table of which nothing is left. */
  public void requireUse() {
    if (areAll() && columns.stream().allMatch(column -> column.levels().isEmpty())) {
      throw new BadInputException(
          "Every feature is a category whose values hardly repeat, such as \"%s\". If they are"
              + " numbers held as text, cast them.",
          columns.get(0).name());
    }
  }

  public List<Category> columns() {
    return columns;
  }

  /** The number of all features, beside a mixture of so many. */
  public int width(int dimension) {
    return isEmpty() ? dimension : width;
  }

  public Optional<Category> at(int position) {
    return columns.stream().filter(each -> each.position() == position).findAny();
  }

  /** Among all features, of the numeric one at an index; 0 for the constant that stands in. */
  public int position(int index) {
    return numeric.length == 0 ? index : numeric[index];
  }

  /** The other way. */
  public int index(int position) {
    return isEmpty() ? position : Arrays.binarySearch(numeric, position);
  }

  /** Where a column's levels start among all. */
  public int start(int column) {
    return starts[column];
  }

  public int[] starts() {
    return starts.clone();
  }

  public Codes blankCodes() {
    return new Codes(starts, null);
  }

  /** The row itself if it has nothing else. */
  public double[] numbers(double[] row) {
    if (numeric.length == 0) {
      return isEmpty() ? row : new double[] {NEUTRAL};
    }
    double[] numbers = new double[numeric.length];
    Arrays.setAll(numbers, f -> row[numeric[f]]);
    return numbers;
  }

  /** As {@link Codes} has them. */
  public int[] codes(double[] row) {
    int[] codes = new int[columns.size()];
    for (int c = 0; c < codes.length; c++) {
      Category column = columns.get(c);
      double cell = row[column.position()];
      codes[c] = Double.isNaN(cell) ? starts[codes.length] : starts[c] + column.indexOf(cell);
    }
    return codes;
  }

  /** A value for each feature, from those of the numeric ones and of each categorical column. */
  public Point merged(Point numbers, IntToDoubleFunction ofColumn) {
    if (isEmpty()) {
      return numbers;
    }
    double[] all = new double[width];
    IntStream.range(0, numeric.length).forEach(f -> all[numeric[f]] = numbers.get(f));
    IntStream.range(0, columns.size())
        .forEach(c -> all[columns.get(c).position()] = ofColumn.applyAsDouble(c));
    return Point.of(all);
  }

  /**
   * For each level, where the same one is among those of an earlier table, or -1. The function
   * gives a feature's position in that table.
   */
  public int[] places(Categories earlier, IntUnaryOperator position) {
    return columns.stream()
        .flatMapToInt(
            own -> {
              Category other = earlier.at(position.applyAsInt(own.position())).orElseThrow();
              int start = earlier.starts[earlier.columns.indexOf(other)];
              return IntStream.concat(
                  own.placesIn(other).map(l -> l < 0 ? -1 : start + l), IntStream.of(-1));
            })
        .toArray();
  }

  /** A column's part of a value for each level, without the pooled one. */
  public Point named(int column, Point values) {
    return Point.of(starts[column + 1] - starts[column] - 1, l -> values.get(starts[column] + l));
  }

  /**
   * A value for each level, from those of the categories that it was extended from; 0 for the new
   * ones. Any values after those stay after them.
   */
  public Point carried(Categories earlier, Point values) {
    int own = starts[columns.size()];
    int further = values.size() - earlier.starts[columns.size()];
    double[] all = new double[own + further];
    System.arraycopy(values.toArray(), values.size() - further, all, own, further);
    for (int c = 0; c < columns.size(); c++) {
      Point named = earlier.named(c, values);
      System.arraycopy(named.toArray(), 0, all, starts[c], named.size());
      all[starts[c + 1] - 1] = values.get(earlier.starts[c + 1] - 1);
    }
    return Point.of(all);
  }
}
