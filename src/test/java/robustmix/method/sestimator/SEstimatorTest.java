package robustmix.method.sestimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.method.start.Starts;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.simulate.Scenario;
import robustmix.testing.Engines;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

class SEstimatorTest {
  static Stream<JsonNode> references() {
    return Reference.cases("sEstimator");
  }

  @ParameterizedTest
  @CsvSource({"1,1.213893", "2,2.083461", "5,3.613052", "20,7.427748", "100,16.640675"})
  void tuningConstantGivesAMeanLossOfOneHalf(int dimension, double expected) {
    assertThat(MScale.tuning(dimension)).isCloseTo(expected, within(2e-6));
  }

  @ParameterizedTest
  @MethodSource("references")
  void publishedProcedureMeetsTheReferenceInMemoryAndThroughSpark(JsonNode reference) {
    double[][] rows = Reference.rows(reference);
    double[] expected = Models.parameters(Reference.model(reference));
    for (int partitions : Engines.PARTITIONS) {
      RobustMixtureModel model =
          new RobustGaussianMixture()
              .setRefine(false)
              .setInitialModel(Reference.model(reference.get("start")))
              .setTol(1e-10)
              .setSampleSize(partitions == 0 ? 10_000 : 100)
              .fit(Frames.of(rows, Math.max(1, partitions)));
      double[] actual = Models.parameters(model);
      for (int i = 0; i < expected.length; i++) {
        assertThat(actual[i])
            .isCloseTo(expected[i], within(1e-3 * Math.max(0.1, Math.abs(expected[i]))));
      }
      assertThat(model.summary().numOutliers()).isEqualTo(reference.get("outliers").asLong());
    }
  }

  @Property(tries = 6, seed = "6")
  void fitFromAMatchingStartIsAffineEquivariant(@ForAll long seed) {
    Random random = new Random(seed);
    Point shift = Point.of(5, f -> 1000 * random.nextGaussian());
    Symmetric map =
        Symmetric.identity(5)
            .plusOuter(3, Point.of(5, f -> random.nextGaussian()))
            .plusOuter(1, Point.of(5, f -> random.nextGaussian()));
    UnaryOperator<Mixture> move =
        mixture ->
            mixture.with(
                j -> {
                  Component each = mixture.get(j);
                  IntFunction<Point> row = r -> Point.of(5, c -> map.get(r, c));
                  Symmetric covariance =
                      Symmetric.of(
                          5,
                          (r, c) ->
                              row.apply(r).dot(each.covariance().matrix().times(row.apply(c))));
                  return new Component(
                      each.weight(), map.times(each.mean()).plus(shift), Covariance.of(covariance));
                });
    LocalRows rows = LocalRows.of(Reference.rows(Reference.expected("sEstimator").get(1)));
    Mixture start = new Starts(Sample.of(rows), true).allMerged(3, 1, seed).get(0).get();
    BiFunction<Mixture, LocalRows, Mixture> fit =
        (from, data) ->
            new PublishedMethod()
                .begin(from, Sample.of(data))
                .after(25, data)
                .finish(data)
                .clustering()
                .mixture();
    assertThat(
            Engines.parameters(
                fit.apply(move.apply(start), rows.map(row -> map.times(row).plus(shift)))))
        .containsExactly(Engines.parameters(move.apply(fit.apply(start, rows))), within(1e-6));
  }

  @Test
  void findsThePhytoplanktonFaultsOnEverySeed() {
    double[][] table = Reference.table(Reference.real("phytoplankton.csv"));
    List<Row> labelled =
        Arrays.stream(table)
            .map(row -> RowFactory.create(Vectors.dense(row[0], row[1]), (int) row[2]))
            .toList();
    Dataset<Row> data = Frames.of(Reference.withoutLast(table));
    for (long seed = 1; seed <= 10; seed++) {
      Scores refined = Scores.of(new RobustGaussianMixture().setSeed(seed).fit(data), labelled);
      assertThat(refined.misclassification()).isLessThanOrEqualTo(0.05);
      assertThat(refined.sensitivity()).isGreaterThanOrEqualTo(0.85);
      RobustMixtureModel published =
          new RobustGaussianMixture().setRefine(false).setSeed(seed).fit(data);
      assertThat(published.weights()).containsExactly(new double[] {0.627, 0.373}, within(1e-3));
      assertThat(published.means()[0].toArray())
          .containsExactly(new double[] {0.897, 26.53}, within(0.01));
      assertThat(published.means()[1].toArray())
          .containsExactly(new double[] {0.383, 8.33}, within(0.01));
      assertThat(Scores.of(published, labelled).sensitivity()).isCloseTo(0.7467, within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "MixedUnits",
        "SmallCluster",
        "ParallelClusters",
        "HeavyNoise",
        "Sentinel",
        "SideNoise2H",
        "RandomScatterH"
      })
  @Tag("long")
  void separatesClustersAndOutliersGivenOnlyK(String name) {
    for (long seed = 1001; seed <= 1004; seed++) {
      Scenario scenario = Scenario.named(name).withSeed(seed);
      Dataset<Row> data = scenario.generate(Frames.spark());
      Scores scores =
          Scores.of(new RobustGaussianMixture().setK(scenario.k()).fit(data), data.collectAsList());
      assertThat(scores.misclassification()).as("%s", scenario).isLessThan(0.01);
      assertThat(scores.sensitivity()).as("%s", scenario).isGreaterThan(0.97);
    }
  }

  @Test
  void coversMostRowsEvenWhenKIsTooSmall() {
    double[][] rows = Frames.blobs(900, 2, 3, 1);
    assertThat(Models.fit(new RobustGaussianMixture().setK(1), rows).summary().numOutliers())
        .isLessThan(450);
  }
}
