package robustmix.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.function.LongFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;

/** The time of a description, and how the surprise ranks spoilt flights. */
@Command(
    name = "describe",
    mixinStandardHelpOptions = true,
    description = "Time describe beside its fit, and rank spoilt flights.")
final class DescribeStudy implements Runnable {
  enum Part {
    speed,
    flights
  }

  /** In each way. */
  private static final int SPOILT = 50;

  private static final double TOP = 0.005;

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(names = "--rows", description = "Default: ${DEFAULT-VALUE}.")
  long rows = 2_000_000;

  @Option(names = "--data", description = "Holds flights.csv.gz. Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data");

  @Override
  public void run() {
    if (parts.contains(Part.speed)) {
      Markdown.table(
          "describe, with its rules, beside the fit", "Rows", "Fit, s", "Describe, s", "Ratio");
      Dataset<Row> separated =
          Scenario.separated(16, 8).withRows(rows).generate(Benchmark.spark(), 2).localCheckpoint();
      speed(
          "16 measurements, RobustGaussianMixture, k = 8",
          new RobustGaussianMixture().setK(8),
          separated);
      speed("The same, AdaptiveMixture, maxK = 256", new AdaptiveMixture().setMaxK(256), separated);
      speed(
          "8 measurements, 8 flags and 8 amounts, AdaptiveMixture, k = 8",
          new AdaptiveMixture().setK(8),
          ColumnStudy.vectors(rows));
    }
    if (parts.contains(Part.flights)) {
      flights();
    }
  }

  private static void speed(String name, MixtureEstimator<?> estimator, Dataset<Row> table) {
    RobustMixtureModel[] model = new RobustMixtureModel[1];
    double[] seconds =
        Timing.medians(
            1,
            3,
            List.of(
                () -> Timing.seconds(() -> model[0] = estimator.fit(table)),
                () -> Timing.seconds(() -> model[0].describe(table).rules())));
    Markdown.row(
        name,
        Markdown.fixed(seconds[0], 1),
        Markdown.fixed(seconds[1], 1),
        Markdown.fixed(seconds[1] / seconds[0], 2));
  }

  private void flights() {
    Dataset<Row> clean =
        Benchmark.spark()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(data.resolve("flights.csv.gz").toString())
            .select("dep_delay", "arr_delay", "air_time", "distance")
            .na()
            .drop();
    long step = clean.count() / SPOILT;
    Dataset<Row> spoilt =
        clean
            .withColumn("kind", functions.expr("(monotonically_increasing_id() + 1000) % " + step))
            .withColumn("air_time", functions.expr("if(kind = 0, air_time / 2, air_time)"))
            .withColumn(
                "arr_delay",
                functions.expr("if(kind = " + step / 2 + ", arr_delay + 120, arr_delay)"))
            .localCheckpoint();
    Markdown.table(
        "Spoilt flights in the top 0.5%, AdaptiveMixture",
        "Fit", "k", "Score", "air_time halved, %", "arr_delay + 120, %");
    for (AdaptiveMixture estimator :
        List.of(new AdaptiveMixture().setMaxK(256), new AdaptiveMixture().setK(8))) {
      RobustMixtureModel model =
          estimator.setInputCols(clean.columns()).setDistanceCol("distanceCol").fit(spoilt);
      Dataset<Row> scored =
          model
              .setSurpriseCol("surpriseCol")
              .setOutlierScoreCol("outlierScoreCol")
              .transform(spoilt)
              .drop("probability")
              .localCheckpoint();
      for (String score : List.of("surpriseCol", "outlierScoreCol", "distanceCol")) {
        Dataset<Row> top =
            scored.orderBy(functions.desc(score)).limit((int) (TOP * (double) scored.count()));
        LongFunction<String> found =
            kind ->
                Markdown.fixed(
                    100.0
                        * (double) top.filter("kind = " + kind).count()
                        / (double) scored.filter("kind = " + kind).count(),
                    0);
        Markdown.row(
            estimator.getMaxK() > 0 ? "maxK = 256" : "Given k",
            model.getK(),
            score,
            found.apply(0),
            found.apply(step / 2));
      }
    }
  }
}
