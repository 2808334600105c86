package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import picocli.CommandLine.Command;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;
import robustmix.testing.Models;

/** The same rows in 8 partitions and in 5,000. */
@Command(
    name = "partitions",
    mixinStandardHelpOptions = true,
    description = "Fit the same rows in 8 partitions and in 5,000.")
final class PartitionsStudy implements Runnable {
  private final Map<Integer, Long> sentByStage = new ConcurrentHashMap<>();

  @Override
  public void run() {
    Benchmark.spark()
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd end) {
                sentByStage.merge(end.stageId(), end.taskMetrics().resultSize(), Long::sum);
              }
            });
    table(
        "5,000 partitions",
        "Rows × features, k",
        "Seconds",
        "In 8 partitions",
        "Greatest difference",
        "Most sent to the driver by a job, MB");
    compare(Scenario.separated(16, 8).withRows(1_000_000), new RobustGaussianMixture().setK(8));
    // At the limit of k × features². The search would take minutes, and has no part in this.
    Scenario limit = Scenario.separated(128, 256).withRows(100_000).withContamination(0);
    compare(
        limit,
        new AdaptiveMixture()
            .setCovariance("shared")
            .setTransformation("none")
            .setFamily("gaussian")
            .setMaxIter(1)
            .setInitialModel(
                RobustMixtureModel.of(limit.weights(), limit.means(), limit.covariances())));
  }

  private void compare(Scenario scenario, MixtureEstimator<?> estimator) {
    List<double[]> models = new ArrayList<>();
    double few =
        Timing.seconds(
            () ->
                models.add(
                    Models.parameters(estimator.fit(scenario.generate(Benchmark.spark(), 8)))));
    sentByStage.clear();
    double many =
        Timing.seconds(
            () ->
                models.add(
                    Models.parameters(estimator.fit(scenario.generate(Benchmark.spark(), 5000)))));
    row(
        String.format(
            Locale.ROOT, "%,d × %d, %d", scenario.rows(), scenario.numFeatures(), scenario.k()),
        fixed(many, 1),
        fixed(few, 1),
        String.format(
            Locale.ROOT,
            "%.0e",
            Point.of(models.get(0)).minus(Point.of(models.get(1))).map(Math::abs).max()),
        Collections.max(sentByStage.values()) >> 20);
  }
}
