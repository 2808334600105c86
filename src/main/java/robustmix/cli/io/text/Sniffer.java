package robustmix.cli.io.text;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import robustmix.cli.io.Encodings;
import robustmix.cli.io.Formats;
import robustmix.cli.io.Layout;
import robustmix.cli.io.ReadOptions;
import robustmix.cli.io.Source;
import robustmix.cli.io.formats.SheetText;
import robustmix.cli.io.text.RecordReader.Cells;
import robustmix.error.BadInputException;
import robustmix.error.Words;

/** Works out a text file's encoding, delimiter and header from its first lines. */
public final class Sniffer {
  /**
   * In order of preference on a tie: a comma may be a decimal mark, and a space part of anything.
   */
  private static final String DELIMITERS = "\t;|, ";

  private static final int RECORDS = 300;

  /**
   * The bytes that are read first, and those read if these hold few lines: more than a record may.
   */
  private static final int HEAD = 1 << 18;

  private static final int LONG_HEAD = 8 * RecordReader.MAX_LENGTH;

  /** The first records under one delimiter, and the commonest number of cells in them. */
  private record Trial(Dialect dialect, List<Cells> records, int width) {
    /** Records of one width, with numbers in their cells, speak for a delimiter. */
    double merit() {
      double numbers =
          records.stream()
              .filter(each -> each.values().size() == width)
              .flatMap(each -> each.values().stream())
              .filter(Amount::isOne)
              .count();
      return width < 2 ? -1 : numbers / width / records.size();
    }

    private Stream<Cells> regular() {
      return records.stream().filter(each -> each.values().size() == width);
    }

    /**
     * Spaces also cut numbers out of text, such as "Room 12". So against a delimiter that gives a
     * table too, they must give a more regular one, or nothing but numbers. A comma may be a
     * decimal mark, so it may not give a less regular one.
     */
    boolean beats(Trial other) {
      if (", ".indexOf(dialect.delimiter()) < 0 || other.merit() <= 0 || merit() <= other.merit()) {
        return merit() > other.merit();
      }
      long more = regular().count() - other.regular().count();
      if (dialect.delimiter() == ',') {
        return more >= 0;
      }
      boolean decimalCommas =
          other.dialect.delimiter() == ','
              && other.regular().allMatch(each -> each.values().stream().anyMatch(Amount::isOne));
      boolean onlyNumbers =
          regular().skip(1).allMatch(each -> each.values().stream().allMatch(Amount::isOne));
      return more > 0 || (more == 0 && (decimalCommas || onlyNumbers));
    }
  }

  private Sniffer() {}

  public static Layout sniff(Source source, ReadOptions options, Configuration configuration)
      throws IOException {
    byte[] head = source.head(HEAD, configuration);
    boolean whole = head.length < HEAD;
    if (!whole && new String(head, StandardCharsets.ISO_8859_1).lines().count() < 20) {
      head = source.head(LONG_HEAD, configuration);
      whole = head.length < LONG_HEAD;
    }
    Charset encoding = Formats.encoding(source, options, configuration);
    String delimiters =
        source.wrapping() == Source.Wrapping.WORKBOOK
            ? String.valueOf(SheetText.DELIMITER)
            : options.delimiter() == null ? DELIMITERS : options.delimiter().toString();
    Dialect.Quoting quoting =
        options.backslashQuotes() ? Dialect.Quoting.BACKSLASH : Dialect.Quoting.DOUBLED;
    int skip = options.skipLines() == null ? 0 : options.skipLines();
    List<Dialect> dialects =
        delimiters
            .chars()
            .mapToObj(
                delimiter ->
                    new Dialect(source.name(), encoding.name(), (char) delimiter, quoting, skip))
            .toList();
    return interpret(bestTrial(new String(head, encoding), whole, dialects), options);
  }

  private static Trial bestTrial(String text, boolean whole, List<Dialect> dialects)
      throws IOException {
    List<Trial> trials = new ArrayList<>();
    BadInputException failure = null;
    for (Dialect dialect : dialects) {
      try {
        trials.add(trial(text, whole, dialect));
      } catch (BadInputException pastLimit) {
        failure = pastLimit;
      }
    }
    Trial best = trials.stream().reduce((a, b) -> b.beats(a) ? b : a).orElse(null);
    if (failure != null && (best == null || best.merit() <= 0)) {
      throw failure;
    }
    return Objects.requireNonNull(best);
  }

  private static Trial trial(String text, boolean whole, Dialect dialect) throws IOException {
    RecordReader reader = new RecordReader(new StringReader(text), dialect, 1, true);
    reader.skipLines(dialect.skipLines());
    List<Cells> records = new ArrayList<>();
    Cells next = reader.next();
    while (next != null && records.size() < RECORDS) {
      Cells current = next;
      next = reader.next();
      if (!current.isBlank() && (whole || next != null)) { // The head may cut the last one short.
        records.add(current);
      }
    }
    // Titles may outnumber the rows of a small file, but have no numbers in them.
    Map<Integer, Integer> votes = new TreeMap<>(Comparator.reverseOrder());
    for (Cells each : records) {
      votes.merge(
          each.values().size(),
          each.isComment() ? 0 : each.values().stream().anyMatch(Amount::isOne) ? 10 : 1,
          Integer::sum);
    }
    return new Trial(
        dialect,
        records,
        votes.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(0));
  }

  private static Layout interpret(Trial trial, ReadOptions options) {
    Dialect dialect = trial.dialect;
    List<String> warnings =
        new ArrayList<>(
            Encodings.doubts(Charset.forName(dialect.encoding()), options, dialect.file()));
    if (trial.records.isEmpty()) {
      return new Layout(dialect, List.of(), 0, Map.of(), warnings, List.of());
    }
    Header header = new HeaderFinder(trial.records, trial.width, dialect, options).find();
    List<String> notes = new ArrayList<>();
    if (header.titles() > 0) {
      notes.add(
          "Skipped "
              + Words.count(header.titles(), "line")
              + " above the table in "
              + dialect.file()
              + "; --skip-lines sets how many.");
    }
    if (header.unitsLine() > 0) {
      notes.add(
          "Line "
              + header.unitsLine()
              + " of "
              + dialect.file()
              + " holds units, and was skipped; --skip-lines "
              + (header.unitsLine() - 1)
              + " takes it for the header.");
    }
    if (header.rivalLine() > 0) {
      warnings.add(
          "The header of "
              + dialect.file()
              + " was taken from line "
              + header.linesBeforeData()
              + ", but line "
              + header.rivalLine()
              + " could be it too; --skip-lines "
              + (header.rivalLine() - 1)
              + " takes that one.");
    }
    if (header.names().isEmpty() && options.header() == null) {
      notes.add(
          dialect.file()
              + " has no header, so its columns are called c1, c2 and so on; --header says that it"
              + " has one.");
    }
    int width = header.names().isEmpty() ? trial.width : header.names().size();
    return new Layout(
        dialect.skipping(header.linesBeforeData()),
        header.names(),
        width,
        Map.of(),
        warnings,
        notes);
  }
}
