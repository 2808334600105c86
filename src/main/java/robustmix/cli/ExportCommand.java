package robustmix.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import robustmix.cli.io.results.Destination;
import robustmix.error.BadInputException;
import robustmix.export.sql.Dialect;
import robustmix.ml.RobustMixtureModel;
import robustmix.spark.Storage;

/** Writes a saved model as SQL or ONNX. */
@Command(
    name = "export",
    description = "Write a saved model as SQL for a database, or as ONNX for a service.")
final class ExportCommand implements Callable<Integer> {
  enum Format {
    SQL,
    ONNX
  }

  @Spec CommandSpec command;

  @Parameters(
      paramLabel = "MODEL",
      description = "A saved model, or the output folder of 'fit' or 'update'.")
  String model;

  @Option(names = "--format", required = true, paramLabel = "FORMAT", description = "sql or onnx.")
  Format format;

  @Option(
      names = "--dialect",
      paramLabel = "NAME",
      description = "For SQL: spark (the default), duckdb or postgresql.")
  @Nullable String dialect;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "For SQL: the table to score, such as sales.customers. Default: input.")
  @Nullable String table;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Where to write it. Default for SQL: standard output.")
  @Nullable String output;

  @Option(names = "--overwrite", description = "Replace an earlier file.")
  boolean overwrite;

  @Mixin SparkOptions sparkOptions;

  @Override
  public Integer call() throws IOException {
    if (format == Format.ONNX && (output == null || dialect != null || table != null)) {
      throw new BadInputException(
          "--format onnx needs --output FILE, and takes no --dialect or --table.");
    }
    String engine = Dialect.named(Objects.requireNonNullElse(dialect, "spark")).name();
    SparkSession spark = sparkOptions.start();
    RobustMixtureModel loaded = ModelOptions.load(model, spark);
    String sql =
        format == Format.SQL
            ? loaded.toSql(engine, Objects.requireNonNullElse(table, "input"))
            : "";
    if (output == null) {
      command.commandLine().getOut().println(sql);
      return 0;
    }
    byte[] content =
        format == Format.SQL ? (sql + "\n").getBytes(StandardCharsets.UTF_8) : loaded.toOnnx();
    Destination destination = OutputOptions.destination(output, overwrite, spark);
    destination.keepApart(ModelOptions.folder(model, spark));
    destination.writeTable(file -> Storage.writeBytes(file, Storage.settings(spark), content));
    command.commandLine().getErr().println("Wrote " + Console.plain(output));
    return 0;
  }
}
