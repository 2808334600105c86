package robustmix.cli.io.formats;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Source;
import robustmix.cli.io.results.TableWriter;

/** A sheet as delimited UTF-8 text, so that titles, units and totals are found as in any file. */
@SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing newer.
public final class SheetText implements Enumeration<InputStream> {
  /** The unit separator, which no file of people's uses. */
  public static final char DELIMITER = '\u001f';

  /** A sheet leaves out a row's last empty cells; so many rows show how wide the table is. */
  static final int TOP_ROWS = 300;

  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\[[^\\]]*]|[\\\\_*].|(?i:general)");
  private static final Pattern DATE_CODES = Pattern.compile("(?i)[ymdhs]");

  private static final Pattern ELAPSED = Pattern.compile("(?i)\\[(h+|m+|s+)]");

  private record Line(int number, List<String> cells) {}

  private final Iterator<Line> rest;
  private final Deque<Line> ahead = new ArrayDeque<>();
  private final int width;
  private int written;

  private SheetText(Stream<Row> rows) {
    rest =
        rows.map(row -> new Line(row.getRowNum(), cells(row)))
            .filter(line -> !line.cells.isEmpty())
            .iterator();
    while (ahead.size() < TOP_ROWS && rest.hasNext()) {
      ahead.add(rest.next());
    }
    width = ahead.stream().mapToInt(line -> line.cells.size()).max().orElse(0);
  }

  public static InputStream open(Source source, Configuration configuration) throws IOException {
    OpenWorkbook open = new OpenWorkbook(source, configuration);
    try {
      return new SequenceInputStream(
          new SheetText(open.book().findSheet(source.part()).orElseThrow().openStream())) {
        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
          try {
            return super.read(buffer, offset, length);
          } catch (RuntimeException e) {
            throw Source.unreadable(source.name(), e);
          }
        }

        /** Not the inherited one, which would read the sheet to its end. */
        @Override
        public void close() throws IOException {
          open.close();
        }
      };
    } catch (RuntimeException e) {
      open.close();
      throw Source.unreadable(source.name(), e);
    }
  }

  @Override
  public boolean hasMoreElements() {
    return !ahead.isEmpty() || rest.hasNext();
  }

  /** Empty lines stand for empty rows, so that messages give the sheet's own row numbers. */
  @Override
  public InputStream nextElement() {
    Line line = ahead.isEmpty() ? rest.next() : ahead.remove();
    String separator = String.valueOf(DELIMITER);
    long gap = Math.min(TableWriter.ONE_FILE_ROWS, line.number - written - 1L);
    String text =
        "\n".repeat((int) Math.max(0, gap))
            + line.cells.stream()
                .map(cell -> '"' + cell.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(separator))
            + separator.repeat(Math.max(0, width - line.cells.size()))
            + "\n";
    written = line.number;
    return new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Without the empty ones at its end. */
  static List<String> cells(Row row) {
    List<String> cells =
        row.stream().map(SheetText::text).collect(Collectors.toCollection(ArrayList::new));
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isBlank()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** A formula gives the value that was saved with it. */
  private static String text(@Nullable Cell cell) {
    if (cell == null) {
      return "";
    }
    if (!(cell.getValue() instanceof BigDecimal)) {
      return cell.getValue() != null
          ? cell.getText()
          : Objects.requireNonNullElse(cell.getRawValue(), "");
    }
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    double days = ((BigDecimal) cell.getValue()).doubleValue();
    boolean elapsed = ELAPSED.matcher(format).find();
    if (!elapsed && !isDate(cell)) {
      return cell.getRawValue();
    }
    // A time of day may hide a date, but not one in the calendar's first year.
    boolean timeOnly =
        !format.isEmpty()
            && LITERALS.matcher(format).replaceAll("").matches("(?i)[^yd]*[hs][^yd]*");
    if (elapsed || (timeOnly ? days < 366 : days < 1 && format.isEmpty())) {
      return clock(days);
    }
    LocalDateTime date = cell.asDate();
    return date.getYear() < 1900
        ? clock(days)
        : date.toLocalTime().equals(LocalTime.MIDNIGHT)
            ? date.toLocalDate().toString()
            : date.toString();
  }

  /** Such as 08:30 or 28:00:15: the hours go on past a day. */
  private static String clock(double days) {
    Duration span = Duration.ofMillis(Math.round(Math.abs(days) * Duration.ofDays(1).toMillis()));
    String withinHour = LocalTime.MIDNIGHT.plus(span).toString().substring(2);
    return String.format(Locale.ROOT, "%s%02d%s", days < 0 ? "-" : "", span.toHours(), withinHour);
  }

  /** A date is a number with a date's format: a built-in one by its number, or one by its codes. */
  private static boolean isDate(Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format = cell.getDataFormatString();
    return (id >= 14 && id <= 22)
        || (id >= 27 && id <= 36)
        || (id >= 45 && id <= 47)
        || (id >= 50 && id <= 58)
        || (id > 58
            && format != null
            && DATE_CODES.matcher(LITERALS.matcher(format).replaceAll("")).find());
  }
}
