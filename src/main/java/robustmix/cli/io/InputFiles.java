package robustmix.cli.io;

import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import robustmix.error.BadInputException;
import robustmix.spark.Storage;

/** The files behind a file name, a folder or a glob. */
public final class InputFiles {
  private static final String DELTA_LOG = "_delta_log";

  private InputFiles() {}

  /** The files that are not empty, by name. Folders are listed by Spark. */
  public static List<FileStatus> list(String input, SparkSession spark) throws IOException {
    Path path = Storage.path(input);
    FileSystem files = Storage.fileSystem(path, Storage.settings(spark));
    FileStatus[] matches =
        files.exists(path)
            ? new FileStatus[] {files.getFileStatus(path)}
            : files.globStatus(path, InputFiles::isData);
    if (matches == null || matches.length == 0) {
      throw new BadInputException("The input %s does not exist.", input);
    }
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus match : matches) {
      found.addAll(match.isDirectory() ? inFolder(match.getPath(), files, spark) : List.of(match));
    }
    found.removeIf(file -> file.getLen() == 0);
    if (found.isEmpty()) {
      throw new BadInputException("The input %s is empty: there are no rows.", input);
    }
    found.sort(Comparator.comparing(file -> file.getPath().toString()));
    return found;
  }

  /** Spark's rule, for the names that a glob matches and the summary files that it lists. */
  private static boolean isData(Path path) {
    return !path.getName().matches("(?s)\\..*|_[^=]*|.*\\._COPYING_");
  }

  /** Spark knows which files a streaming sink has committed, and which names are markers. */
  private static List<FileStatus> inFolder(Path folder, FileSystem files, SparkSession spark)
      throws IOException {
    List<FileStatus> found = new ArrayList<>();
    for (String uri :
        Storage.reader(spark)
            .format("binaryFile")
            .option("recursiveFileLookup", true)
            .load(folder.toString())
            .inputFiles()) {
      Path file = new Path(URI.create(uri));
      if (isData(file)) {
        found.add(files.getFileStatus(file));
      }
    }
    return found;
  }

  static boolean isDeltaTable(Path folder, Configuration configuration) throws IOException {
    FileSystem files = Storage.fileSystem(folder, configuration);
    return files.exists(folder)
        && files.getFileStatus(folder).isDirectory()
        && files.exists(new Path(folder, DELTA_LOG));
  }

  /** A Delta table's files include deleted rows, so they must not be read around its log. */
  static void refusePartsOfDeltaTables(
      Path input, List<FileStatus> found, Configuration configuration) throws IOException {
    if (found.size() == 1 && found.get(0).getPath().getName().equals(input.getName())) {
      return; // The one file that was asked for.
    }
    for (Path folder :
        found.stream().map(file -> aboveItsPartitions(file.getPath())).distinct().toList()) {
      if (isDeltaTable(folder, configuration)) {
        throw new BadInputException(
            "The input holds files of the Delta table %s, which may include deleted rows. Name that"
                + " folder itself.",
            folder);
      }
    }
  }

  private static Path aboveItsPartitions(Path file) {
    Path folder = file.getParent();
    return folder.getName().contains("=") ? aboveItsPartitions(folder) : folder;
  }
}
