package robustmix.cli.io.columns;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.Role;
import robustmix.cli.io.Source;
import robustmix.cli.io.Table;
import robustmix.cli.io.columns.ColumnSurvey.Kind;
import robustmix.cli.io.formats.SheetText;
import robustmix.cli.io.text.Numbers;
import robustmix.error.BadInputException;
import robustmix.explain.report.Identifiers;
import robustmix.spark.DateColumns;
import robustmix.spark.Jobs;

/**
 * What a table's columns hold, and from that how their numbers are spelled. It takes one pass, and
 * a second without the rows of totals if there are any.
 */
public final class Survey implements AutoCloseable {
  private final Table table;
  private final ReadOptions options;
  private final Surveyor.Tally totals;

  /** The numbers of a text table, if they are kept. */
  private final @Nullable JavaRDD<Object> kept;

  /** For each file that ends in a row of totals, that row's line. */
  private final Map<String, Long> totalsRows = new HashMap<>();

  /** If {@code keeps}, the numbers of a text table are cached until the survey is closed. */
  public Survey(Table table, ReadOptions options, boolean keeps) {
    this.table = table;
    this.options = options;
    boolean cached = keeps && table.parsed() != null;
    JavaRDD<Object> surveyed = surveyed(table, numbers(), Map.of(), cached);
    kept =
        cached
            ? surveyed.setName("robustmix numbers").persist(StorageLevel.MEMORY_AND_DISK())
            : null;
    Surveyor.Tally all = surveyed.getNumPartitions() == 0 ? null : tally(surveyed);
    if (all == null || all.rows() == 0) {
      throw new BadInputException("The input has no rows.");
    }
    all.footers()
        .forEach(
            (file, footer) -> {
              if (footer.holdsTotals()) {
                totalsRows.put(file, footer.line());
              }
            });
    totals = totalsRows.isEmpty() ? all : tally(surveyed(table, numbers(), totalsRows, false));
  }

  private static JavaRDD<Object> surveyed(
      Table table, Numbers numbers, Map<String, Long> skipped, boolean keeps) {
    int width = table.width();
    boolean text = table.isText();
    Set<Integer> added =
        table.roles().keySet().stream()
            .filter(i -> table.roles().get(i) == Role.FOLDER)
            .collect(Collectors.toSet());
    return table
        .inAnyOrder()
        .filter(row -> !Table.isAmong(row, skipped))
        .mapPartitions(rows -> new Surveyor(rows, width, numbers, text, keeps, added));
  }

  private static Surveyor.Tally tally(JavaRDD<Object> surveyed) {
    try {
      return Jobs.described(
          surveyed.context(),
          "survey the columns",
          () -> Jobs.reduce(surveyed, Surveyor.Tally::among, Surveyor.Tally::plus, 2));
    } catch (Exception e) { // Includes the checked exceptions that Spark throws undeclared.
      throw Source.unreadable("the input", e);
    }
  }

  /** The features and weights of the rows to fit. */
  public Dataset<Row> extract(FeatureColumns features) {
    if (features.isSpread()) {
      Dataset<Row> cells =
          table
              .rows()
              .sparkSession()
              .createDataFrame(
                  table.inAnyOrder().filter(row -> !features.isTotals(row)).map(features::spread),
                  features.spreadSchema());
      return DateColumns.restored(cells, features.names(), features.dates());
    }
    JavaRDD<Row> rows =
        kept == null
            ? table.inAnyOrder().filter(row -> !features.isTotals(row)).map(features::extract)
            : kept.flatMap(
                item ->
                    item instanceof Readings readings
                        ? features.extract(readings)
                        : Collections.emptyIterator());
    return table.rows().sparkSession().createDataFrame(rows, features.schema());
  }

  /** The positions of the columns that may identify the rows. */
  public List<Integer> identifiers(FeatureColumns features) {
    return Identifiers.candidates(
        table.names(),
        i -> !features.uses(i) && column(i).count(Kind.VECTOR) == 0,
        i -> column(i).count(Kind.WORD) > 0 || column(i).values().countsRows());
  }

  @Override
  public void close() {
    if (kept != null) {
      kept.unpersist(false);
    }
  }

  Map<String, Long> totalsRows() {
    return totalsRows;
  }

  /** Without the rows of totals. */
  public long rows() {
    return totals.rows();
  }

  public Table table() {
    return table;
  }

  Numbers numbers() {
    Boolean commas = options.decimalComma();
    return Numbers.withMissing(
        options.missing(), commas == null ? table.delimiter() == ';' : commas);
  }

  ColumnSurvey column(int position) {
    return totals.columns().get(position);
  }

  /** Whether a column has decimal commas. It is an error if any of its cells is then no number. */
  boolean hasDecimalCommas(int position) {
    ColumnSurvey column = column(position);
    String name = table.names().get(position);
    if (column.count(Kind.WORD) > 0) {
      boolean one = column.count(Kind.WORD) == 1;
      throw new BadInputException(
          "Column \"%s\" has %s %s. Mend such cells, count them as missing with --na, or leave the"
              + " column out with --exclude.",
          name,
          one
              ? "1 value that is not a number:"
              : column.count(Kind.WORD) + " values that are not numbers, the first being",
          column.example(Kind.WORD));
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
    return totals.columns().stream()
        .anyMatch(column -> column.isMostlyNumbers() && column.count(kind) > 0);
  }
}
