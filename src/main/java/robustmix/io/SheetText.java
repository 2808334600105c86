package robustmix.io;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** A sheet as delimited UTF-8 text, so that titles, units and totals are found as in any file. */
@SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing newer.
final class SheetText implements Enumeration<InputStream> {
  /** The unit separator, which no file of people's uses. */
  static final char DELIMITER = '\u001f';

  /** A sheet leaves out a row's last empty cells; so many rows show how wide the table is. */
  private static final int ROWS_FOR_WIDTH = 300;

  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\[[^\\]]*]|[\\\\_*].|(?i:general)");
  private static final Pattern DATE_CODES = Pattern.compile("(?i)[ymdhs]");

  private record Line(int number, List<String> cells) {}

  private final Iterator<Line> rest;
  private final Deque<Line> ahead = new ArrayDeque<>();
  private final int width;
  private int written;

  private SheetText(Stream<Row> rows) {
    rest = rows.map(SheetText::line).filter(line -> !line.cells.isEmpty()).iterator();
    while (ahead.size() < ROWS_FOR_WIDTH && rest.hasNext()) {
      ahead.add(rest.next());
    }
    width = ahead.stream().mapToInt(line -> line.cells.size()).max().orElse(0);
  }

  static InputStream open(Source source, Configuration configuration) throws IOException {
    Archive archive = new Archive(source, configuration);
    ReadableWorkbook book = new ReadableWorkbook(archive.file(), new ReadingOptions(true, true));
    Closeable both =
        () -> {
          book.close();
          archive.close();
        };
    try {
      return new SequenceInputStream(
          new SheetText(book.findSheet(source.part()).orElseThrow().openStream())) {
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
          both.close();
        }
      };
    } catch (RuntimeException e) {
      both.close();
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

  private static Line line(Row row) {
    List<String> cells =
        row.stream().map(SheetText::text).collect(Collectors.toCollection(ArrayList::new));
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isBlank()) {
      cells.remove(cells.size() - 1);
    }
    return new Line(row.getRowNum(), cells);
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
    if (!isDate(cell)) {
      return cell.getRawValue();
    }
    LocalDateTime date = cell.asDate();
    return date.getYear() < 1900
        ? date.toLocalTime().toString()
        : date.toLocalTime().equals(LocalTime.MIDNIGHT)
            ? date.toLocalDate().toString()
            : date.toString();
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
