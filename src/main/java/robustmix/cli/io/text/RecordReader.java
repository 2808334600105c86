package robustmix.cli.io.text;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;

/**
 * Cuts text into records of cells. It is our own because {@link Splits} must find the same record
 * ends in the bytes, and because runs of spaces are a delimiter here.
 */
public final class RecordReader {
  /** Characters in one record; an unclosed quote is stopped by this, in little memory. */
  public static final int MAX_LENGTH = 1_000_000;

  public static final int MAX_CELLS = 10_000;

  /**
   * One record.
   *
   * @param line where it starts, from 1
   * @param lastLine where it ends
   */
  public record Cells(List<String> values, long line, long lastLine) {
    boolean isBlank() {
      return values.get(0).isBlank() && values.stream().allMatch(String::isBlank);
    }

    boolean isComment() {
      return values.get(0).startsWith("#")
          && !(Numbers.isSpreadsheetError(values.get(0).strip())
              && (values.size() > 1 || !values.get(0).endsWith("##")))
          && !values.get(0).equals("#");
    }
  }

  private final Reader in;
  private final Dialect dialect;
  private final boolean lenient;
  private final char[] buffer = new char[1 << 14];
  private final StringBuilder cell = new StringBuilder();
  private int position;
  private int limit;
  private long line;
  private long start;
  private int length;

  /** A lenient reader accepts text after a closing quote, as when a delimiter is only tried. */
  RecordReader(Reader in, Dialect dialect, long firstLine, boolean lenient) throws IOException {
    this.in = in;
    this.dialect = dialect;
    this.line = firstLine;
    this.lenient = lenient;
    while (firstLine == 1 && peek() == '\ufeff') {
      position++;
    }
  }

  void skipLines(long count) throws IOException {
    while (line <= count && peek() >= 0) {
      endsLine(buffer[position++]);
    }
  }

  /** Null at the end of the text. */
  @Nullable Cells next() throws IOException {
    while (dialect.startsComment(peek())) {
      skipLines(line);
    }
    if (peek() < 0) {
      return null;
    }
    start = line;
    length = 0;
    List<String> values = new ArrayList<>();
    while (true) {
      String plain = plainCell();
      boolean quoted = plain == null && readCell();
      long last = line;
      int c = take();
      boolean comment = dialect.startsComment(c);
      if (comment) {
        skipLines(line);
      }
      boolean more = c >= 0 && !comment && !endsLine(c);
      // Trailing spaces end no cell where spaces are the delimiter.
      if (plain != null
          || dialect.delimiter() != ' '
          || quoted
          || !cell.isEmpty()
          || values.isEmpty()) {
        String text = plain != null ? plain : cell.toString();
        values.add(comment && !quoted ? text.stripTrailing() : text);
      }
      if (values.size() > MAX_CELLS) {
        throw fault("has more columns than the limit of " + MAX_CELLS);
      }
      if (!more) {
        return new Cells(values, start, last);
      }
    }
  }

  /**
   * The usual cell, in one piece: no quote or space starts it, and it ends within the buffer.
   * Otherwise null.
   */
  private @Nullable String plainCell() throws IOException {
    if (peek() <= ' ' || dialect.isQuote(peek())) {
      return null;
    }
    int end = position;
    while (end < limit && !dialect.endsCell(buffer[end])) {
      end++;
    }
    if (end == limit) {
      return null;
    }
    String text = new String(buffer, position, end - position);
    length += end - position;
    position = end;
    return text;
  }

  /** Reads up to the next delimiter or line end, and says whether the cell was quoted. */
  private boolean readCell() throws IOException {
    cell.setLength(0);
    while (peek() == ' ' || (peek() == '\t' && dialect.delimiter() == ' ')) {
      int space = take();
      if (dialect.delimiter() != ' ') {
        cell.append((char) space);
      }
    }
    boolean quoted = dialect.isQuote(peek());
    if (quoted) {
      readQuoted();
    }
    for (int c = peek(); c >= 0 && !dialect.endsCell(c); c = peek()) {
      take();
      if (!quoted || lenient) {
        cell.append((char) c);
      } else if (c != ' ') {
        throw fault(
            "has text after a closing quote. If quotes inside cells are written \\\", add"
                + " --backslash-quotes");
      }
    }
    return quoted;
  }

  private void readQuoted() throws IOException {
    int quote = take();
    cell.setLength(0);
    for (int c = take(); c != quote || peek() == quote; c = take()) {
      if (c < 0) {
        if (lenient) {
          return;
        }
        throw fault("opens a quote that is never closed");
      }
      boolean escapes =
          c == quote
              || (c == '\\'
                  && dialect.hasBackslashes()
                  && (dialect.isQuote(peek()) || peek() == '\\'));
      cell.append((char) (escapes ? take() : c));
      line += c == '\n' || (c == '\r' && peek() != '\n') ? 1 : 0;
    }
  }

  private boolean endsLine(int c) throws IOException {
    if (c == '\r' && peek() == '\n') {
      position++;
    }
    line += c == '\r' || c == '\n' ? 1 : 0;
    return c == '\r' || c == '\n';
  }

  private int take() throws IOException {
    if (++length > MAX_LENGTH) {
      throw fault(
          "is longer than the limit of "
              + MAX_LENGTH
              + " characters, or opens a quote that is never closed");
    }
    return peek() < 0 ? -1 : buffer[position++];
  }

  private int peek() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(0, in.read(buffer));
    }
    return position < limit ? buffer[position] : -1;
  }

  long line() {
    return line;
  }

  private BadInputException fault(String what) {
    return new BadInputException("Line %d of %s %s.", start, dialect.file(), what);
  }
}
