package robustmix.export.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import robustmix.error.BadInputException;
import robustmix.export.Input;

/** Where the databases differ. In each, names and text stay what they are, whatever they hold. */
public enum Dialect {
  SPARK,
  DUCKDB,
  POSTGRESQL;

  /** The characters that some dialect reads as more than text, or that a terminal does. */
  private static final Pattern SPECIAL = Pattern.compile("['\\\\$\\p{Cntrl}]");

  /** One part of a table's name, which may be in either kind of quotes. */
  private static final Pattern PART =
      Pattern.compile("\\G(?:`((?:[^`]|``)++)`|\"((?:[^\"]|\"\")++)\"|([^.]++))(?:\\.(?!\\z)|\\z)");

  public static Dialect named(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "spark" -> SPARK;
      case "duckdb" -> DUCKDB;
      case "postgresql", "postgres" -> POSTGRESQL;
      default ->
          throw new BadInputException(
              "The dialect is \"%s\", but must be spark, duckdb or postgresql.", name);
    };
  }

  public static String text(String text) {
    return ("'"
            + SPECIAL
                .matcher(text)
                .replaceAll(match -> "' || chr(" + (int) match.group().charAt(0) + ") || '")
            + "'")
        .replace(" || ''", "");
  }

  /** Of a query. Spark's planner runs out of its default heap at about twice as many. */
  int mostCharacters() {
    return this == SPARK ? 400_000 : 1_000_000;
  }

  String quoted(String name) {
    String quote = this == SPARK ? "`" : "\"";
    return quote + name.replace(quote, quote + quote) + quote;
  }

  /** Spark would take ${...} for a variable, even in a quoted name. */
  private String reference(String quoted) {
    return this == SPARK && quoted.contains("${") ? "IDENTIFIER(" + text(quoted) + ")" : quoted;
  }

  /** A column; or with an element from 0, that of its array. */
  public String cell(String column, int element) {
    return reference(quoted(column)) + (element < 0 ? "" : "[" + (element + firstElement()) + "]");
  }

  int firstElement() {
    return this == SPARK ? 0 : 1;
  }

  /** From a name such as {@code sales.customers}. */
  String table(String name) {
    List<String> parts = new ArrayList<>();
    Matcher part = PART.matcher(name);
    int end = 0;
    while (part.find()) {
      parts.add(
          part.group(1) != null
              ? part.group(1).replace("``", "`")
              : part.group(2) != null ? part.group(2).replace("\"\"", "\"") : part.group(3));
      end = part.end();
    }
    if (parts.isEmpty() || end < name.length()) {
      throw new BadInputException(
          "The table is \"%s\", but must be a name such as customers or sales.customers.", name);
    }
    return reference(parts.stream().map(this::quoted).collect(Collectors.joining(".")));
  }

  String floating(String value) {
    return "CAST(" + value + (this == POSTGRESQL ? " AS DOUBLE PRECISION)" : " AS DOUBLE)");
  }

  String textual(String value) {
    return "CAST(" + value + (this == SPARK ? " AS STRING)" : " AS TEXT)");
  }

  /** A cell as a number, or NaN. */
  String number(Input input) {
    String cell = cell(input.column(), input.element());
    String number =
        input.type() == Input.Type.TIME
            ? floating(seconds(cell)) + " / 86400"
            // PostgreSQL casts a boolean to no fraction.
            : floating(
                input.type() == Input.Type.FLAG && this == POSTGRESQL
                    ? "replace(replace(" + textual(cell) + ", 'true', '1'), 'false', '0')"
                    : cell);
    // It also takes an underflow in any later product for an error, so there no cell is tiny.
    String lift =
        this == POSTGRESQL && input.type() != Input.Type.TIME
            ? " + sign(" + number + ") * 1E-90"
            : "";
    return "coalesce(" + number + lift + ", " + floating("'NaN'") + ")";
  }

  /** Since 1970 began, of a date or a time. One without a zone is in UTC. */
  private String seconds(String cell) {
    return this != SPARK
        ? "extract(EPOCH FROM " + cell + ")"
        : ("CASE typeof(%1$s) WHEN 'timestamp' THEN unix_micros(CAST(%1$s AS TIMESTAMP)) / 1E6 ELSE"
                + " CAST(CAST(%1$s AS TIMESTAMP_NTZ) - TIMESTAMP_NTZ '1970-01-01 00:00:00' AS"
                + " DECIMAL(20, 6)) END")
            .formatted(cell);
  }

  String array(String elements) {
    return switch (this) {
      case SPARK -> "array(" + elements + ")";
      case DUCKDB -> "[" + elements + "]";
      case POSTGRESQL -> "(CAST(ARRAY[" + elements + "] AS DOUBLE PRECISION[]))";
    };
  }

  /**
   * The text before and after an expression in {@code e}, for an array of it from 0 to the last.
   */
  List<String> overIndices(int last) {
    return switch (this) {
      case SPARK -> List.of("transform(sequence(0, " + last + "), e -> ", ")");
      case DUCKDB -> List.of("list_transform(generate_series(0, " + last + "), lambda e: ", ")");
      case POSTGRESQL ->
          List.of("ARRAY(SELECT ", " FROM generate_series(0, " + last + ") AS e ORDER BY e)");
    };
  }
}
