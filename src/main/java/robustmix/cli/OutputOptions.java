package robustmix.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.cli.io.InputFiles;
import robustmix.cli.io.results.Destination;
import robustmix.spark.Storage;

/** How results are written. */
final class OutputOptions {
  enum Format {
    CSV,
    PARQUET
  }

  @Option(names = "--overwrite", description = "Replace an earlier result.")
  boolean overwrite;

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description = "csv or parquet. Default: CSV, but for large input that is not text.")
  @Nullable Format format;

  /** Null if the user did not say. */
  @Nullable Boolean parquet() {
    return format == null ? null : format == Format.PARQUET;
  }

  /** Checks an output against the paths or globs that are read. */
  Destination destination(String output, SparkSession spark, String... inputs) throws IOException {
    return destination(output, overwrite, spark, inputs);
  }

  static Destination destination(
      String output, boolean overwrite, SparkSession spark, String... inputs) throws IOException {
    Configuration configuration = Storage.settings(spark);
    List<Path> read = new ArrayList<>();
    for (String input : inputs) {
      InputFiles.list(input, spark).forEach(file -> read.add(file.getPath()));
      read.add(0, Storage.path(input));
    }
    return new Destination(output, overwrite, read, configuration);
  }
}
