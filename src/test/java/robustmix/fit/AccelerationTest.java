package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warp;
import robustmix.model.feature.Warps;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class AccelerationTest {
  private static <T> T plainly(Supplier<T> fit) {
    System.setProperty(Fitter.ACCELERATION, "off");
    try {
      return fit.get();
    } finally {
      System.clearProperty(Fitter.ACCELERATION);
    }
  }

  @ParameterizedTest
  @CsvSource({"false,10000", "true,10000", "false,1000", "true,1000"})
  @Tag("long")
  void theSameFixedPointIsReachedInHalfThePasses(boolean adaptive, int sampleSize) {
    double[][] rows =
        Frames.map(
            Frames.blobs(sampleSize == 1000 ? 42_000 : 9000, 2, 2, 1),
            (i, row) -> new double[] {row[0] - 9.4 * (i % 2), row[1] - 12 * (i % 2)});

    MixtureEstimator<?> estimator =
        adaptive
            ? new AdaptiveMixture()
                .setCovariance("full")
                .setFamily("gaussian")
                .setTransformation("none")
                .setNoise(false)
            : new RobustGaussianMixture();
    estimator.setSampleSize(sampleSize).setMaxIter(1000);
    RobustMixtureModel plain = plainly(() -> Models.fit(estimator, rows));
    RobustMixtureModel fast = Models.fit(estimator, rows);
    assertThat(List.of(plain, fast)).allMatch(model -> model.summary().converged());
    assertThat(2 * fast.summary().numIter()).isLessThan(plain.summary().numIter());
    assertThat(Models.parameters(fast)).containsExactly(Models.parameters(plain), within(2e-3));
  }

  /** With k too large, many moves overshoot. The default has no objective that must rise. */
  @Test
  void aMoveThatLowersTheObjectiveIsUndone() {
    AdaptiveMixture estimator =
        new AdaptiveMixture().setK(4).setCovariance("full").setTransformation("none");
    double[] history =
        Models.fit(estimator, Frames.blobs(2000, 2, 1, 1)).summary().objectiveHistory();
    assertThat(IntStream.range(1, history.length))
        .as("an undone move repeats its objective")
        .anyMatch(i -> history[i] == history[i - 1])
        .allMatch(i -> history[i] >= history[i - 1] - 1e-7);
  }

  @Test
  @Tag("long")
  void onlyTheWinningKMeetsAllRowsAndTheTableSaysSo() {
    Dataset<Row> data = Frames.of(Frames.blobs(3000, 2, 2, 1));
    RobustGaussianMixture estimator = new RobustGaussianMixture().setKCandidates(1, 2, 3);
    Function<RobustMixtureModel, List<Object>> estimated =
        model ->
            model.summary().candidates().collectAsList().stream()
                .map(row -> row.getAs("estimated"))
                .toList();
    assertThat(estimated.apply(estimator.fit(data))).containsExactly(false, false, false);
    assertThat(estimated.apply(estimator.setSampleSize(1000).fit(data)))
        .containsExactly(true, false, true);
  }

  @Test
  void aBlockIsTransformedAsItsRowsAre() {
    double[][] rows =
        Frames.map(
            Frames.blobs(300, 3, 1, 1),
            (i, row) ->
                Point.of(row)
                    .map(x -> i == 5 ? Double.NaN : i < 5 ? 1e6 * x : Math.exp(x))
                    .toArray());
    LocalRows local = LocalRows.of(rows);
    Warps warps =
        new Warps(
            List.of(
                new Warp(0, 0, 1, 0.05, 20),
                new Warp(-0.5, 0, 1, 0.1, 30),
                new Warp(2, 40, 1, 0.5, 1.1)));
    LocalRows warped = (LocalRows) warps.apply(local, Sample.of(local));
    assertThat(warped.row(5)).containsOnly(Double.NaN);
    IntStream.range(0, rows.length)
        .filter(i -> i != 5)
        .forEach(
            i ->
                assertThat(warped.row(i))
                    .containsExactly(
                        warps.apply(Point.of(rows[i])).toArray(), within(i < 5 ? 1e-4 : 1e-11)));
    assertThat(warps.logSlope(local))
        .isCloseTo(
            Point.of(rows.length, i -> warps.logSlope(Point.of(rows[i]))).sum(), within(1e-9));
  }

  @Test
  void theStepsFromAGivenModelBeginAtThatModel() {
    double[][] rows = Frames.blobs(8000, 2, 2, 1);
    RobustMixtureModel start =
        Models.fit(
            new RobustGaussianMixture(),
            Frames.map(rows, (i, row) -> new double[] {row[0] + 3, row[1]}));
    AdaptiveMixture estimator =
        new AdaptiveMixture().setTransformation("none").setInitialModel(start).setMaxIter(1);
    assertThat(Models.fit(estimator.setSampleSize(1000), rows).means()[0].toArray())
        .containsExactly(Models.fit(estimator.setTol(0), rows).means()[0].toArray(), within(1e-9));
  }
}
