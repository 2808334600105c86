package robustmix.cli.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.formats.SheetText;
import robustmix.error.BadInputException;
import robustmix.spark.Storage;

/**
 * One file, and how to get at the table in it.
 *
 * @param part the entry of a zip archive or the sheet of a workbook; otherwise empty
 * @param isoDates whether a workbook may have cells of the type that holds a date as ISO text
 * @param warnings of a part that was chosen among several
 */
public record Source(
    String path,
    long length,
    Wrapping wrapping,
    String part,
    boolean isoDates,
    List<String> warnings)
    implements Serializable {
  /** What lies around the table's bytes. */
  public enum Wrapping {
    NONE,
    /** Compressed as its name says, which Spark's readers understand too. */
    CODEC,
    /** Gzip under some other name. */
    GZIP,
    ZIP,
    WORKBOOK
  }

  /** By the first bytes, since names are often wrong or missing. */
  static Source of(FileStatus file, @Nullable String sheet, Configuration configuration) {
    Path path = file.getPath();
    Source plain = new Source(path.toString(), file.getLen(), Wrapping.NONE, "", false, List.of());
    String start = new String(plain.head(4, configuration), StandardCharsets.ISO_8859_1);
    if (start.equals("\u00d0\u00cf\u0011\u00e0")) {
      throw new BadInputException(
          "%s is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV.",
          path.getName());
    }
    if (start.equals("PK\3\4")) {
      try {
        return Archive.examine(plain, sheet, configuration);
      } catch (IOException e) {
        throw unreadable(path.getName(), e);
      }
    }
    CompressionCodec named = new CompressionCodecFactory(configuration).getCodec(path);
    Wrapping wrapping =
        named != null
            ? Wrapping.CODEC
            : start.startsWith("\u001f\u008b") ? Wrapping.GZIP : Wrapping.NONE;
    return plain.as(wrapping, "", List.of());
  }

  public Source as(Wrapping found, String chosen, List<String> doubts) {
    return new Source(path, length, found, chosen, isoDates, doubts);
  }

  public Source withIsoDates() {
    return new Source(path, length, wrapping, part, true, warnings);
  }

  public String name() {
    return new Path(path).getName();
  }

  /** Whether Spark's own readers would see the bytes that {@link #open} gives. */
  public boolean isOpenToSpark() {
    return wrapping == Wrapping.NONE || wrapping == Wrapping.CODEC;
  }

  public FSDataInputStream raw(Configuration configuration) throws IOException {
    Path file = new Path(path);
    return Storage.fileSystem(file, configuration).open(file);
  }

  /** The table's bytes; of a workbook, its sheet as delimited text. */
  public InputStream open(Configuration configuration) throws IOException {
    return switch (wrapping) {
      case NONE -> raw(configuration);
      case CODEC ->
          new CompressionCodecFactory(configuration)
              .getCodec(new Path(path))
              .createInputStream(raw(configuration));
      case GZIP -> new GZIPInputStream(raw(configuration), 1 << 16);
      case ZIP -> Archive.open(this, configuration);
      case WORKBOOK -> SheetText.open(this, configuration);
    };
  }

  /** Has the running task close the stream, however far it is read. */
  public static InputStream closedWithTask(InputStream bytes) {
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) task -> IOUtils.closeStream(bytes));
    return bytes;
  }

  public byte[] head(int bytes, Configuration configuration) {
    try (InputStream in = open(configuration)) {
      return in.readNBytes(bytes);
    } catch (IOException e) {
      throw unreadable(name(), e);
    }
  }

  public static BadInputException unreadable(String name, Exception cause) {
    return BadInputException.behind(cause)
        .orElseGet(
            () ->
                new BadInputException("Cannot read %s: %s", name, Storage.reason(cause))
                    .because(cause));
  }
}
