package robustmix.cli.io.formats;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.hadoop.conf.Configuration;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Archive;
import robustmix.cli.io.Source;
import robustmix.cli.io.text.Amount;
import robustmix.cli.io.text.RecordReader;
import robustmix.error.BadInputException;

/** Checks an .xlsx workbook against the limits, and chooses its sheet. */
public final class Workbook {
  /** Sheets are streamed; a million rows of 25 numbers take about this much XML. */
  private static final long MAX_BYTES = 1L << 30;

  /** The shared text and the styles are held in memory. */
  private static final long MAX_HELD_BYTES = 64L << 20;

  private static final Pattern HELD =
      Pattern.compile("(?i).*(sharedStrings|styles|workbook|Content_Types|\\.rels)[^/]*");

  private Workbook() {}

  /**
   * A sheet has a table if its first rows hold so many numbers, or a few that outnumber its words.
   */
  private static final int MANY_NUMBERS = 20;

  private static final int FEW_NUMBERS = 4;

  /** The cells at the top of a sheet. */
  private record Glance(String name, long numbers, long words) {
    boolean isTable() {
      return numbers >= MANY_NUMBERS || (numbers >= FEW_NUMBERS && numbers > words);
    }
  }

  public static Source examine(
      Source plain, ZipFile zip, @Nullable String wanted, Configuration configuration)
      throws IOException {
    if (parts(zip).stream()
        .noneMatch(entry -> entry.getName().matches("(?i).*workbook[^/]*\\.xml"))) {
      throw new BadInputException(
          "%s is an Office file, but no .xlsx workbook. Save it as one, or as CSV.", plain.name());
    }
    Source source = checkParts(plain.name(), zip) ? plain.withIsoDates() : plain;
    try (OpenWorkbook open = new OpenWorkbook(source, configuration)) {
      ReadableWorkbook book = open.book();
      List<String> names = book.getSheets().map(Sheet::getName).toList();
      if (wanted != null) {
        return source.as(Source.Wrapping.WORKBOOK, find(wanted, names, source.name()), List.of());
      }
      List<Glance> glances = new ArrayList<>();
      for (Sheet sheet :
          book.getSheets()
              .filter(each -> each.getVisibility() == SheetVisibility.VISIBLE)
              .toList()) {
        glances.add(glance(sheet));
      }
      glances.removeIf(each -> each.numbers + each.words == 0);
      List<String> filled = glances.stream().map(Glance::name).toList();
      String first =
          glances.stream()
              .filter(Glance::isTable)
              .findFirst()
              .or(() -> glances.stream().max(Comparator.comparingLong(Glance::numbers)))
              .map(Glance::name)
              .orElse(names.get(0));
      return source.as(
          Source.Wrapping.WORKBOOK,
          first,
          filled.size() < 2
              ? List.of()
              : List.of(
                  source.name()
                      + " has the sheets "
                      + filled
                      + ". Only \""
                      + first
                      + "\" was read; --sheet names another."));
    } catch (RuntimeException e) {
      throw Source.unreadable(source.name(), e);
    }
  }

  private static Glance glance(Sheet sheet) throws IOException {
    try (Stream<Row> rows = sheet.openStream()) {
      List<String> cells =
          rows.map(SheetText::cells)
              .filter(row -> !row.isEmpty())
              .limit(SheetText.TOP_ROWS)
              .flatMap(List::stream)
              .filter(cell -> !cell.isBlank())
              .toList();
      long numbers = cells.stream().filter(Amount::isOne).count();
      return new Glance(sheet.getName(), numbers, cells.size() - numbers);
    }
  }

  /** All that the reader may open. */
  static List<ZipArchiveEntry> parts(ZipFile zip) {
    return Archive.files(zip).stream()
        .filter(entry -> entry.getName().matches("(?i).*\\.(xml|rels)"))
        .toList();
  }

  private static String find(String wanted, List<String> names, String file) {
    int number = wanted.matches("\\d{1,4}") ? Integer.parseInt(wanted) : 0;
    return names.stream()
        .filter(wanted::equalsIgnoreCase)
        .findFirst()
        .or(
            () ->
                number >= 1 && number <= names.size()
                    ? Optional.of(names.get(number - 1))
                    : Optional.empty())
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s has no sheet \"%s\" (--sheet). Its sheets are %s.", file, wanted, names));
  }

  /**
   * First by the index, which takes no time; then by the bytes, since an index can be wrong. Says
   * whether any cell may be an ISO date.
   */
  private static boolean checkParts(String name, ZipFile zip) throws IOException {
    List<ZipArchiveEntry> parts = parts(zip);
    if (parts.stream().mapToDouble(ZipEntry::getSize).sum() > MAX_BYTES) {
      throw beyond(name, "unpacks to more than the limit of 1 GB");
    }
    if (parts.stream()
            .filter(part -> HELD.matcher(part.getName()).matches())
            .mapToDouble(ZipEntry::getSize)
            .sum()
        > MAX_HELD_BYTES) {
      throw beyond(name, "has more text and styles than the limit of 64 MB");
    }
    boolean isoDates = false;
    for (ZipArchiveEntry part : parts) {
      try (InputStream in = zip.getInputStream(part)) {
        isoDates |= scan(name, part, in);
      }
    }
    return isoDates;
  }

  /** The reader holds one row's cells at once, and one tag or text whole. */
  private static boolean scan(String name, ZipEntry part, InputStream in) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long seen = 0;
    long lastTag = 0;
    long lastRow = -1;
    int recent = 0;
    boolean isoDates = false;
    for (int count; (count = in.read(buffer)) > 0; seen += count) {
      for (int i = 0; i < count; i++) {
        recent = recent << 8 | (buffer[i] & 0xff);
        lastTag = buffer[i] == '<' ? seen + i : lastTag;
        lastRow = recent == ('<' << 24 | 'r' << 16 | 'o' << 8 | 'w') ? seen + i : lastRow;
        isoDates |=
            recent == ('=' << 24 | '"' << 16 | 'd' << 8 | '"')
                || recent == ('=' << 24 | '\'' << 16 | 'd' << 8 | '\'');
      }
      if (seen + count > part.getSize()) {
        throw new ZipException(part.getName() + " does not match the archive's index");
      }
      if (seen - lastTag > RecordReader.MAX_LENGTH
          || (lastRow >= 0 && seen - lastRow > MAX_HELD_BYTES)) {
        throw beyond(name, "has a cell or a row longer than the limit");
      }
    }
    return isoDates;
  }

  private static BadInputException beyond(String name, String what) {
    return new BadInputException("The workbook %s %s. Save the sheet as CSV.", name, what);
  }
}
