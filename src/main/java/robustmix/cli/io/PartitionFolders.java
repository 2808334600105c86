package robustmix.cli.io;

import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import robustmix.spark.Storage;

/**
 * The columns in the names of folders such as {@code year=2024}.
 *
 * @param base the folder that the input names, or the last one before its first wildcard
 */
public record PartitionFolders(String base, List<String> names) implements Serializable {
  public static PartitionFolders of(String input, Stream<String> files, Configuration configuration)
      throws IOException {
    Path path = Storage.path(input);
    FileSystem system = Storage.fileSystem(path, configuration);
    Path base = system.makeQualified(path);
    while (base.getParent() != null
        && !(system.exists(base) && system.getFileStatus(base).isDirectory())) {
      base = base.getParent();
    }
    PartitionFolders unnamed = new PartitionFolders(base.toString(), List.of());
    return new PartitionFolders(
        unnamed.base,
        files.flatMap(file -> unnamed.cells(file).keySet().stream()).distinct().toList());
  }

  /** Without the columns that the files hold themselves. */
  PartitionFolders besides(List<String> headers) {
    return new PartitionFolders(
        base,
        names.stream().filter(name -> headers.stream().noneMatch(name::equalsIgnoreCase)).toList());
  }

  /** A file's value in each column; empty where it has none. */
  public List<String> values(String file) {
    Map<String, String> cells = cells(file);
    return names.stream().map(name -> cells.getOrDefault(name, "")).toList();
  }

  private Map<String, String> cells(String file) {
    Map<String, String> cells = new LinkedHashMap<>();
    String top = new Path(base).toUri().getPath();
    String folder = new Path(file).getParent().toUri().getPath();
    for (String name :
        folder.substring(folder.startsWith(top) ? top.length() : folder.length()).split("/", -1)) {
      int sign = name.indexOf('=');
      if (sign > 0) {
        String value = ExternalCatalogUtils.unescapePathName(name.substring(sign + 1));
        cells.put(
            ExternalCatalogUtils.unescapePathName(name.substring(0, sign)),
            value.equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME()) ? "" : value);
      }
    }
    return cells;
  }

  /** Other roles, and that of these columns among some headers. */
  public Map<Integer, Role> marked(List<String> headers, Map<Integer, Role> others) {
    Map<Integer, Role> roles = new HashMap<>(others);
    IntStream.range(0, headers.size())
        .filter(i -> names.stream().anyMatch(headers.get(i)::equalsIgnoreCase))
        .forEach(i -> roles.put(i, Role.FOLDER));
    return roles;
  }
}
