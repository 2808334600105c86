package robustmix.io;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;

/** Checks an .xlsx workbook against the limits, and chooses its sheet. */
final class Workbook {
  /** Sheets are streamed; a million rows of 25 numbers take about this much XML. */
  private static final long MAX_BYTES = 1L << 30;

  /** The shared text and the styles are held in memory. */
  private static final long MAX_HELD_BYTES = 64L << 20;

  private static final Pattern HELD =
      Pattern.compile("(?i).*(sharedStrings|styles|workbook|Content_Types|\\.rels)[^/]*");

  private Workbook() {}

  static Source examine(Source source, File file, ZipFile zip, @Nullable String wanted)
      throws IOException {
    if (zip.stream().noneMatch(entry -> entry.getName().matches("(?i).*workbook[^/]*\\.xml"))) {
      throw new BadInputException(
          "%s is an Office file, but no .xlsx workbook. Save it as one, or as CSV.", source.name());
    }
    checkSizes(source.name(), zip);
    try (ReadableWorkbook book = new ReadableWorkbook(file)) {
      List<String> names = book.getSheets().map(Sheet::getName).toList();
      if (wanted != null) {
        return source.as(Source.Wrapping.WORKBOOK, find(wanted, names, source.name()), List.of());
      }
      List<String> filled = new ArrayList<>();
      for (Sheet sheet :
          book.getSheets()
              .filter(each -> each.getVisibility() == SheetVisibility.VISIBLE)
              .toList()) {
        try (Stream<Row> rows = sheet.openStream()) {
          if (rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) {
            filled.add(sheet.getName());
          }
        }
      }
      String first = filled.isEmpty() ? names.get(0) : filled.get(0);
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

  /** First by the index, which takes no time; then by the bytes, since an index can be wrong. */
  private static void checkSizes(String name, ZipFile zip) throws IOException {
    List<? extends ZipEntry> parts =
        zip.stream().filter(entry -> entry.getName().matches("(?i).*\\.(xml|rels)")).toList();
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
    for (ZipEntry part : parts) {
      try (InputStream in = zip.getInputStream(part)) {
        scan(name, part, in);
      }
    }
  }

  /** The reader holds one row's cells at once, and one tag or text whole. */
  private static void scan(String name, ZipEntry part, InputStream in) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long seen = 0;
    long lastTag = 0;
    long lastRow = -1;
    int recent = 0;
    for (int count; (count = in.read(buffer)) > 0; seen += count) {
      for (int i = 0; i < count; i++) {
        recent = recent << 8 | (buffer[i] & 0xff);
        lastTag = buffer[i] == '<' ? seen + i : lastTag;
        lastRow = recent == ('<' << 24 | 'r' << 16 | 'o' << 8 | 'w') ? seen + i : lastRow;
      }
      if (seen + count > part.getSize()) {
        throw new ZipException(part.getName() + " does not match the archive's index");
      }
      if (seen - lastTag > RecordReader.MAX_LENGTH
          || (lastRow >= 0 && seen - lastRow > MAX_HELD_BYTES)) {
        throw beyond(name, "has a cell or a row longer than the limit");
      }
    }
  }

  private static BadInputException beyond(String name, String what) {
    return new BadInputException("The workbook %s %s. Save the sheet as CSV.", name, what);
  }
}
