package robustmix.bench;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.rand;
import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.ml.clustering.KMeans;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.simulate.Scenario;

/** Rare clusters and many clusters: how many are found, and in what share of the time of KMeans. */
@Command(
    name = "crowds",
    mixinStandardHelpOptions = true,
    description = "Find rare and many clusters, and time that beside KMeans.")
final class CrowdStudy implements Runnable {
  @Option(names = "--scenarios", split = ",", description = "NAME:ROWS. Default: ${DEFAULT-VALUE}.")
  List<String> scenarios =
      List.of(
          "Rare-p8-k6:1000000",
          "PowerLaw-p10-k40:300000",
          "PowerLaw-p10-k150:300000",
          "Equal-p16-k100:300000");

  @Option(names = "--seeds", description = "Seeds 1 to this. Default: ${DEFAULT-VALUE}.")
  int seeds = 5;

  @Option(
      names = "--smallest",
      description = "Thin the last cluster to about so many rows. Default: leave it.")
  double smallest = Double.POSITIVE_INFINITY;

  @Option(names = "--peer", description = "Also time KMeans, told k.")
  boolean peer;

  @Override
  public void run() {
    table(
        "Clusters found, for each seed",
        "Scenario",
        "Estimator",
        "k",
        "Found",
        "Chosen k",
        "Median seconds");
    for (String each : scenarios) {
      Scenario scenario =
          Scenario.named(each.split(":", -1)[0]).withRows(Long.parseLong(each.split(":", -1)[1]));
      Map<List<String>, List<Point>> results = new LinkedHashMap<>();
      for (int seed = 1; seed <= seeds; seed++) {
        measure(scenario.withSeed(seed), results);
      }
      results.forEach(
          (names, runs) ->
              row(
                  each,
                  names.get(0),
                  names.get(1),
                  column(runs, 0),
                  column(runs, 1),
                  fixed(
                      Quantiles.median(runs.stream().mapToDouble(run -> run.get(2)).toArray()),
                      1)));
    }
  }

  private static String column(List<Point> runs, int figure) {
    return runs.stream()
        .filter(run -> run.get(figure) >= 0)
        .map(run -> fixed(run.get(figure), 0))
        .collect(Collectors.joining(", "));
  }

  private void measure(Scenario scenario, Map<List<String>, List<Point>> results) {
    int k = scenario.k();
    double kept = Math.min(1, smallest / (scenario.rows() * scenario.weights()[k - 1]));
    Dataset<Row> data =
        scenario
            .generate(Benchmark.spark(), 2)
            .filter(col("label").notEqual(k).or(rand(scenario.seed()).lt(kept)))
            .localCheckpoint();
    double least = scenario.name().startsWith("Rare") ? 100 : 0;
    for (MixtureEstimator<?> estimator :
        List.<MixtureEstimator<?>>of(
            new RobustGaussianMixture().setK(k),
            new AdaptiveMixture().setK(k),
            new RobustGaussianMixture().setMaxK(256).setMinClusterSize(least),
            new AdaptiveMixture().setMaxK(256).setMinClusterSize(least))) {
      List<RobustMixtureModel> fitted = new ArrayList<>();
      double seconds =
          Timing.seconds(() -> fitted.add(estimator.setSeed(scenario.seed()).fit(data)));
      results
          .computeIfAbsent(
              List.of(
                  estimator.getClass().getSimpleName(),
                  estimator.isSet(estimator.k()) ? "given" : "maxK = 256"),
              key -> new ArrayList<>())
          .add(Point.of((double) Scores.found(fitted.get(0), data), fitted.get(0).getK(), seconds));
    }
    if (peer) {
      results
          .computeIfAbsent(List.of("KMeans", "given"), key -> new ArrayList<>())
          .add(Point.of(-1, -1, Timing.seconds(() -> new KMeans().setK(k).fit(data))));
    }
    Benchmark.spark()
        .sparkContext()
        .getPersistentRDDs()
        .values()
        .foreach(rdd -> rdd.unpersist(true));
  }
}
