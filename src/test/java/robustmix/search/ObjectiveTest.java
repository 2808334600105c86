package robustmix.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.method.Method;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.method.sestimator.RefinedMethod;
import robustmix.ml.RobustGaussianMixture;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;

class ObjectiveTest {
  private static final Method METHOD = new RefinedMethod();

  private static Component at(double weight, double x, double variance) {
    return new Component(
        weight, Point.of(x, 0), Covariance.of(Symmetric.identity(2).times(variance)));
  }

  private static Score score(double[][] rows, Component... clusters) {
    return Objective.of(Mixture.gaussian(List.of(clusters)), METHOD, Sample.of(LocalRows.of(rows)));
  }

  private static double[][] pair(int rows, double gap) {
    return Frames.map(
        Frames.blobs(rows, 2, 1, 1), (i, row) -> new double[] {row[0] + gap * (i % 2), row[1]});
  }

  @Test
  void separatedClustersHaveTheirPlainLikelihoodAndNoDoubtfulRow() {
    double[][] rows = pair(2000, 20);
    Score score = score(rows, at(1, 0, 1), at(1, 20, 1));
    double plain =
        IntStream.range(0, 2000)
            .mapToDouble(
                i ->
                    Math.log(0.5 / (2 * Math.PI))
                        - (Math.pow(rows[i][0] - 20 * (i % 2), 2) + Math.pow(rows[i][1], 2)) / 2)
            .sum();
    Point breadths = Sample.of(LocalRows.of(rows)).breadths();
    assertThat(score.logLikelihood()).isCloseTo(plain, within(2.0));
    assertThat(score.bic())
        .as("BIC's charge for 11 parameters, and the placement and the misfit of two clusters")
        .isCloseTo(
            score.logLikelihood()
                - 11 * Math.log(2000) / 2
                - 2 * Math.log(breadths.get(0) * breadths.get(1) / 2)
                - 0.013 * 2 * (2 + 4) * Math.pow(2000, 0.75),
            within(0.01));
    assertThat(score.icl()).isCloseTo(score.bic(), within(1e-6));
  }

  @Test
  void aClusterCostsMoreWithMoreRowsButLessForEach() {
    IntToDoubleFunction charge =
        rows -> {
          Score score = score(pair(rows, 20), at(1, 0, 1), at(1, 20, 1));
          return score.logLikelihood() - score.bic();
        };
    double growth = charge.applyAsDouble(50_000) / charge.applyAsDouble(500);
    assertThat(growth).as("BIC's would not double").isBetween(5.0, 50.0);
  }

  @ParameterizedTest
  @CsvSource({"6,false", "60,true"})
  void aTightGroupNearbyNeedsItsShareOfTheRows(int perMille, boolean cluster) {
    double[][] rows =
        Frames.map(
            pair(10_000, 0),
            (i, row) -> i % 1000 < perMille ? new double[] {7 + row[0] / 3, row[1] / 3} : row);
    Score two = score(rows, at(1000 - perMille, 0, 1), at(perMille, 7, 1 / 9.0));
    assertThat(two.bic() > score(rows, at(1, 0, 1)).bic()).isEqualTo(cluster);
  }

  @Test
  void grossRowsCannotDecideBetweenFits() {
    double[][] rows = pair(2000, 20);
    double[][] dirty =
        Frames.map(rows, (i, row) -> i < 20 ? new double[] {1e9 * (i + 1), row[1]} : row);
    ToDoubleFunction<double[][]> gain =
        data ->
            score(data, at(1, 0, 1), at(1, 20, 1)).bic()
                - score(data, at(1, 0, 2), at(1, 20, 2)).bic();
    assertThat(gain.applyAsDouble(dirty))
        .isPositive()
        .isCloseTo(gain.applyAsDouble(rows), withinPercentage(3));
  }

  @Test
  void aDegenerateComponentPaysForItself() {
    double[][] rows = pair(300, 0);
    rows[1] = new double[] {rows[0][0] + 1e-9, rows[0][1]};
    Sample sample = Sample.of(LocalRows.of(rows));
    Mixture spike =
        Mixture.gaussian(
            List.of(
                at(298, 0, 1),
                new Component(
                    2, Point.of(rows[0]), Covariance.of(Symmetric.identity(2).times(1e-18)))));
    Function<Mixture, Score> fitted =
        start ->
            Objective.of(
                NoisyMixture.from(start, EmOptions.ALL, sample).advanced(sample, 5), sample);
    assertThat(fitted.apply(spike).bic())
        .isLessThan(fitted.apply(Mixture.gaussian(List.of(at(1, 0, 1)))).bic() - 10);
  }

  @ParameterizedTest
  @CsvSource({"2,1", "3.5,2"})
  void howFarClustersOverlapDecidesKWhateverTheRows(double gap, int k) {
    for (int rows : new int[] {2000, 50_000}) {
      double[][] data = pair(rows, gap);
      Component one =
          new Component(
              1,
              Point.of(gap / 2, 0),
              Covariance.of(Symmetric.diagonal(Point.of(1 + gap * gap / 4, 1))));
      assertThat(score(data, at(1, 0, 1), at(1, gap, 1)).bic() > score(data, one).bic() ? 2 : 1)
          .isEqualTo(k);
    }
  }

  @Test
  void onlyAClusterThatIsBothWideAndThinIsDoubtful() {
    Mixture mixture =
        Mixture.gaussian(
            List.of(at(0.6, 0, 1), at(0.01, 10, 1), at(0.29, 20, 3), at(0.1, 30, 100)));
    double[] doubt = Objective.doubt(mixture, Sample.of(LocalRows.of(pair(100, 20)))).toArray();
    // The last is ten times as wide as the first, less an excuse of 3 for each unit of weight.
    assertThat(doubt).containsExactly(new double[] {0, 0, 0, Math.log(10) - 0.3}, within(1e-9));
  }

  @Test
  void eachKHasItsOwnScoreWhateverElseIsTried() {
    Dataset<Row> data = Scenario.named("SideNoise2").generate(Frames.spark());
    List<Row> table =
        new RobustGaussianMixture()
            .setKCandidates(1, 2, 3, 4)
            .fit(data)
            .summary()
            .candidates()
            .collectAsList();
    for (Row row : table) {
      assertThat(
              new RobustGaussianMixture()
                  .setK(row.getInt(0))
                  .fit(data)
                  .summary()
                  .candidates()
                  .first())
          .isEqualTo(row);
    }
    assertThat(table).extracting(row -> row.getDouble(1)).doesNotHaveDuplicates();
  }
}
