package robustmix.search.union;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustClusteringEvaluator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class AnyShapeTest {
  @TempDir Path folder;

  private static AdaptiveMixture any() {
    return new AdaptiveMixture().setClusterShape("any");
  }

  private static Dataset<Row> rows(String scenario, int count, long seed) {
    return Scenario.named(scenario).withRows(count).withSeed(seed).generate(Frames.spark(), 2);
  }

  private static double agreement(RobustMixtureModel model, Dataset<Row> rows) {
    return new RobustClusteringEvaluator()
        .setMetricName("adjustedRand")
        .evaluate(model.transform(rows));
  }

  @ParameterizedTest
  @CsvSource({
    "Rings-p3, 2000",
    "Rings-p10, 2000",
    "Band-p2, 2000",
    "Band-p10, 2000",
    "Rings-p3, 40000"
  })
  @Tag("long")
  void shapesAreFoundWithKGivenOrChosen(String scenario, int count) {
    Dataset<Row> rows = rows(scenario, count, 11);
    for (AdaptiveMixture estimator :
        List.of(any().setK(2), any().setMaxK(256), any().setKCandidates(1, 2, 3, 4))) {
      RobustMixtureModel model = estimator.fit(rows);
      assertThat(List.of(model.getK(), model.summary().k())).containsOnly(2);
      assertThat(agreement(model, rows)).isGreaterThan(0.98);
      assertThat(model.summary().clusterSizes()[0])
          .isEqualTo(model.transform(rows).filter("prediction = 0").count());
      assertThat(model.transform(rows).filter("outlier and label = 0").count())
          .isGreaterThan(count / 200);
      assertThat(model.summary().warnings()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Overlapping", "PowerLaw-p2-k6-touching", "LogNormal"})
  @Tag("long")
  void ellipsesThatTouchGiveTheEllipticalModel(String scenario) {
    double[][] rows = Frames.features(rows(scenario, 2500, 12));
    int k = Scenario.named(scenario).withSeed(12).k();
    assertThat(Models.fit(any().setK(k), rows).parameters())
        .isEqualTo(Models.fit(new AdaptiveMixture().setK(k), rows).parameters());
    RobustMixtureModel chosen = Models.fit(any().setMaxK(10), rows);
    assertThat(chosen.numPieces()).isEqualTo(chosen.getK());
  }

  /** Two half rings that face each other, 0.6 apart at their ends, in turns. */
  private static double[][] moons(int count, long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, count)
        .mapToObj(
            i -> {
              double angle = Math.PI * random.nextDouble();
              double sign = i % 2 == 0 ? 1 : -1;
              return new double[] {
                i % 2 + sign * Math.cos(angle) + 0.07 * random.nextGaussian(),
                0.4 * (i % 2) + sign * Math.sin(angle) + 0.07 * random.nextGaussian()
              };
            })
        .toArray(double[][]::new);
  }

  @Test
  void aThinBridgeChainsNothing() {
    double[][] moons = moons(2000, 1);
    double[][] bridged =
        Stream.concat(
                Stream.of(moons),
                IntStream.range(0, 15)
                    .mapToObj(i -> new double[] {1 + 0.01 * (i % 3), -0.6 * i / 15}))
            .toArray(double[][]::new);
    RobustMixtureModel model = Models.fit(any().setMaxK(256), bridged);
    assertThat(model.getK()).isEqualTo(2);
    assertThat(Models.misplaced(model, moons, i -> i % 2)).isLessThan(0.005);
  }

  @Test
  void anEllipticalFitOfShapesSuggestsTheSetting() {
    for (MixtureEstimator<?> estimator :
        List.of(new AdaptiveMixture(), new RobustGaussianMixture())) {
      assertThat(Models.fit(estimator, moons(2000, 2)).summary().warnings())
          .anyMatch(each -> each.contains("--cluster-shape any"));
      assertThat(Models.fit(estimator, Frames.blobs(2000, 2, 2, 1)).summary().warnings()).isEmpty();
    }
    assertThatThrownBy(() -> any().setCovariance("diagonal").fit(rows("Band-p2", 100, 1)))
        .hasMessageContaining("clusterShape is any");
  }

  @Test
  void everythingSpeaksOfClusters() throws IOException {
    Dataset<Row> rows = Frames.of(moons(3000, 3));
    RobustMixtureModel model =
        any().setClusterOrder("features[0]").setBayesFactorCol("factor").fit(rows);
    assertThat(model.weights()).containsExactly(new double[] {0.5, 0.5}, within(0.01));
    assertThat(model.means()[0].toArray())
        .containsExactly(new double[] {0, 2 / Math.PI}, within(0.05));
    assertThat(model.variances()[1].toArray())
        .containsExactly(new double[] {0.505, 0.505 - 4 / Math.PI / Math.PI}, within(0.03));
    assertThat(model.outlierRadii()).hasSize(2);
    assertThat(model.predictProbability(Vectors.dense(0, 1)).toArray())
        .containsExactly(new double[] {1, 0}, within(1e-6));
    assertThat(model.isOutlier(Vectors.dense(-0.3, 0.45)))
        .as("inside the first moon's hollow")
        .isTrue();
    assertThat(model.transform(rows).filter("factor > -3").count()).isLessThan(10);
    List<Row> pieces =
        model.piecesDF().groupBy("cluster").sum("weight").orderBy("cluster").collectAsList();
    assertThat(pieces.stream().mapToDouble(row -> row.getDouble(1)).toArray())
        .containsExactly(model.weights(), within(1e-12));
    assertThat(model.piecesDF().count()).isEqualTo(model.numPieces()).isGreaterThan(20);
    Dataset<Row> drawn = model.transform(model.sample(Frames.spark(), 2000, 1));
    assertThat(drawn.filter("cluster != prediction or outlier").count()).isLessThan(10);
    model.save(folder.resolve("model").toString());
    assertThat(RobustMixtureModel.load(folder.resolve("model").toString()).parameters())
        .isEqualTo(model.parameters());
    assertThat(StringUtils.countMatches(model.report().html(), "<polyline"))
        .as("arcs of the pieces")
        .isGreaterThan(20);
    RobustMixtureModel again =
        any().setInitialModel(model).setClusterOrder("initial").fit(Frames.of(moons(1000, 4)));
    assertThat(again.predict(Vectors.dense(0, 1))).isZero();
    assertThat(again.numPieces()).isGreaterThan(2);
  }

  @Test
  void updatesKeepTheShapesAndAddClustersAndDriftNamesThem() {
    IntFunction<double[][]> dirty =
        seed -> {
          Random random = new Random(-seed);
          return Frames.map(
              moons(1500, seed),
              (i, row) -> i % 21 == 0 ? random.doubles(2, -2, 3).toArray() : row);
        };
    RobustMixtureModel first = any().setClusterOrder("features[0]").fit(Frames.of(dirty.apply(1)));
    RobustMixtureModel model = first.copy(ParamMap.empty()).setForgetting(0.3);
    for (int seed = 2; seed < 12; seed++) {
      model = model.update(Frames.of(dirty.apply(seed)));
    }
    double[][] later = dirty.apply(20);
    assertThat(Models.outliers(model, later).size())
        .isGreaterThan((int) (0.9 * Models.outliers(first, later).size()));
    assertThat(Models.predictions(model, moons(200, 21)))
        .isEqualTo(IntStream.range(0, 200).map(i -> i % 2).toArray());
    assertThat(model.drift(Frames.of(later)).warnings()).isEmpty();
    assertThat(
            model
                .drift(
                    Frames.of(
                        IntStream.range(0, later.length)
                            .filter(i -> i % 4 != 1)
                            .mapToObj(i -> later[i])
                            .toArray(double[][]::new)))
                .warnings())
        .singleElement()
        .asString()
        .startsWith("Cluster 1 has 3");
    Random random = new Random(1);
    RobustMixtureModel grown =
        model.update(
            Frames.of(
                Frames.map(
                    later,
                    (i, row) ->
                        i % 5 == 0
                            ? Point.of(2, f -> 4 + 0.3 * random.nextGaussian()).toArray()
                            : row)));
    assertThat(
            List.of(
                grown.getK(),
                grown.predict(Vectors.dense(4, 4)),
                grown.summary().clusterSizes().length))
        .containsExactly(3, 2, 3);
  }

  @Test
  void categoriesAndMissingCellsGoWithShapes() {
    Dataset<Row> rows =
        Frames.spark()
            .range(0, 3000, 1, 1)
            .selectExpr("id", "id % 2 + 1 as label", "6.283 * rand(1) as angle")
            .selectExpr(
                "label",
                "if(rand(2) < 0.05, null, label * cos(angle) + 0.05 * randn(3)) as x",
                "label * sin(angle) + 0.05 * randn(4) as y",
                "if(rand(5) < 0.3 * label, 'a', 'b') as kind");
    RobustMixtureModel model =
        any()
            .setInputCols("x", "y", "kind")
            .setHandleInvalid("marginalize")
            .setImputedCol("filled")
            .fit(rows);
    assertThat(agreement(model, rows.filter("x is not null"))).isGreaterThan(0.99);
    assertThat(
            model.categoriesDF().filter("level = 'a'").collectAsList().stream()
                .mapToDouble(row -> row.getAs("share"))
                .sorted()
                .toArray())
        .containsExactly(new double[] {0.3, 0.6}, within(0.05));
  }
}
