package robustmix.fit.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class UpdateTest {
  @TempDir Path folder;

  static Stream<MixtureEstimator<?>> estimators() {
    return Stream.of(new RobustGaussianMixture("robust"), new AdaptiveMixture("adaptive"));
  }

  /** Three blobs, and this share of gross rows in a wide box around them. */
  private static double[][] batch(long seed, int rows, double gross) {
    Random random = new Random(-seed);
    return Frames.map(
        Frames.blobs(rows, 3, 3, seed),
        (i, row) -> random.nextDouble() < gross ? random.doubles(3, -60, 80).toArray() : row);
  }

  private static RobustMixtureModel first(MixtureEstimator<?> estimator) {
    return estimator.setK(3).setClusterOrder("features[0]").fit(Frames.of(batch(1, 600, 0.05)));
  }

  private static double furthest(RobustMixtureModel one, RobustMixtureModel other) {
    return IntStream.range(0, 3)
        .mapToDouble(j -> Math.sqrt(Vectors.sqdist(one.means()[j], other.means()[j])))
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void batchesEndWhereOneFitOfThemAllDoes(MixtureEstimator<?> estimator) {
    RobustMixtureModel first = first(estimator);
    double[] before = Models.parameters(first);
    RobustMixtureModel model = first;
    for (int seed = 2; seed <= 8; seed++) {
      model = model.update(Frames.of(batch(seed, 600, 0.05)));
    }
    RobustMixtureModel whole =
        estimator.fit(
            Frames.of(
                IntStream.rangeClosed(1, 8)
                    .mapToObj(seed -> batch(seed, 600, 0.05))
                    .flatMap(Stream::of)
                    .toArray(double[][]::new)));
    assertThat(furthest(first, whole)).isGreaterThan(0.08);
    assertThat(furthest(model, whole)).isLessThan(0.02);
    assertThat(Models.parameters(model)).containsExactly(Models.parameters(whole), within(0.04));
    assertThat(Models.parameters(first)).isEqualTo(before);
    assertThat(model.summary().numRows()).isEqualTo(600);
    assertThat(model.parameters().memory().rows().sum()).isCloseTo(8 * 570, withinPercentage(2));
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void aBadBatchDragsNothing(MixtureEstimator<?> estimator) {
    RobustMixtureModel first = first(estimator);
    double[][] rows = batch(2, 1000, 0);
    RobustMixtureModel clean = first.update(Frames.of(rows));
    Random random = new Random(3);
    double[][] spoilt =
        Stream.concat(
                Stream.of(rows),
                Stream.generate(
                        () ->
                            new double[] {
                              random.nextDouble(-20, 45),
                              random.nextDouble(-20, 30),
                              random.nextDouble(0, 20)
                            })
                    .limit(660))
            .toArray(double[][]::new);
    RobustMixtureModel updated = first.update(Frames.of(spoilt));
    assertThat(updated.getK()).isEqualTo(3);
    assertThat(furthest(updated, clean)).isLessThan(0.03);
    double[][] repeated =
        Stream.concat(
                Stream.of(rows), Stream.generate(() -> new double[] {1.1, 0.9, 1.2}).limit(660))
            .toArray(double[][]::new);
    assertThat(furthest(first.update(Frames.of(repeated)), clean))
        .as("one row loaded many times")
        .isLessThan(0.05);
    RobustMixtureModel inCents =
        first.update(
            Frames.of(
                Frames.map(rows, (i, row) -> new double[] {100 * row[0] + 5000, row[1], row[2]})));
    assertThat(inCents.getK()).isEqualTo(3);
    assertThat(furthest(inCents, first)).isLessThan(1e-9);
    assertThat(inCents.summary().warnings())
        .anyMatch(each -> each.startsWith("Most of the new rows are outliers"));
  }

  @Test
  void withForgettingItFollowsOneClusterAndKeepsThoseWithoutRows() {
    RobustMixtureModel first = first(new AdaptiveMixture());
    RobustMixtureModel model = first.copy(ParamMap.empty()).setForgetting(0.8);
    for (int step = 1; step <= 10; step++) {
      double moved = step / 5.0;
      model =
          model.update(
              Frames.of(
                  Frames.map(
                      Frames.blobs(500, 3, 1, step),
                      (i, row) -> new double[] {row[0], row[1], row[2] + moved})));
    }
    assertThat(model.means()[0].apply(2)).isCloseTo(2, within(0.15));
    assertThat(model.means()[2]).isEqualTo(first.means()[2]);
    assertThat(model.predict(Vectors.dense(24, 0, 0))).isEqualTo(2);
    assertThat(model.isOutlier(Vectors.dense(24, 0, 0))).isFalse();
    assertThatThrownBy(() -> first.setForgetting(1.5)).hasMessageContaining("from 0 to 1");
  }

  private static double[][] withGroup(long seed, int every) {
    Random random = new Random(100 + seed);
    return Frames.map(
        batch(seed, 2000, 0.01),
        (i, row) ->
            i % every == 0
                ? Point.of(3, f -> random.nextGaussian() + (f == 2 ? 26 : 0)).toArray()
                : row);
  }

  @Test
  void aNewGroupGetsTheNextNumberUnlessItIsSmallOrAKnownFault() {
    RobustMixtureModel first = first(new RobustGaussianMixture());
    RobustMixtureModel grown = first.update(Frames.of(withGroup(2, 2)));
    assertThat(grown.getK()).isEqualTo(4);
    assertThat(grown.predict(Vectors.dense(0, 1, 26))).isEqualTo(3);
    assertThat(furthest(grown, first)).isLessThan(0.25);
    assertThat(grown.summary().choices()[0]).startsWith("a new cluster 3");
    RobustMixtureModel small = first.update(Frames.of(withGroup(2, 40)));
    assertThat(small.getK()).isEqualTo(3);
    assertThat(small.summary().clumps()[0].rows()).isBetween(45L, 52L);
    assertThat(first.update(Frames.of(withGroup(3, 25))).getK()).isEqualTo(4);
    assertThat(small.update(Frames.of(withGroup(3, 25))).getK()).isEqualTo(3);
    assertThat(small.setMinClusterSize(30).update(Frames.of(withGroup(3, 40))).getK()).isEqualTo(4);
  }

  private static Dataset<Row> plans(int seed, String second) {
    return Frames.spark()
        .range(0, 1200, 1, 1)
        .selectExpr(
            "if(rand(" + seed + ") < 0.1, null, randn(" + (seed + 10) + ") + 8 * (id % 2)) as x",
            "randn(" + (seed + 20) + ") as y",
            "if(id % 2 = 0, 'basic', '" + second + "') as plan");
  }

  @Test
  void newLevelsAndRowsThatLackCellsAreTakenIn() {
    RobustMixtureModel first =
        new AdaptiveMixture()
            .setInputCols("x", "y", "plan")
            .setHandleInvalid("marginalize")
            .setClusterOrder("x")
            .fit(plans(1, "family"));
    RobustMixtureModel updated = first.update(plans(2, "duo"));
    assertThat(updated.summary().numMarginalized()).isGreaterThan(80);
    assertThat(
            updated
                .categoriesDF()
                .filter("cluster = 1 and share > 0.45")
                .select("level")
                .collectAsList())
        .extracting(row -> row.getString(0))
        .containsExactly("family", "duo");
    assertThat(updated.transform(plans(3, "duo")).filter("prediction != int(plan = 'duo')").count())
        .isLessThan(3);
    assertThat(updated.summary().numOutliers()).isLessThan(10);
    RobustMixtureModel levelsAlone =
        new AdaptiveMixture()
            .setInputCols("plan", "again")
            .fit(plans(1, "family").withColumn("again", functions.col("plan")));
    RobustMixtureModel shifted =
        levelsAlone.update(plans(1, "basic").withColumn("again", functions.col("plan")));
    assertThat(Point.of(shifted.weights()).max()).isCloseTo(0.75, within(0.05));
    assertThat(shifted.summary().numOutliers()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"shared", "diagonal", "sharedSpherical", "lowRank"})
  void theFormOfTheCovariancesStays(String form) {
    int width = form.equals("lowRank") ? 70 : 3;
    IntFunction<Dataset<Row>> rows =
        seed ->
            Frames.of(
                Frames.map(
                    Frames.blobs(600, width, 2, seed),
                    (i, row) -> Point.of(row).map(value -> value + row[2]).toArray()));
    RobustMixtureModel first =
        new AdaptiveMixture().setCovariance(form).setTransformation("none").fit(rows.apply(1));
    RobustMixtureModel updated = first.update(rows.apply(2)).update(rows.apply(3));
    assertThat(updated.shape()).isEqualTo(first.shape());
    assertThat(updated.variances()[0].equals(updated.variances()[1]))
        .isEqualTo(form.startsWith("shared"));
    assertThat(updated.variances()[0].apply(1))
        .isCloseTo(first.variances()[0].apply(1), withinPercentage(25));
    assertThat(updated.drift(rows.apply(4)).outlierShare()).isLessThan(0.03);
  }

  @Test
  void weightsCountAsCopiesAndLargeBatchesAreReadByPasses() {
    RobustMixtureModel first = first(new AdaptiveMixture());
    double[][] rows = batch(2, 6000, 0.05);
    RobustMixtureModel twice =
        first.update(
            Frames.of(Stream.concat(Stream.of(rows), Stream.of(rows)).toArray(double[][]::new), 3));
    assertThat(
            Models.parameters(
                first.setWeightCol("weight").update(Frames.weighted(rows, i -> 2, 1))))
        .containsExactly(Models.parameters(twice), within(1e-6));
  }

  @Test
  void aSavedModelGoesOnAsItWouldHaveAndDoesNotGrow() throws IOException {
    RobustMixtureModel model = first(new AdaptiveMixture()).update(Frames.of(batch(2, 300, 0.05)));
    model.save(folder.resolve("early").toString());
    assertThat(
            RobustMixtureModel.load(folder.resolve("early").toString())
                .update(Frames.of(batch(3, 1, 0)))
                .parameters())
        .isEqualTo(model.update(Frames.of(batch(3, 1, 0))).parameters());
    for (int seed = 3; seed < 9; seed++) {
      model = model.update(Frames.of(batch(seed, 300, 0.05)));
    }
    model.save(folder.resolve("late").toString());
    assertThat(FileUtils.sizeOfDirectory(folder.resolve("late").toFile()))
        .isCloseTo(
            FileUtils.sizeOfDirectory(folder.resolve("early").toFile()), withinPercentage(2));
  }

  @Test
  void whatCannotBeUpdatedSaysWhyAndTheWayOutWorks() {
    Dataset<Row> rows = Frames.of(batch(1, 300, 0));
    assertThatThrownBy(() -> new TClust().setNumStarts(1).fit(rows).update(rows))
        .hasMessageContainingAll("tclust method", "initialModel");
    RobustMixtureModel earlier = RobustMixtureModel.load("src/test/resources/saved/format-3/model");
    Dataset<Row> its = earlier.sample(Frames.spark(), 500, 1);
    assertThatThrownBy(() -> earlier.update(its))
        .hasMessageContainingAll("format before 7", "initialModel");
    assertThat(
            new AdaptiveMixture()
                .setInitialModel(earlier)
                .setClusterOrder("initial")
                .fit(its)
                .update(its)
                .weights())
        .containsExactly(earlier.weights(), within(0.06));
    RobustMixtureModel model = first(new AdaptiveMixture());
    assertThatThrownBy(() -> model.update(Frames.of(Frames.blobs(20, 2, 1, 1))))
        .hasMessageContaining("length 2, but the model has 3");
    assertThat(model.update(rows.limit(0)).parameters()).isEqualTo(model.parameters());
  }
}
