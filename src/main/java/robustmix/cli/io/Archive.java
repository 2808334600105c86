package robustmix.cli.io;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.formats.Workbook;
import robustmix.error.BadInputException;
import robustmix.error.Words;

/**
 * A zip archive, which may be a workbook. Its index is at its end, so it is read from a local file.
 */
public final class Archive implements Closeable {
  /** It is copied for each reading unless it is local. */
  private static final long MAX_BYTES = 2L << 30;

  /** What a table in an archive may unpack to; one task reads it. */
  private static final long MAX_TABLE_BYTES = 8L << 30;

  /** An index of this size holds some 10,000 entries; it is loaded whole. */
  private static final long MAX_INDEX_BYTES = 1 << 20;

  /** What archivers add, and what comes with a table without being one. */
  private static final Pattern ASIDE =
      Pattern.compile(
          "(?is)(.*/)?(__MACOSX/.*|[._][^/]*|thumbs\\.db|desktop\\.ini|[^/]*\\.(md|pdf|names))");

  private static final Pattern NOTES = Pattern.compile("(?is)(.*/)?(read.?me|licen[cs]e)[^/]*");

  private final Path file;
  private final boolean copied;

  public Archive(Source source, Configuration configuration) throws IOException {
    if (source.length() > MAX_BYTES) {
      throw new BadInputException(
          "%s is a zip archive beyond the limit of 2 GB. Unpack it.", source.name());
    }
    org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(source.path());
    copied = !"file".equals(path.toUri().getScheme());
    file = copied ? Files.createTempFile("robustmix", ".zip") : Path.of(path.toUri().getPath());
    if (copied) {
      try (InputStream in = source.raw(configuration)) {
        Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
      } catch (IOException e) {
        close();
        throw e;
      }
    }
  }

  public File file() {
    return file.toFile();
  }

  /** Names that are not marked as UTF-8 may be in any code page; they need only stay distinct. */
  @SuppressWarnings("deprecation") // The builder is newer than Spark 3.5's Commons Compress.
  public ZipFile index() throws IOException {
    return new ZipFile(file(), StandardCharsets.ISO_8859_1.name());
  }

  public static List<ZipArchiveEntry> files(ZipFile zip) {
    return Collections.list(zip.getEntries()).stream()
        .filter(entry -> !entry.isDirectory())
        .toList();
  }

  /** Finds the one table, or the sheet. */
  static Source examine(Source source, @Nullable String sheet, Configuration configuration)
      throws IOException {
    checkIndexSize(source, configuration);
    try (Archive archive = new Archive(source, configuration);
        ZipFile zip = archive.index()) {
      if (zip.getEntry("[Content_Types].xml") != null) {
        return Workbook.examine(source, zip, sheet, configuration);
      }
      ZipArchiveEntry table = onlyTable(source.name(), files(zip));
      if (!zip.canReadEntryData(table)) {
        throw new BadInputException(
            "%s is a zip archive %s, which is not read. Unpack it.",
            source.name(),
            table.getGeneralPurposeBit().usesEncryption()
                ? "with a password"
                : "compressed by "
                    + Objects.toString(
                        ZipMethod.getMethodByCode(table.getMethod()), "an unknown method"));
      }
      if (table.getSize() > MAX_TABLE_BYTES) {
        throw new BadInputException(
            "%s unpacks to more than the limit of 8 GB. Unpack it.", source.name());
      }
      return source.as(Source.Wrapping.ZIP, table.getName(), List.of());
    }
  }

  /** A name such as licenses.csv is the table's if there is no other. */
  private static ZipArchiveEntry onlyTable(String archive, List<ZipArchiveEntry> files) {
    List<ZipArchiveEntry> tables = without(ASIDE, files);
    List<ZipArchiveEntry> likelier = without(NOTES, tables);
    if (likelier.isEmpty() && tables.size() > 1) {
      likelier =
          tables.stream()
              .filter(each -> each.getName().matches("(?is).*\\.(csv|tsv|jsonl?|arff)"))
              .toList();
    }
    if (likelier.size() == 1 || tables.size() == 1) {
      return (likelier.size() == 1 ? likelier : tables).get(0);
    }
    List<ZipArchiveEntry> shown = likelier.isEmpty() ? files : likelier;
    throw new BadInputException(
        "%s is a zip archive of %s %s, and only one of a single table is read. Unpack it; or, if it"
            + " is a spreadsheet, save it as .xlsx or CSV.",
        archive,
        Words.count(shown.size(), "file"),
        shown.stream().limit(4).map(ZipArchiveEntry::getName).toList());
  }

  private static List<ZipArchiveEntry> without(Pattern names, List<ZipArchiveEntry> files) {
    return files.stream().filter(entry -> !names.matcher(entry.getName()).matches()).toList();
  }

  /** The archive's last record gives the size of its index at offset 12. */
  private static void checkIndexSize(Source source, Configuration configuration)
      throws IOException {
    byte[] tail = new byte[(int) Math.min(source.length(), (1 << 16) + 22)];
    try (FSDataInputStream in = source.raw(configuration)) {
      in.readFully(source.length() - tail.length, tail);
    }
    int end = new String(tail, StandardCharsets.ISO_8859_1).lastIndexOf("PK\5\6", tail.length - 22);
    long size =
        end < 0
            ? 0
            : Integer.toUnsignedLong(Integer.reverseBytes(ByteBuffer.wrap(tail).getInt(end + 12)));
    // All ones say that the size is elsewhere, as some writers do for any archive.
    if (size > MAX_INDEX_BYTES && size != 0xffffffffL) {
      throw new BadInputException(
          "%s is a zip archive of thousands of files. Unpack it.", source.name());
    }
  }

  /** The entry's bytes, held to the size and the checksum that the index gives. */
  static InputStream open(Source source, Configuration configuration) throws IOException {
    Archive archive = new Archive(source, configuration);
    ZipFile zip = archive.index();
    ZipArchiveEntry entry = zip.getEntry(source.part());
    return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
      private long seen;

      @Override
      public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = super.read(buffer, offset, length);
        seen += Math.max(0, count);
        if (seen > entry.getSize() || (count < 0 && getChecksum().getValue() != entry.getCrc())) {
          throw new ZipException(entry.getName() + " does not match the archive's index");
        }
        return count;
      }

      @Override
      public void close() throws IOException {
        zip.close();
        archive.close();
      }
    };
  }

  @Override
  public void close() throws IOException {
    if (copied) {
      Files.deleteIfExists(file);
    }
  }
}
