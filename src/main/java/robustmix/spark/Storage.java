package robustmix.spark;

import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.SparkSession;
import robustmix.error.BadInputException;

/** Paths and file systems, as a session sees them. */
public final class Storage {
  /** How parsers say that their input stops short or fails its own checks. */
  private static final Pattern BROKEN =
      Pattern.compile("Unexpected end.of.input|is not a Parquet file|Malformed ORC file");

  private Storage() {}

  /** Hadoop's settings, with those of the session on top: mounts and credentials may be there. */
  public static Configuration settings(SparkSession spark) {
    return spark.sessionState().newHadoopConf();
  }

  /** A path as typed, in which a colon need not start a scheme. */
  public static Path path(String text) {
    if (text.isEmpty()) {
      throw new BadInputException("A path is empty.");
    }
    return text.matches("(?s)[a-zA-Z][\\w+.-]*:/.*|/.*")
        ? new Path(text)
        : new Path(null, null, "./" + text);
  }

  /** Hadoop's own constructor would take a colon in the name for the end of a scheme. */
  public static Path child(Path folder, String name) {
    return new Path(folder, new Path(null, null, "./" + name));
  }

  /** The path's file system; locally, the one that leaves no checksum files beside ours. */
  public static FileSystem fileSystem(Path path, Configuration configuration) throws IOException {
    FileSystem files = path.getFileSystem(configuration);
    return files instanceof LocalFileSystem local ? local.getRawFileSystem() : files;
  }

  /** The absolute path, with local symbolic links followed. */
  public static Path resolve(Path path, Configuration configuration) throws IOException {
    FileSystem files = path.getFileSystem(configuration);
    Path qualified = files.makeQualified(path);
    return files instanceof LocalFileSystem local
        ? files.makeQualified(new Path(local.pathToFile(qualified).getCanonicalPath()))
        : qualified;
  }

  /** A reader that takes paths literally, whatever brackets and stars they hold. */
  public static DataFrameReader reader(SparkSession spark) {
    return spark.read().option("__globPaths__", false);
  }

  public static void writeText(Path path, Configuration configuration, String text)
      throws IOException {
    writeBytes(path, configuration, text.getBytes(StandardCharsets.UTF_8));
  }

  public static void writeBytes(Path path, Configuration configuration, byte[] bytes)
      throws IOException {
    try (OutputStream out = fileSystem(path, configuration).create(path, false)) {
      out.write(bytes);
    }
  }

  /**
   * Why reading failed, as a clause. It speaks of damage only where the bytes themselves show it.
   */
  public static String reason(Throwable failure) {
    List<Throwable> causes = ExceptionUtils.getThrowableList(failure);
    Optional<Throwable> damage =
        causes.stream().filter(Storage::showsDamage).reduce((outer, inner) -> inner);
    Throwable told = damage.orElse(causes.get(causes.size() - 1));
    String detail =
        Objects.requireNonNullElse(told.getMessage(), told.getClass().getSimpleName())
            .lines()
            .findFirst()
            .orElse("");
    return damage.isPresent() ? "it is truncated or damaged (" + detail + ")." : detail;
  }

  private static boolean showsDamage(Throwable cause) {
    // A lost connection also ends in an EOFException.
    boolean fromNetwork =
        Stream.of(cause.getStackTrace())
            .anyMatch(
                frame -> frame.getClassName().matches("org.apache.hadoop.(ipc|net|hdfs)\\..*"));
    return (cause instanceof EOFException && !fromNetwork)
        || cause instanceof ZipException
        || cause instanceof ChecksumException
        || BROKEN.matcher(String.valueOf(cause.getMessage())).find();
  }
}
