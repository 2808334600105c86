package robustmix.io;

import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import robustmix.error.BadInputException;
import robustmix.io.ColumnSurvey.Kind;
import robustmix.rows.Moments;
import robustmix.spark.Jobs;

/**
 * What a table's columns hold, and from that how their numbers are spelled. It takes one pass, and
 * a second without the rows of totals if there are any.
 */
public final class Survey {
  private final Table table;
  private final ReadOptions options;
  private final Tally totals;

  /** For each file that ends in a row of totals, that row's line. */
  private final Map<String, Long> totalsRows = new HashMap<>();

  private record Tally(long rows, List<ColumnSurvey> columns, Map<String, Footer> footers)
      implements Serializable {
    Tally plus(Tally later) {
      later.footers.forEach((file, footer) -> footers.merge(file, footer, Footer::plus));
      return new Tally(
          rows + later.rows, Moments.zip(columns, later.columns, ColumnSurvey::plus), footers);
    }
  }

  public Survey(Table table, ReadOptions options) {
    this.table = table;
    this.options = options;
    Tally all = tally(table, numbers(), Map.of());
    if (all.rows == 0) {
      throw new BadInputException("The input has no rows.");
    }
    all.footers.forEach(
        (file, footer) -> {
          if (footer.holdsTotals()) {
            totalsRows.put(file, footer.line());
          }
        });
    totals = totalsRows.isEmpty() ? all : tally(table, numbers(), totalsRows);
  }

  private static Tally tally(Table table, Numbers numbers, Map<String, Long> skipped) {
    int width = table.width();
    boolean text = table.isText();
    JavaRDD<Row> rows = table.rows().javaRDD().filter(row -> !Table.isAmong(row, skipped));
    try {
      return rows.getNumPartitions() == 0
          ? tally(Collections.emptyIterator(), width, numbers, text)
          : Jobs.described(
              rows.context(),
              "survey the columns",
              () ->
                  Jobs.reduce(
                      rows, partition -> tally(partition, width, numbers, text), Tally::plus, 2));
    } catch (Exception e) { // Includes the checked exceptions that Spark throws undeclared.
      throw Source.unreadable("the input", e);
    }
  }

  private static Tally tally(Iterator<Row> rows, int width, Numbers numbers, boolean text) {
    List<ColumnSurvey> columns = Stream.generate(ColumnSurvey::new).limit(width).toList();
    Map<String, Footer> footers = new HashMap<>();
    double[] readings = new double[2];
    long count = 0;
    for (; rows.hasNext(); count++) {
      Row row = rows.next();
      Footer footer = footers.computeIfAbsent(Table.file(row), file -> new Footer(width));
      for (int i = 0; i < width; i++) {
        columns.get(i).add(row.get(i), numbers, () -> Table.place(row, text), readings);
        footer.add(i, readings);
      }
      footer.endRow(row);
    }
    footers.values().forEach(Footer::finish);
    return new Tally(count, columns, footers);
  }

  Map<String, Long> totalsRows() {
    return totalsRows;
  }

  /** Without the rows of totals. */
  public long rows() {
    return totals.rows;
  }

  Table table() {
    return table;
  }

  Numbers numbers() {
    return Numbers.withMissing(options.missing());
  }

  ColumnSurvey column(int position) {
    return totals.columns.get(position);
  }

  /** Whether a column has decimal commas. It is an error if any of its cells is then no number. */
  boolean hasDecimalCommas(int position) {
    ColumnSurvey column = column(position);
    String name = table.names().get(position);
    if (column.count(Kind.WORD) > 0) {
      throw new BadInputException(
          "Column \"%s\" has %d value(s) that are not numbers, the first being %s. Mend them, count"
              + " them as missing with --na, or leave the column out with --exclude.",
          name, column.count(Kind.WORD), column.example(Kind.WORD));
    }
    if (!column.clash().isEmpty()) {
      throw new BadInputException(
          "Column \"%s\" is not in one unit: it has %s. Mend it, or leave it out with --exclude.",
          name, column.clash());
    }
    boolean comma =
        options.decimalComma() != null ? options.decimalComma() : guessDecimalComma(column, name);
    Kind other = comma ? Kind.POINT_ONLY : Kind.COMMA_ONLY;
    if (column.count(other) > 0) {
      throw new BadInputException(
          "Column \"%s\" is read with decimal %s, but has %s. Mend it, or set --decimal.",
          name, comma ? "commas" : "points", column.example(other));
    }
    return comma;
  }

  /** By the column's own cells, or else by the other numeric columns, if those agree. */
  private boolean guessDecimalComma(ColumnSurvey column, String name) {
    if (column.count(Kind.POINT_ONLY) + column.count(Kind.COMMA_ONLY) > 0
        || column.count(Kind.AMBIGUOUS) == 0) {
      return column.count(Kind.COMMA_ONLY) > column.count(Kind.POINT_ONLY);
    }
    if (table.delimiter() == SheetText.DELIMITER
        && column.count(Kind.WITH_UNIT) == 0
        && column.example(Kind.AMBIGUOUS).matches("\"[^\",]*\".*")) {
      return false; // A sheet stores its numbers with points.
    }
    boolean points = anyColumnHas(Kind.POINT_ONLY);
    boolean commas = anyColumnHas(Kind.COMMA_ONLY);
    if (points != commas) {
      return commas;
    }
    // Where points group digits, the comma is taken, so cells are parted by semicolons.
    if (!commas
        && table.delimiter() != ';'
        && column.example(Kind.AMBIGUOUS).matches("\"[^\",]*\".*")) {
      return false;
    }
    throw new BadInputException(
        "Column \"%s\" has %s, whose mark may be decimal or may group digits. Add --decimal point"
            + " or --decimal comma.",
        name, column.example(Kind.AMBIGUOUS));
  }

  private boolean anyColumnHas(Kind kind) {
    return totals.columns.stream()
        .anyMatch(column -> column.isMostlyNumbers() && column.count(kind) > 0);
  }
}
