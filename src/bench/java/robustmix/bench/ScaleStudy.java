package robustmix.bench;

import static robustmix.bench.Markdown.fixed;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.util.SizeEstimator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.fit.Progress;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;

/** Time, cache and driver memory as the rows grow. */
@Command(
    name = "scale",
    mixinStandardHelpOptions = true,
    description = "Fit ever more rows of 16 features, with k = 8.")
final class ScaleStudy implements Runnable {
  private static final int FEATURES = 16;
  private static final int K = 8;

  @Option(names = "--rows", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  List<Long> sizes = List.of(1_000_000L, 10_000_000L);

  @Option(
      names = "--rounds",
      description = "Timed rounds, after the warm-up. Default: ${DEFAULT-VALUE}.")
  int rounds = 3;

  private final AtomicLong received = new AtomicLong();
  private long cached;
  private long spilled;

  @Override
  public void run() {
    SparkSession spark = Benchmark.spark();
    spark
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd end) {
                received.addAndGet(end.taskMetrics().resultSize());
              }
            });
    long storage = (Long) spark.sparkContext().getExecutorMemoryStatus().head()._2()._1();
    Markdown.table(
        "Growing rows, with " + storage / 1_000_000 + " MB of storage memory",
        "Rows",
        "Seconds",
        "Iterations",
        "Values, MB",
        "Cache over values",
        "On disk, MB",
        "Sent to the driver, MB",
        "Allocated by the fitting thread, MB",
        "MCR %");
    for (long rows : sizes) {
      // As many partitions for every size, so that only the rows differ.
      measure(
          new SpeedStudy.Input(
              Scenario.separated(FEATURES, K).withRows(rows).generate(spark, 8).localCheckpoint(),
              K,
              ""),
          rows);
    }
  }

  private void measure(SpeedStudy.Input input, long rows) {
    RobustGaussianMixture estimator = new RobustGaussianMixture().setK(K);
    double seconds =
        Timing.medians(1, rounds, List.of(() -> Timing.seconds(() -> estimator.fit(input.data()))))[
            0];
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    received.set(0);
    long before = threads.getCurrentThreadAllocatedBytes();
    RobustMixtureModel model = estimator.fit(input.data());
    long allocated = threads.getCurrentThreadAllocatedBytes() - before;
    long sent = received.get();
    Progress.listening(
        stage -> {
          if (stage.equals("summarising")) {
            noteCache();
          }
        },
        () -> estimator.fit(input.data()));
    double values = 8.0 * rows * FEATURES;
    Markdown.row(
        String.format(Locale.ROOT, "%,d", rows),
        fixed(seconds, 2),
        model.summary().numIter(),
        fixed(values / 1e6, 0),
        fixed(cached / values, 3),
        spilled / 1_000_000,
        fixed(sent / 1e6, 1),
        allocated / 1_000_000,
        input.misclassified(model));
  }

  /** Weighs every block: Spark's own report is extrapolated from a few, and counts spills twice. */
  private void noteCache() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(Benchmark.spark().sparkContext());
    JavaRDD<?> cache =
        context.getPersistentRDDs().values().stream()
            .filter(rdd -> "robustmix rows".equals(rdd.name()))
            .findFirst()
            .orElseThrow();
    cached = cache.map(SizeEstimator::estimate).reduce(Long::sum);
    BlockManager blocks = context.env().blockManager();
    spilled = 0;
    for (int partition = 0; partition < cache.getNumPartitions(); partition++) {
      RDDBlockId id = new RDDBlockId(cache.id(), partition);
      spilled += blocks.diskStore().contains(id) ? blocks.diskStore().getSize(id) : 0;
    }
  }
}
