package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.clustering.GaussianMixture;
import org.apache.spark.ml.clustering.KMeans;
import org.apache.spark.ml.clustering.KMeansModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.core.kernel.Kernels;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustClusteringEvaluator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.simulate.Scenario;
import robustmix.spark.Jobs;

/** Whole fits, iterations and transforms beside Spark's own, on one input in one JVM. */
@Command(
    name = "speed",
    mixinStandardHelpOptions = true,
    description = "Time fits, iterations and transform beside Spark's.")
final class SpeedStudy implements Runnable {
  /** An iteration's time is the difference of a long and a short fit, over the extra iterations. */
  private static final int SHORT = 2;

  private static final int PEER_LONG = 6;

  /** Extra iterations: enough that the variation in reading the rows is lost in them. */
  private static final int EXTRA = 30;

  private static final int EXTRA_IN_A_PLANE = 100;

  enum Part {
    iteration,
    fit,
    transform,
    small
  }

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(
      names = "--shapes",
      split = ",",
      description =
          "ROWSxFEATURESxK, and then xCLUSTERS if the data has not k. Default: ${DEFAULT-VALUE}.")
  List<String> shapes = List.of("2000000x2x5", "1000000x16x8", "200000x64x8");

  @Option(
      names = "--rounds",
      description = "Timed rounds, after the warm-up. Default: ${DEFAULT-VALUE}.")
  int rounds = 3;

  @Option(
      names = "--default-only",
      description = "Time RobustGaussianMixture alone, not all five methods.")
  boolean defaultOnly;

  @Option(
      names = "--warm-up-jobs",
      description =
          "Empty jobs, after which Spark's scheduler is compiled. Default: ${DEFAULT-VALUE}.")
  int warmUpJobs = 2000;

  /** Checkpointed, which is the peers' best case: they then cache the rows themselves. */
  record Input(Dataset<Row> data, int k, String label) {
    static Input of(String shape) {
      int[] sizes = Arrays.stream(shape.split("x", -1)).mapToInt(Integer::parseInt).toArray();
      Scenario scenario = Scenario.separated(sizes[1], sizes[sizes.length - 1]).withRows(sizes[0]);
      String label =
          String.format(Locale.ROOT, "%,d × %d, %d", sizes[0], sizes[1], sizes[2])
              + (sizes.length > 3 ? " (truly " + sizes[3] + ")" : "");
      return new Input(scenario.generate(Benchmark.spark(), 2).localCheckpoint(), sizes[2], label);
    }

    /** In percent, of the regular rows. Spark's models flag no outliers. */
    String misclassified(Transformer model) {
      RobustClusteringEvaluator evaluator =
          new RobustClusteringEvaluator()
              .setMetricName("misclassification")
              .setOutlierCol(model instanceof RobustMixtureModel ? "outlier" : "");
      return fixed(100 * evaluator.evaluate(model.transform(data)), 2);
    }
  }

  /** The defaults, but for the trim, which is the data's 10%. */
  private List<MixtureEstimator<?>> estimators(int k) {
    return List.<MixtureEstimator<?>>of(
            new RobustGaussianMixture().setK(k),
            new AdaptiveMixture().setK(k),
            new MedianMixture().setK(k),
            new TrimmedGaussianMixture().setK(k).setTrim(0.1),
            new TClust().setK(k).setTrim(0.1))
        .subList(0, defaultOnly ? 1 : 5);
  }

  @Override
  public void run() {
    List<Input> inputs = shapes.stream().map(Input::of).toList();
    JavaRDD<Integer> two =
        JavaSparkContext.fromSparkContext(Benchmark.spark().sparkContext())
            .parallelize(List.of(1, 2));
    for (int job = 0; job < warmUpJobs; job++) {
      Jobs.collect(two, Iterator::next);
    }
    String kernels =
        Kernels.ACTIVE.lanes() == 1 ? "scalar kernels" : Kernels.ACTIVE.lanes() + " lanes";
    for (Part part : parts) {
      switch (part) {
        case iteration -> {
          table(
              "One iteration, " + kernels, "Rows × features, k", "Estimator", "ms", "Times faster");
          inputs.forEach(this::iterations);
        }
        case fit -> {
          table(
              "Whole fits, " + kernels,
              "Rows × features, k",
              "Estimator",
              "Seconds",
              "Share of KMeans's time",
              "Iterations",
              "MCR %");
          inputs.forEach(this::fits);
        }
        case transform -> {
          table(
              "Transform, " + kernels,
              "Rows × features, k",
              "robustmix, s",
              "GaussianMixtureModel, s",
              "Times faster");
          inputs.forEach(this::transforms);
        }
        case small -> small();
      }
    }
  }

  private void iterations(Input input) {
    // The peer warms up on a part of the rows: on all of them that would take minutes.
    peerIteration(new Input(input.data.sample(0.05, 1).localCheckpoint(), input.k, ""));
    List<DoubleSupplier> measurements = new ArrayList<>(List.of(() -> peerIteration(input)));
    List<MixtureEstimator<?>> estimators = estimators(input.k);
    for (MixtureEstimator<?> estimator : estimators) {
      // From a given start, so that the search does not add its own variation to the difference.
      estimator
          .setInitialModel(estimator.copy(ParamMap.empty()).setMaxIter(0).fit(input.data))
          .setTol(0);
      int extra = estimator.getInitialModel().numFeatures() <= 2 ? EXTRA_IN_A_PLANE : EXTRA;
      IntToDoubleFunction time =
          steps -> Timing.seconds(() -> estimator.setMaxIter(steps).fit(input.data));
      estimator.setMaxIter(extra).fit(input.data); // The warm-up.
      measurements.add(
          () -> (time.applyAsDouble(SHORT + extra) - time.applyAsDouble(SHORT)) / extra);
    }
    double[] medians = Timing.medians(0, rounds, measurements);
    row(input.label, "Spark's GaussianMixture", fixed(1000 * medians[0], 0), "");
    for (int i = 0; i < estimators.size(); i++) {
      row(
          "",
          estimators.get(i).getClass().getSimpleName(),
          fixed(1000 * medians[i + 1], 1),
          fixed(medians[0] / medians[i + 1], 1));
    }
  }

  /** Spark's estimator may stop early even at a tolerance of 0, so its own counts are used. */
  private static double peerIteration(Input input) {
    double[] seconds = new double[2];
    int[] steps = new int[2];
    for (int i = 0; i < 2; i++) {
      GaussianMixture peer =
          new GaussianMixture().setK(input.k).setTol(0).setMaxIter(i == 0 ? 1 : PEER_LONG);
      int run = i;
      seconds[i] = Timing.seconds(() -> steps[run] = peer.fit(input.data).summary().numIter());
    }
    return (seconds[1] - seconds[0]) / (steps[1] - steps[0]);
  }

  private void fits(Input input) {
    List<Supplier<Transformer>> fitters = new ArrayList<>();
    fitters.add(() -> new KMeans().setK(input.k).fit(input.data));
    estimators(input.k).forEach(estimator -> fitters.add(() -> estimator.fit(input.data)));
    Map<Integer, Transformer> models = new HashMap<>();
    double[] medians =
        Timing.medians(
            1,
            rounds,
            IntStream.range(0, fitters.size())
                .<DoubleSupplier>mapToObj(
                    i -> () -> Timing.seconds(() -> models.put(i, fitters.get(i).get())))
                .toList());
    KMeansModel kMeans = (KMeansModel) models.get(0);
    row(
        input.label,
        "Spark's KMeans",
        fixed(medians[0], 2),
        "1.00",
        kMeans.summary().numIter(),
        input.misclassified(kMeans));
    for (int i = 1; i < fitters.size(); i++) {
      RobustMixtureModel model = (RobustMixtureModel) models.get(i);
      row(
          "",
          model.parent().getClass().getSimpleName(),
          fixed(medians[i], 2),
          fixed(medians[i] / medians[0], 2),
          model.summary().numIter(),
          input.misclassified(model));
    }
  }

  /** Each model writes all its default columns, to a sink that discards them. */
  private void transforms(Input input) {
    List<Transformer> models =
        List.of(
            new RobustGaussianMixture().setK(input.k).fit(input.data),
            new GaussianMixture().setK(input.k).setMaxIter(1).fit(input.data));
    double[] medians =
        Timing.medians(
            3,
            2 * rounds + 1,
            models.stream()
                .<DoubleSupplier>map(
                    model ->
                        () ->
                            Timing.seconds(
                                () ->
                                    model
                                        .transform(input.data)
                                        .write()
                                        .format("noop")
                                        .mode("overwrite")
                                        .save()))
                .toList());
    row(input.label, fixed(medians[0], 2), fixed(medians[1], 2), fixed(medians[1] / medians[0], 1));
  }

  private void small() {
    table(
        "A warm default fit of 1,000 × 2 rows",
        "k",
        "RobustGaussianMixture, ms",
        "Spark's GaussianMixture, ms",
        "Share of its time");
    for (int k : new int[] {2, 5}) {
      Input input = Input.of("1000x2x" + k);
      double[] medians =
          Timing.medians(
              3,
              2 * rounds + 1,
              List.of(
                  () -> Timing.seconds(() -> new RobustGaussianMixture().setK(k).fit(input.data)),
                  () -> Timing.seconds(() -> new GaussianMixture().setK(k).fit(input.data))));
      row(
          k,
          fixed(1000 * medians[0], 0),
          fixed(1000 * medians[1], 0),
          fixed(medians[0] / medians[1], 2));
    }
  }
}
