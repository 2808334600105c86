package robustmix.cli.io.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.SerializableConfiguration;
import robustmix.cli.io.Source;
import robustmix.spark.Jobs;

/**
 * Cuts a large text file at record ends, so that it is read in parallel even with line breaks
 * inside quotes. Each stretch is scanned once for every state that the reader could be in at its
 * start; the driver then chains the true states from the top of the file.
 */
public final class Splits {
  private static final int CELL_START = 0;
  private static final int PLAIN = 1;
  private static final int QUOTED = 2;
  private static final int CLOSED = 3;
  private static final int STATES = 4;

  /**
   * Whole records of one file.
   *
   * @param from a byte offset; at 0, the lines above the data come first
   * @param line the number of the line at {@code from}
   */
  public record Range(Source source, Dialect dialect, long from, long to, long line)
      implements Serializable {}

  /**
   * For one starting state: where the first record starts (or -1), its line, and the last state.
   */
  private record Outcome(long firstRecord, long linesBefore, int lastState)
      implements Serializable {}

  private record Scan(List<Outcome> outcomes, long lines) implements Serializable {}

  private Splits() {}

  public static List<Range> of(
      Source source,
      Dialect dialect,
      long stretch,
      JavaSparkContext spark,
      Configuration configuration)
      throws IOException {
    if (source.length() < 2 * stretch
        || !dialect.isSplittable()
        || source.wrapping() != Source.Wrapping.NONE) {
      return List.of(new Range(source, dialect, 0, Long.MAX_VALUE, 1));
    }
    long top = startOfData(source, dialect, configuration);
    List<Long> starts =
        LongStream.iterate(top, at -> at < source.length(), at -> at + stretch).boxed().toList();
    SerializableConfiguration shipped = new SerializableConfiguration(configuration);
    List<Scan> scans =
        Jobs.described(
            spark.sc(),
            "find the record ends in " + dialect.file(),
            () ->
                Jobs.collect(
                    spark.parallelize(starts, Math.max(1, starts.size())),
                    from ->
                        scan(
                            source,
                            dialect,
                            from.hasNext() ? from.next() : top,
                            stretch,
                            shipped.value())));
    List<Range> ranges = new ArrayList<>();
    Range open = new Range(source, dialect, 0, Long.MAX_VALUE, 1);
    long line = dialect.skipLines() + 1L;
    int state = CELL_START;
    for (int i = 0; i < scans.size(); i++) {
      Outcome outcome = scans.get(i).outcomes.get(state);
      if (i > 0 && outcome.firstRecord >= 0) {
        ranges.add(new Range(source, dialect, open.from, outcome.firstRecord, open.line));
        open =
            new Range(
                source, dialect, outcome.firstRecord, Long.MAX_VALUE, line + outcome.linesBefore);
      }
      line += scans.get(i).lines;
      state = outcome.lastState;
    }
    ranges.add(open);
    return ranges;
  }

  private static long startOfData(Source source, Dialect dialect, Configuration configuration)
      throws IOException {
    try (InputStream in = new BufferedInputStream(source.open(configuration))) {
      in.mark(3);
      long at = Arrays.equals(in.readNBytes(3), "\ufeff".getBytes(StandardCharsets.UTF_8)) ? 3 : 0;
      if (at == 0) {
        in.reset();
      }
      for (int lines = 0, previous = 0; lines < dialect.skipLines() && previous >= 0; at++) {
        int c = in.read();
        lines += startsLineEnd(previous, c) ? 1 : 0;
        previous = c;
      }
      return at;
    }
  }

  private static boolean startsLineEnd(int previous, int c) {
    return c == '\r' || (c == '\n' && previous != '\r');
  }

  private static Scan scan(
      Source source, Dialect dialect, long from, long length, Configuration configuration) {
    byte[] next = new byte[256 * STATES];
    for (int i = 0; i < next.length; i++) {
      next[i] = (byte) after(i % STATES, i / STATES, dialect);
    }
    int[] states = IntStream.range(0, STATES).toArray();
    long[] firstRecord = {-1, -1, -1, -1};
    long[] linesBefore = new long[STATES];
    long lines = 0;
    try (FSDataInputStream in = source.raw(configuration)) {
      in.seek(Math.max(0, from - 1));
      int previous = from > 0 ? in.read() : 0;
      byte[] buffer = new byte[1 << 16];
      int read;
      for (long at = from;
          (read = in.readNBytes(buffer, 0, (int) Math.min(buffer.length, from + length - at)))
              > 0; ) {
        for (int i = 0; i < read; i++, at++) {
          int c = buffer[i] & 0xff;
          boolean lineStart = previous == '\n' || (previous == '\r' && c != '\n');
          for (int s = 0; s < STATES; s++) {
            if (lineStart && states[s] == CELL_START && firstRecord[s] < 0) {
              firstRecord[s] = at;
              linesBefore[s] = lines;
            }
            states[s] = next[c * STATES + states[s]];
          }
          lines += startsLineEnd(previous, c) ? 1 : 0;
          previous = c;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Scan(
        IntStream.range(0, STATES)
            .mapToObj(s -> new Outcome(firstRecord[s], linesBefore[s], states[s]))
            .toList(),
        lines);
  }

  /** The moves of {@link RecordReader}. */
  private static int after(int state, int c, Dialect dialect) {
    if (state == QUOTED) {
      return c == '"' ? CLOSED : QUOTED;
    }
    if (c == '\n' || c == '\r' || dialect.isDelimiter(c)) {
      return CELL_START;
    }
    if (dialect.isQuote(c) && state != PLAIN) {
      return QUOTED;
    }
    return c == ' ' && state == CELL_START ? CELL_START : PLAIN;
  }
}
