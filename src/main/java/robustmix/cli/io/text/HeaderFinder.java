package robustmix.cli.io.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.text.RecordReader.Cells;
import robustmix.error.BadInputException;

/**
 * Finds the header among a file's first records: the last full row of words above the numbers, but
 * for rows of units.
 */
final class HeaderFinder {
  /** Loggers write units and then how each value was sampled; some add a row of types. */
  private static final int MOST_UNIT_ROWS = 3;

  private final List<Cells> records;
  private final int width;
  private final Dialect dialect;
  private final ReadOptions options;
  private final Numbers numbers;

  /** The records that have the table's width. */
  private final List<Cells> rows;

  /** For each column, the unit that most of its cells carry; empty for none. */
  private final List<String> units;

  /** The columns that hold mostly numbers. */
  private final List<Integer> numeric;

  HeaderFinder(List<Cells> records, int width, Dialect dialect, ReadOptions options) {
    this.records = records;
    this.width = width;
    this.dialect = dialect;
    this.options = options;
    this.numbers =
        Numbers.withMissing(options.missing(), Boolean.TRUE.equals(options.decimalComma()));
    this.rows =
        records.stream()
            .filter(each -> each.values().size() == width && !each.isComment())
            .toList();
    this.units = IntStream.range(0, width).mapToObj(this::commonestUnit).toList();
    this.numeric = IntStream.range(0, width).filter(this::isNumeric).boxed().toList();
  }

  private String commonestUnit(int column) {
    return rows.stream()
        .skip(rows.size() > 1 ? 1 : 0)
        .map(row -> Amount.of(row.values().get(column)))
        .filter(Objects::nonNull)
        .collect(Collectors.groupingBy(Amount::unit, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse("");
  }

  /** "500 nm" above plain numbers is a name. */
  private boolean isNumber(String cell, int column) {
    Amount amount = Amount.of(cell);
    return amount != null && (amount.unit().isEmpty() || !units.get(column).isEmpty());
  }

  private boolean isNumeric(int column) {
    List<String> cells =
        rows.stream()
            .skip(rows.size() > 1 ? 1 : 0)
            .map(row -> row.values().get(column))
            .filter(cell -> !numbers.isMissing(cell))
            .toList();
    return 2 * cells.stream().filter(cell -> isNumber(cell, column)).count()
        >= Math.max(1, cells.size());
  }

  Header find() {
    int first = options.skipLines() != null ? 0 : firstOfTable();
    if (Boolean.FALSE.equals(options.header())) {
      return without(first);
    }
    if (options.skipLines() == null) {
      for (int above = first - 1; above >= 0; above--) {
        if (isHeader(records.get(above))) {
          return withUnits(topOfHeader(above), above);
        }
      }
      List<String> commented = first > 0 ? uncommented(records.get(first - 1)) : List.of();
      if (commented.size() == width
          && width > 1
          && options.header() == null
          && !hasWords(records.get(first))) {
        return with(first - 1, commented); // As NumPy writes it.
      }
    }
    Cells top = records.get(first);
    if (options.header() != null
        || numeric.isEmpty()
        || countsUp(top)
        || (hasWords(top) && !hasNumbers(top))) {
      // Where the user has named the header's line, the words below it can only be units.
      int last = first;
      while (options.skipLines() != null
          && last < first + MOST_UNIT_ROWS
          && last + 2 < records.size()
          && hasWords(records.get(last + 1))
          && !hasNumbers(records.get(last + 1))
          && isHeader(records.get(last + 1))) {
        last++;
      }
      return withUnits(first, last);
    }
    if (hasWords(top)) {
      throw new BadInputException(
          "Line %d of %s has both words and numbers above columns of numbers, so it may be a header"
              + " or a row. Add --header or --no-header.",
          top.line(), dialect.file());
    }
    checkNotOneColumn(first);
    return without(first);
  }

  /** The first record with a number where the table has numbers, whatever its width. */
  private int firstOfTable() {
    IntPredicate isRow =
        i -> {
          Cells each = records.get(i);
          return !each.isComment()
              && (each.values().size() == width
                  ? hasNumbers(each)
                  : each.values().size() > 1 && each.values().stream().allMatch(Numbers::isNumber));
        };
    int first =
        IntStream.range(0, records.size())
            .filter(isRow)
            .findFirst()
            .orElse(rows.isEmpty() ? 0 : records.indexOf(rows.get(0)));
    // A title with a number in it has a row of words, the header, still below it.
    for (int i = first + 1;
        i < Math.min(records.size(), first + 10) && hasWords(records.get(i - 1));
        i++) {
      first = isRow.test(i) && !hasNumbers(records.get(i - 1)) ? i : first;
    }
    return first;
  }

  /** Climbs from the last row of words past those that hold units. */
  private int topOfHeader(int last) {
    int top = last;
    while (last - top < MOST_UNIT_ROWS && hasRival(top) && holdsUnits(top)) {
      top--;
    }
    return top;
  }

  /**
   * Whether the line above is also a full row of words. A title's commas have spaces after them.
   */
  private boolean hasRival(int index) {
    if (index == 0) {
      return false;
    }
    Cells above = records.get(index - 1);
    Predicate<Cells> spaced =
        row -> row.values().stream().skip(1).anyMatch(cell -> cell.startsWith(" "));
    return isHeader(above)
        && !hasNumbers(above)
        && above.lastLine() + 1 == records.get(index).line()
        && (!spaced.test(above) || spaced.test(records.get(index)));
  }

  /**
   * Most of its words are units, or it repeats words or has some units where the row above does
   * not.
   */
  private boolean holdsUnits(int index) {
    List<String> own = words(records.get(index));
    List<String> above = words(records.get(index - 1));
    long named = own.stream().filter(UnitNames::isHeading).count();
    boolean namesAbove = above.size() == numeric.size() && Set.copyOf(above).size() == above.size();
    if (!namesAbove) {
      return named == own.size()
          && above.stream().allMatch(UnitNames::isHeading)
          && !above.isEmpty();
    }
    return 2 * named > own.size()
        || Set.copyOf(own).size() < numeric.size()
        || (named > above.stream().filter(UnitNames::isHeading).count()
            && own.stream()
                .anyMatch(
                    word ->
                        word.length() > 1
                            ? UnitNames.isHeading(word)
                            : !Character.isLetter(word.charAt(0))));
  }

  private List<String> words(Cells row) {
    return numericCells(row).map(String::strip).toList();
  }

  private Header withUnits(int top, int last) {
    Header names = with(top, records.get(top).values());
    boolean doubtful =
        top == last
            && hasRival(top)
            && width > 1
            && Set.copyOf(words(records.get(top - 1))).size() == numeric.size();
    return new Header(
        names.names(),
        top,
        (int) records.get(last).lastLine(),
        last > top ? records.get(last).line() : 0,
        doubtful ? records.get(top - 1).line() : 0);
  }

  /** R leaves the header of its row names out; a spreadsheet pads a title with empty cells. */
  private boolean isHeader(Cells candidate) {
    List<String> cells = candidate.values();
    long filled = cells.stream().filter(cell -> !cell.isBlank()).count();
    boolean fits =
        cells.size() == width
            || (cells.size() == width - 1 && (endsEmpty() || hasRowNames()))
            || (cells.size() == width + 1 && cells.get(width).isBlank());
    boolean padded = filled == 1 && width > 1 && cells.size() == width && !cells.get(0).isBlank();
    return fits
        && !candidate.isComment()
        && !padded
        && !cells.get(0).startsWith("sep=")
        && !cells.stream().allMatch(numbers::isMissing);
  }

  private boolean endsEmpty() {
    return rows.stream().allMatch(row -> row.values().get(width - 1).isBlank());
  }

  /** Row names are distinct, and are words or whole numbers. */
  private boolean hasRowNames() {
    List<String> names = rows.stream().map(row -> row.values().get(0)).toList();
    return names.stream().distinct().count() == names.size()
        && names.stream().allMatch(name -> name.matches("\\d+") || !Numbers.isNumber(name));
  }

  private static List<String> uncommented(Cells comment) {
    List<String> cells = new ArrayList<>(comment.values());
    if (!cells.get(0).startsWith("#")) {
      return List.of();
    }
    cells.set(0, cells.get(0).substring(1));
    cells.removeIf(String::isBlank);
    return cells;
  }

  /** The numeric columns in which a row has a value. */
  private Stream<Integer> filled(Cells row) {
    return numeric.stream()
        .filter(
            column -> column < row.values().size() && !numbers.isMissing(row.values().get(column)));
  }

  private Stream<String> numericCells(Cells row) {
    return filled(row).map(row.values()::get);
  }

  private boolean hasNumbers(Cells row) {
    return filled(row).anyMatch(column -> isNumber(row.values().get(column), column));
  }

  private boolean hasWords(Cells row) {
    return !filled(row).allMatch(column -> isNumber(row.values().get(column), column));
  }

  /**
   * 0, 1, 2 as pandas names columns, or consecutive years, above rows that are not whole numbers.
   */
  private boolean countsUp(Cells row) {
    List<String> cells = numericCells(row).map(String::strip).filter(Numbers::isNumber).toList();
    return cells.size() > 1
        && cells.stream().allMatch(cell -> cell.matches("\\d{1,4}"))
        && (cells.get(0).equals("0") || cells.get(0).length() == 4)
        && IntStream.range(1, cells.size())
            .allMatch(i -> Integer.parseInt(cells.get(i)) == Integer.parseInt(cells.get(0)) + i)
        && (row.values().get(0).isBlank()
            || rows.stream()
                .skip(1)
                .noneMatch(
                    other -> numericCells(other).allMatch(cell -> cell.strip().matches("-?\\d+"))));
  }

  /** "x" above "1,5" is a title above two columns, or a header above one with decimal commas. */
  private void checkNotOneColumn(int first) {
    if (options.delimiter() == null
        && dialect.delimiter() == ','
        && width == 2
        && first > 0
        && rows.stream().allMatch(row -> String.join(",", row.values()).matches("-?\\d+,\\d+"))) {
      throw new BadInputException(
          "%s has either one column with decimal commas or two columns of whole numbers. Add"
              + " --delimiter ';' for one, or --delimiter ',' for two.",
          dialect.file());
    }
  }

  private Header with(int index, List<String> cells) {
    List<String> names = new ArrayList<>(cells);
    if (names.size() == width - 1 && !endsEmpty()) {
      checkNotOneColumn(index + 1);
      names.add(0, "");
    }
    while (names.size() > width && names.get(names.size() - 1).isBlank()) {
      names.remove(names.size() - 1);
    }
    return new Header(names, index, (int) records.get(index).lastLine(), 0, 0);
  }

  private Header without(int first) {
    return new Header(List.of(), first, (int) records.get(first).line() - 1, 0, 0);
  }
}
