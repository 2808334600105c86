package robustmix.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.Moments;
import robustmix.core.rows.SketchAccumulator;
import robustmix.fit.Limits;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class ManyPartitionsTest {
  @Test
  @Tag("long")
  void smallPartitionsShareTasksAndGiveTheModelOfFew() {
    Scenario scenario = Scenario.separated(4, 3).withRows(12_000);
    RobustGaussianMixture estimator = new RobustGaussianMixture().setK(3).setSampleSize(2000);
    RobustMixtureModel few = estimator.fit(scenario.generate(Frames.spark(), 8));
    AtomicInteger tasks = new AtomicInteger();
    SparkListener counter =
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd end) {
            tasks.incrementAndGet();
          }
        };
    Frames.awaitListeners();
    Frames.spark().sparkContext().addSparkListener(counter);
    RobustMixtureModel many = estimator.fit(scenario.generate(Frames.spark(), 600));
    Frames.awaitListeners();
    Frames.spark().sparkContext().removeSparkListener(counter);
    assertThat(Models.parameters(many)).containsExactly(Models.parameters(few), within(1e-3));
    assertThat(tasks.get())
        .as("one task for each partition, and then some tens a pass")
        .isBetween(600, 1500);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 100})
  void noMoreResultsReachTheDriverThanThereIsRoomForAndTheyKeepTheirOrder(int room) {
    JavaRDD<Integer> parts =
        JavaSparkContext.fromSparkContext(Frames.spark().sparkContext())
            .parallelize(IntStream.range(0, 20).boxed().toList(), 20);
    String merged =
        Jobs.reduce(
            parts,
            part -> part.next() + ",",
            (a, b) -> a + (TaskContext.get() == null ? "|" : "") + b,
            2,
            room);
    assertThat(merged.replace("|", ""))
        .isEqualTo(IntStream.range(0, 20).mapToObj(i -> i + ",").collect(Collectors.joining()));
    assertThat(merged.split("\\|", -1).length).isLessThanOrEqualTo(room);
  }

  @Test
  void theBoundOnATasksStatisticsHoldsAtTheLimitsAndKeepsThemUnderSparksOwn() {
    long dense = new Limits.Size(16, true).statisticsBytes(512);
    Moments one = new MomentAccumulator(Point.zero(512)).result();
    assertThat(16L * Sealed.seal(one).length).isBetween(dense / 2, dense);
    long wide = new Limits.Size(64, false).statisticsBytes(4096);
    assertThat(
            64L
                * Sealed.seal(
                        new SketchAccumulator(Point.zero(4096), Basis.arbitrary(4096, 40)).result())
                    .length)
        .isLessThan(wide);
    for (long bytes : List.of(dense, wide)) {
      assertThat(Jobs.room(Frames.spark().sparkContext(), bytes) * bytes)
          .isBetween(bytes, 1L << 29);
    }
  }
}
