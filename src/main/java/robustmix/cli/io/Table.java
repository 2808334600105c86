package robustmix.cli.io;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.results.TableWriter;
import robustmix.spark.Columns;

/**
 * An input table. Inside Spark its columns are called by position, so no name can do harm. After
 * them come two more: each row's file, and its line or else its place in that file.
 *
 * @param rows in any order
 * @param ordered the same rows in the input's order, which may cost a sort
 * @param headers as written; they may be empty or repeat
 * @param delimiter of a text file; 0 for other formats
 * @param roles by position, of the columns that have one
 * @param warnings of guesses that were made
 * @param notes on how the input was understood
 * @param parsed the rows of a text file as its reader makes them, which spares Spark's conversions
 */
public record Table(
    Dataset<Row> rows,
    Dataset<Row> ordered,
    List<String> headers,
    char delimiter,
    Map<Integer, Role> roles,
    List<String> warnings,
    List<String> notes,
    @Nullable JavaRDD<Row> parsed) {
  /** The rows in any order. */
  public JavaRDD<Row> inAnyOrder() {
    return parsed == null ? rows.javaRDD() : parsed;
  }

  public JavaRDD<Row> inOrder() {
    return parsed == null ? ordered.javaRDD() : parsed;
  }

  /** Unless the table is text, its cells are followed by the same cells as text. */
  public JavaRDD<Row> inOrderWithTexts() {
    if (isText()) {
      return inOrder();
    }
    List<StructField> own = List.of(ordered.schema().fields()).subList(0, width());
    Stream<Column> cells =
        Stream.concat(
            own.stream().map(field -> Columns.named(field.name())),
            own.stream().limit(writtenWidth()).map(TableWriter::asText));
    return ordered
        .select(
            Stream.concat(cells, Stream.of("file", "line").map(Columns::named))
                .toArray(Column[]::new))
        .javaRDD();
  }

  public static String column(int position) {
    return "_" + position;
  }

  public int width() {
    return headers.size();
  }

  /** Without the fields of objects. */
  public int writtenWidth() {
    return width() - Collections.frequency(roles.values(), Role.FIELD);
  }

  public boolean isText() {
    return delimiter != 0;
  }

  /** A distinct name for each column: c3 for an unnamed third one, x_2 for a second x. */
  public List<String> names() {
    return distinct(headers);
  }

  /** Names that differ even when case is ignored, as Spark needs them to. */
  public static List<String> distinct(List<String> headers) {
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    List<String> names = new ArrayList<>();
    for (String header : headers) {
      String base = header.isBlank() ? "c" + (names.size() + 1) : tidy(header);
      String name = base;
      for (int copy = 2; !taken.add(name); copy++) {
        name = base + "_" + copy;
      }
      names.add(name);
    }
    return names;
  }

  /** An accent may be one character or two, depending on the program that wrote it. */
  public static String tidy(String name) {
    return Normalizer.normalize(name.replace('\u00a0', ' ').strip(), Normalizer.Form.NFC);
  }

  /** Where a row is, for a message. */
  public static String place(Row row, boolean text) {
    String name = file(row).substring(file(row).lastIndexOf('/') + 1);
    return text ? "line " + line(row) + " of " + name : name;
  }

  public static String file(Row row) {
    return row.getString(row.size() - 2);
  }

  public static long line(Row row) {
    return row.getLong(row.size() - 1);
  }

  /** Whether a row is on the line that is given for its file. */
  public static boolean isAmong(Row row, Map<String, Long> lines) {
    return !lines.isEmpty() && lines.getOrDefault(file(row), -1L) == line(row);
  }

  /** The schema with the file and the line after it. */
  public static StructType placed(StructType columns) {
    return columns.add("file", DataTypes.StringType).add("line", DataTypes.LongType);
  }
}
