package robustmix.cli.io.formats;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Scanner;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.hadoop.conf.Configuration;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Archive;
import robustmix.cli.io.Source;

/** A workbook in the hands of its reader, which needs help with two lawful kinds of file. */
final class OpenWorkbook implements Closeable {
  /** The tag of a cell that holds a date as ISO text, a type that the reader refuses. */
  private static final Pattern ISO_CELL =
      Pattern.compile("(<(?:\\w+:)?c\\s[^<>]*?(?<=\\s)t=[\"'])d([\"'])");

  private final Archive archive;
  private final @Nullable Path copy;
  private final ReadableWorkbook book;

  OpenWorkbook(Source source, Configuration configuration) throws IOException {
    archive = new Archive(source, configuration);
    copy = source.isoDates() ? Files.createTempFile("robustmix", ".xlsx") : null;
    try (ZipFile zip = archive.index()) {
      if (copy != null) {
        copyWithDatesAsText(zip, copy);
      }
      book =
          new ReadableWorkbook(
              copy == null ? archive.file() : copy.toFile(),
              new ReadingOptions(hasStyles(zip), true));
    } catch (IOException | RuntimeException e) {
      release();
      throw e;
    }
  }

  private static boolean hasStyles(ZipFile zip) throws IOException {
    try (InputStream types = zip.getInputStream(zip.getEntry("[Content_Types].xml"))) {
      return new String(types.readAllBytes(), StandardCharsets.UTF_8).contains("styles+xml")
          && Archive.files(zip).stream()
              .anyMatch(part -> part.getName().matches("(?i).*styles[^/]*\\.xml"));
    }
  }

  private static void copyWithDatesAsText(ZipFile zip, Path copy) throws IOException {
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)))) {
      out.setLevel(Deflater.BEST_SPEED);
      Writer text = new OutputStreamWriter(out, StandardCharsets.ISO_8859_1);
      for (ZipArchiveEntry part : Workbook.parts(zip)) {
        out.putNextEntry(new ZipEntry(part.getName()));
        try (Scanner tags =
            new Scanner(zip.getInputStream(part), StandardCharsets.ISO_8859_1)
                .useDelimiter("(?=<)")) {
          while (tags.hasNext()) {
            text.write(ISO_CELL.matcher(tags.next()).replaceFirst("$1str$2"));
          }
        }
        text.flush();
      }
    }
  }

  ReadableWorkbook book() {
    return book;
  }

  @Override
  public void close() throws IOException {
    book.close();
    release();
  }

  private void release() throws IOException {
    archive.close();
    if (copy != null) {
      Files.deleteIfExists(copy);
    }
  }
}
