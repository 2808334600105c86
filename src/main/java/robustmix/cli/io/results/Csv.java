package robustmix.cli.io.results;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import robustmix.cli.io.text.Amount;
import robustmix.cli.io.text.Numbers;

/** Writes rows as CSV lines that a spreadsheet opens safely. */
public final class Csv {
  private static final Pattern FORMULA = Pattern.compile("(?s)[\\t\\r].*|\\s*[=+\\-@].+");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\r\\n\\t]|^[ #]| $");

  private Csv() {}

  public static String line(Row row) {
    return line(
        IntStream.range(0, row.size()).mapToObj(i -> row.isNullAt(i) ? "" : row.get(i).toString()));
  }

  public static String line(Stream<String> cells) {
    return cells.map(Csv::cell).collect(Collectors.joining(","));
  }

  /** Text that a spreadsheet would run gets an apostrophe in front; a negative number does not. */
  static String cell(String value) {
    if (Numbers.isPlain(value, '.')) {
      return value;
    }
    String safe = FORMULA.matcher(value).matches() && !isHarmless(value) ? "'" + value : value;
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  /**
   * A number, or one with a currency or percent sign; a spreadsheet would look a unit up as a name.
   */
  private static boolean isHarmless(String value) {
    Amount amount = Amount.of(value);
    return amount != null && amount.unit().matches("[\\p{Sc}%]?");
  }
}
