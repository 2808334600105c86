package robustmix.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.unwrap_udt;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import robustmix.cli.io.results.TableWriter;
import robustmix.error.BadInputException;
import robustmix.simulate.Scenario;

/** Writes a simulated data set. */
@Command(
    name = "simulate",
    description =
        "Write a simulated table with the columns x1, x2, ... and label (0 for an outlier).")
final class SimulateCommand implements Callable<Integer> {
  @Spec CommandSpec command;

  @Parameters(
      arity = "0..1",
      paramLabel = "SCENARIO",
      description = "Such as SideNoise3; see --list.")
  @Nullable String name;

  @Option(names = "--list", description = "List the scenarios.")
  boolean list;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      description =
          "One CSV file; or a folder of parts, for Parquet or over a million rows without '.csv'.")
  @Nullable String output;

  @Option(names = "--rows", paramLabel = "N", description = "Default: the paper's.")
  @Nullable Long rows;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Option(
      names = "--contamination",
      paramLabel = "SHARE",
      description = "The share of outliers. Default: the paper's.")
  @Nullable Double contamination;

  @Option(names = "--clean", description = "No outliers.")
  boolean clean;

  @Mixin OutputOptions outputOptions;
  @Mixin SparkOptions sparkOptions;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = command.commandLine().getOut();
    if (list) {
      Scenario.names().forEach(out::println);
      return 0;
    }
    if (name == null || output == null || (clean && contamination != null)) {
      throw new BadInputException(
          "Give a SCENARIO and --output, and at most one of --clean and --contamination. --list"
              + " names the scenarios.");
    }
    Scenario published = Scenario.named(name).withSeed(seed);
    Scenario scenario =
        published
            .withRows(rows == null ? published.rows() : rows)
            .withContamination(
                clean ? 0 : contamination == null ? published.contamination() : contamination);
    SparkSession spark = sparkOptions.start();
    TableWriter writer = writer(scenario, spark);
    boolean parquet =
        Objects.requireNonNullElse(outputOptions.parquet(), output.endsWith(".parquet"));
    boolean oneFile = output.endsWith(".csv") || scenario.rows() <= TableWriter.ONE_FILE_ROWS;
    outputOptions
        .destination(output, spark)
        .writeTable(parquet ? writer::parquet : oneFile ? writer::csvFile : writer::csvFolder);
    out.println("Wrote " + scenario + " to " + output);
    return 0;
  }

  private static TableWriter writer(Scenario scenario, SparkSession spark) {
    List<String> names =
        IntStream.rangeClosed(1, scenario.numFeatures()).mapToObj(f -> "x" + f).toList();
    Stream<Column> features =
        IntStream.range(0, names.size())
            .mapToObj(
                f -> unwrap_udt(col("features")).getField("values").getItem(f).as(names.get(f)));
    return new TableWriter(
        scenario
            .generate(spark)
            .select(Stream.concat(features, Stream.of(col("label"))).toArray(Column[]::new)),
        Stream.concat(names.stream(), Stream.of("label")).toList());
  }
}
