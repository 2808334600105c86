package robustmix.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;
import robustmix.io.ReadOptions.Format;
import robustmix.spark.Storage;

/** The files behind a file name, a folder or a glob, and their format. */
public final class InputFiles {
  private static final Pattern LIBSVM_LINE =
      Pattern.compile("[-+\\d.eE]+\\s+\\d+:[-+\\d.eE]+(\\s|$)");

  private InputFiles() {}

  /** The files that are not empty, by name. Those starting with . or _ are markers, as in Spark. */
  public static List<FileStatus> list(String input, Configuration configuration)
      throws IOException {
    Path path = Storage.path(input);
    FileSystem files = Storage.fileSystem(path, configuration);
    FileStatus[] matches =
        files.exists(path)
            ? new FileStatus[] {files.getFileStatus(path)}
            : files.globStatus(path, InputFiles::isVisible);
    if (matches == null || matches.length == 0) {
      throw new BadInputException("The input %s does not exist.", input);
    }
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus match : matches) {
      collect(files, match, found);
    }
    if (found.isEmpty()) {
      throw new BadInputException("The input %s is empty: there are no rows.", input);
    }
    found.sort(Comparator.comparing(file -> file.getPath().toString()));
    return found;
  }

  private static boolean isVisible(Path path) {
    return !path.getName().startsWith(".") && !path.getName().startsWith("_");
  }

  private static void collect(FileSystem files, FileStatus entry, List<FileStatus> found)
      throws IOException {
    if (entry.isDirectory()) {
      for (FileStatus child : files.listStatus(entry.getPath(), InputFiles::isVisible)) {
        collect(files, child, found);
      }
    } else if (entry.getLen() > 0) {
      found.add(entry);
    }
  }

  /** By the name, or for gzip also by the first bytes. */
  static @Nullable CompressionCodec codec(Path file, Configuration configuration)
      throws IOException {
    CompressionCodecFactory codecs = new CompressionCodecFactory(configuration);
    try (InputStream in = Storage.fileSystem(file, configuration).open(file)) {
      return in.read() == 0x1f && in.read() == 0x8b
          ? codecs.getCodecByName("gzip")
          : codecs.getCodec(file);
    }
  }

  /** The file's bytes, decompressed. */
  static InputStream open(Path file, Configuration configuration) throws IOException {
    CompressionCodec codec = codec(file, configuration);
    InputStream raw = Storage.fileSystem(file, configuration).open(file);
    return codec == null ? raw : codec.createInputStream(raw);
  }

  static byte[] head(Path file, int length, Configuration configuration) {
    try (InputStream in = open(file, configuration)) {
      return in.readNBytes(length);
    } catch (IOException e) {
      throw unreadable(file.getName(), e);
    }
  }

  static BadInputException unreadable(String name, Exception cause) {
    return new BadInputException("Cannot read %s: %s", name, Storage.reason(cause)).because(cause);
  }

  /** By the contents, since names are often wrong or missing. */
  static Format format(Path file, Configuration configuration) {
    String head = new String(head(file, 256, configuration), StandardCharsets.ISO_8859_1);
    String text = head.replaceFirst("^\u00ef\u00bb\u00bf", "").stripLeading();
    if (head.startsWith("PK\3\4") || head.startsWith("\u00d0\u00cf\u0011\u00e0")) {
      throw new BadInputException(
          "%s is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.",
          file.getName());
    }
    if (text.matches("(?s)\\[\\s*\\{.*")) {
      throw new BadInputException(
          "%s is one JSON array. Write it as JSON Lines, one object a line.", file.getName());
    }
    boolean binary = head.chars().anyMatch(c -> c < '\t');
    if (binary && (head.startsWith("PAR1") || head.startsWith("ORC"))) {
      return head.startsWith("PAR1") ? Format.PARQUET : Format.ORC;
    }
    return text.startsWith("{")
        ? Format.JSON
        : LIBSVM_LINE.matcher(text).lookingAt() ? Format.LIBSVM : Format.CSV;
  }
}
