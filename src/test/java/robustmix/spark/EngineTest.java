package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Thinning;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.method.start.RandomStarts;
import robustmix.method.trimming.Restriction;
import robustmix.method.trimming.TrimmingMethod;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TrimmingEstimator;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;
import robustmix.simulate.Scenario;
import robustmix.testing.Engines;
import robustmix.testing.Frames;
import robustmix.testing.Intercepted;
import robustmix.testing.Models;

class EngineTest {
  private static final String ALL = "robustmix.testing.Models#estimators";
  private static final double[][] ROWS =
      Frames.features(Scenario.named("SideNoise3").withRows(3000).generate(Frames.spark()));

  private static SparkContext context() {
    return Frames.spark().sparkContext();
  }

  private static List<String> jobsOf(Runnable work) {
    List<String> descriptions = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart start) {
            descriptions.add(start.properties().getProperty("spark.job.description"));
          }
        };
    Frames.awaitListeners();
    context().addSparkListener(listener);
    work.run();
    Frames.awaitListeners();
    context().removeSparkListener(listener);
    return descriptions;
  }

  @ParameterizedTest
  @MethodSource(ALL)
  @Tag("long")
  void sameSeedAndPartitionsGiveTheSameBitsAndOthersTheSameFit(MixtureEstimator<?> estimator) {
    if (estimator instanceof TrimmingEstimator<?> trimming) {
      trimming.setTrim(0.1);
    }
    estimator.setK(3).setSampleSize(1000).setTol(1e-9);
    double[] first = Models.parameters(estimator.fit(Frames.of(ROWS, 3)));
    assertThat(Models.parameters(estimator.fit(Frames.of(ROWS, 3)))).isEqualTo(first);
    // Trimming has neighbouring optima that differ by a row or two.
    double tolerance = estimator instanceof TrimmingEstimator ? 0.05 : 1e-3;
    assertThat(Models.parameters(estimator.fit(Frames.of(ROWS, 7))))
        .containsExactly(first, within(tolerance));
    assertThat(Models.parameters(estimator.setSampleSize(10_000).fit(Frames.of(ROWS, 1))))
        .containsExactly(first, within(tolerance));
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void passesThatSkipFarClustersGiveTheFitOfThoseInMemory(MixtureEstimator<?> estimator) {
    Dataset<Row> data = Scenario.separated(9, 4).withRows(12_000).generate(Frames.spark(), 2);
    estimator.setK(4).setSampleSize(2000).setMaxIter(0);
    estimator.setInitialModel(estimator.fit(data)).setTol(0).setMaxIter(3);
    RobustMixtureModel skipping = estimator.fit(data);
    RobustMixtureModel inMemory = estimator.setSampleSize(12_000).fit(data);
    // The adaptive method fixes its prior after a few steps, so a trace of its start remains.
    assertThat(Models.parameters(skipping))
        .containsExactly(
            Models.parameters(inMemory),
            within(estimator instanceof AdaptiveMixture ? 1e-4 : 1e-9));
    assertThat(skipping.summary().clusterSizes()).isEqualTo(inMemory.summary().clusterSizes());
  }

  @ParameterizedTest
  @CsvSource({"4, 3000, 1", "4, 3000, 5", "100, 25000, 1"}) // The last has several batches.
  void sampleIsDrawnByPositionInTheInputHoweverRowsArePacked(int dimension, int n, int parts) {
    double[][] rows = Frames.blobs(n, dimension, 3, 1);
    Thinning thinning = Thinning.to(1000, LocalRows.of(rows), 7);
    double[] expected =
        IntStream.range(0, n)
            .filter(i -> thinning.weight(i, 1) > 0)
            .mapToDouble(i -> rows[i][0])
            .toArray();
    Dataset<Row> data = Frames.of(rows, parts);
    try (CachedRows cached =
        CachedRows.of(
            data,
            Features.of(data.schema(), "features"),
            new CachedRows.Options("", Invalid.ERROR, Limits.Size.ANY, 2))) {
      assertThat(cached.prepare(1000, 7, true, FeatureMap.Chooser.NONE).sample().rows().column(0))
          .containsExactlyInAnyOrder(expected);
    }
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void aWeightOfThreeIsThreeCopies(MixtureEstimator<?> estimator) {
    double[][] rows = Arrays.copyOf(ROWS, 600);
    double[][] copies =
        IntStream.range(0, 600)
            .boxed()
            .flatMap(i -> Collections.nCopies(i % 4, rows[i]).stream())
            .toArray(double[][]::new);
    Dataset<Row> weighted = Frames.weighted(rows, i -> i % 4, 3);
    RobustMixtureModel expected = estimator.setK(3).fit(Frames.of(copies, 2));
    assertThat(Models.parameters(estimator.setWeightCol("weight").fit(weighted)))
        .isEqualTo(Models.parameters(expected));

    estimator.setInitialModel(expected).setSampleSize(200).setTol(0).setMaxIter(3);
    RobustMixtureModel byWeight = estimator.fit(weighted);
    RobustMixtureModel byCopies = estimator.setWeightCol("").fit(Frames.of(copies, 2));
    assertThat(Models.parameters(byWeight))
        .containsExactly(Models.parameters(byCopies), within(1e-8));
    assertThat(byWeight.summary().clusterSizes()).isEqualTo(byCopies.summary().clusterSizes());
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void weightsThatAreSharesActAsNoWeights(MixtureEstimator<?> estimator) {
    Dataset<Row> data = Frames.weighted(Arrays.copyOf(ROWS, 512), i -> 1.0 / 512, 2);
    double[] plain = Models.parameters(estimator.setK(3).fit(data));
    assertThat(Models.parameters(estimator.setWeightCol("weight").fit(data)))
        .containsExactly(plain, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void manyPartitionsMergeInTheirOrder(int depth) {
    JavaRDD<Integer> numbers =
        JavaSparkContext.fromSparkContext(context())
            .parallelize(IntStream.range(0, 200).boxed().toList(), 200);
    String merged =
        Jobs.reduce(numbers, partition -> partition.next() + " ", String::concat, depth);
    assertThat(merged)
        .isEqualTo(IntStream.range(0, 200).mapToObj(i -> i + " ").collect(Collectors.joining()));
  }

  /** Fails each task's first attempt after it has read its blocks. */
  private record Flaky<S extends Serializable>(Pass<S> pass) implements Pass<S> {
    @Override
    public S over(Iterator<Block> blocks) {
      S result = pass.over(blocks);
      if (TaskContext.get().attemptNumber() == 0) {
        throw new IllegalStateException("flaky");
      }
      return result;
    }

    @Override
    public S merge(S earlier, S later) {
      return pass.merge(earlier, later);
    }

    @Override
    public String description() {
      return pass.description();
    }
  }

  @Test
  void retriedTasksChangeNoBit() {
    FilterFunction<Row> flaky =
        row -> {
          if (TaskContext.get().attemptNumber() == 0 && row.<Vector>getAs(0).apply(0) > 18) {
            throw new IllegalStateException("flaky");
          }
          return true;
        };
    RobustGaussianMixture estimator = new RobustGaussianMixture().setK(3).setSampleSize(500);
    assertThat(Models.parameters(estimator.fit(Frames.of(ROWS, 3).filter(flaky))))
        .isEqualTo(Models.parameters(estimator.fit(Frames.of(ROWS, 3))));

    Sample sample = Sample.of(LocalRows.of(ROWS));
    Method method =
        new TrimmingMethod(0.1, true, new Restriction(Restriction.Kind.SHARED, 1), false);
    Estimate start = method.begin(RandomStarts.centres(sample, 3, new SplittableRandom(1)), sample);
    List<Mixture> results =
        Engines.with(
            ROWS,
            i -> 1,
            3,
            rows ->
                Stream.of(rows, new Intercepted(rows, Flaky::new))
                    .map(each -> start.after(3, each).mixture())
                    .toList());
    assertThat(results.get(1)).isEqualTo(results.get(0));
  }

  @Test
  void smallDataCostsNoJobPerIterationAndLargeDataOneNamedJob() throws Exception {
    RobustGaussianMixture estimator = new RobustGaussianMixture().setK(3).setTol(0).setMaxIter(7);
    Dataset<Row> data = Frames.of(ROWS, 2);
    context().setJobDescription("mine");
    assertThat(jobsOf(() -> assertThat(estimator.fit(data).summary().numIter()).isEqualTo(7)))
        .hasSize(2);
    List<String> jobs = jobsOf(() -> estimator.setSampleSize(500).fit(data));
    assertThat(jobs)
        .allMatch(job -> job.startsWith("robustmix: "))
        .contains("robustmix: k = 3, iteration 7: update the S-estimates");
    assertThat(jobs).filteredOn(job -> job.contains("iteration")).hasSize(7);
    assertThat(context().getLocalProperty("spark.job.description")).isEqualTo("mine");
    context().setJobDescription(null);
  }

  @Test
  void cacheIsReleasedAfterSuccessAndRefusal() {
    int before = context().getPersistentRDDs().size();
    Dataset<Row> data = Frames.of(ROWS, 2);
    RobustGaussianMixture estimator = new RobustGaussianMixture().setSampleSize(500);
    estimator.fit(data);
    assertThatThrownBy(() -> estimator.fit(Frames.of(new double[][] {{1}, {Double.NaN}})))
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> estimator.fit(Frames.of(new double[][] {{1}, {1}})))
        .isInstanceOf(BadInputException.class);

    assertThat(context().getPersistentRDDs().size()).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 16})
  void cacheHoldsLittleMoreThanTheValues(int dimension) {
    long before =
        Arrays.stream(context().getRDDStorageInfo()).mapToInt(info -> info.id()).max().orElse(-1);
    long bytes =
        Engines.with(
            Frames.blobs(50_000, dimension, 2, 1),
            i -> 1,
            2,
            rows -> {
              Frames.awaitListeners();
              return Arrays.stream(context().getRDDStorageInfo())
                  .filter(info -> info.id() > before)
                  .mapToLong(info -> info.memSize())
                  .sum();
            });
    assertThat(bytes / (8.0 * 50_000 * dimension)).isBetween(1.0, 1.15);
  }
}
