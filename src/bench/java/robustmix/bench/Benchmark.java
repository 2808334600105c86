package robustmix.bench;

import java.util.Map;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import robustmix.ml.MixtureEstimator;

/** The entry point of bin/benchmark. */
@Command(
    name = "benchmark",
    mixinStandardHelpOptions = true,
    subcommands = {
      TablesStudy.class,
      RealStudy.class,
      MissingStudy.class,
      WideStudy.class,
      CrowdStudy.class,
      CategoryStudy.class,
      ColumnStudy.class,
      DescribeStudy.class,
      LaterStudy.class,
      ShapeStudy.class,
      AccuracyStudy.class,
      SpeedStudy.class,
      TableSpeedStudy.class,
      OverlapStudy.class,
      PartitionsStudy.class,
      ScaleStudy.class,
      KernelStudy.class
    })
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Benchmark()).execute(arguments));
  }

  /** The values are JSON, as --param gives them. */
  static void set(MixtureEstimator<?> estimator, Map<String, String> params) {
    params.forEach(
        (name, json) ->
            estimator.set(estimator.getParam(name), estimator.getParam(name).jsonDecode(json)));
  }

  static SparkSession spark() {
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", "2")
        .getOrCreate();
  }
}
