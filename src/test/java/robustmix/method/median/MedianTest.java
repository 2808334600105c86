package robustmix.method.median;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.method.start.RandomStarts;
import robustmix.ml.MedianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Gaussian;
import robustmix.testing.Engines;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

class MedianTest {
  private static Family family(String name, int dimension) {
    return Family.named(name.replace("3", ""), dimension, 3);
  }

  /** Covariance I, drawn as the papers define the families. */
  private static double[][] draws(String family, int rows, int dimension) {
    Random random = new Random(1);
    return Frames.map(
        Frames.blobs(rows, dimension, 1, 2),
        (i, row) -> {
          double chiSquare = Math.pow(Point.of(3, f -> random.nextGaussian()).norm(), 2);
          double variance =
              family.equals("student")
                  ? 1 / chiSquare
                  : family.equals("laplace") ? -Math.log(random.nextDouble()) : 1;
          return Point.of(row).times(Math.sqrt(variance)).toArray();
        });
  }

  @Test
  void weiszfeldMeetsTheReferenceInMemoryAndThroughSpark() {
    JsonNode reference = Reference.expected("medianCovariation");
    double[][] rows = Reference.rows(reference);
    Sample sample = Sample.of(LocalRows.of(rows));
    Method method =
        new MedianMethod(Gaussian::new, MedianSolver.WEISZFELD, VarianceSolver.FIXED_POINT);
    Estimate start = method.begin(RandomStarts.centres(sample, 1, new SplittableRandom(1)), sample);
    for (int partitions : Engines.PARTITIONS) {
      Medians medians =
          Engines.with(
              rows,
              i -> 1,
              partitions,
              engine -> ((MedianEstimate) start.after(40, engine)).clusters().get(0).medians());
      assertThat(medians.median().toArray())
          .containsExactly(Reference.flat(reference.get("median")), within(1e-6));
      assertThat(medians.covariation().toFlatArray())
          .containsExactly(Reference.flat(reference.get("matrix")), within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "student3", "laplace"})
  void everyVarianceSolverMeetsTheReferenceAtEveryScale(String name) {
    JsonNode reference = Reference.expected("varianceFromMedianCovariation");
    Point delta = Point.of(Reference.flat(reference.get("medianCovariationEigenvalues").get(name)));
    for (VarianceSolver solver : VarianceSolver.values()) {
      for (double scale : new double[] {1e-6, 1, 1e6}) {
        Point scaled = delta.times(scale * scale);
        Point lambda = solver.solve(scaled, Draws.of(family(name, 3), 1 << 14), scaled, 0);
        for (int l = 0; l < 3; l++) {
          assertThat(lambda.get(l) / scale / scale)
              .as("%s", solver)
              .isCloseTo(
                  reference.get("varianceEigenvalues").get(l).asDouble(), withinPercentage(2));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"gaussian,1", "student,2", "laplace,5", "gaussian,30"})
  @Tag("long")
  void solversAgreeThroughTheEstimatorAtEveryScale(String family, int dimension) {
    double[][] rows = draws(family, 3000, dimension);
    double[] expected =
        Models.parameters(Models.fit(new MedianMixture().setK(1).setFamily(family), rows));
    for (double scale : new double[] {1e-6, 1e6}) {
      Dataset<Row> data =
          Frames.of(Frames.map(rows, (i, row) -> Point.of(row).times(scale).toArray()));
      for (String solver : List.of("fixedPoint", "gradient", "robbinsMonro", "asg")) {
        MedianMixture estimator = new MedianMixture().setK(1).setFamily(family);
        RobustMixtureModel model =
            (solver.equals("asg")
                    ? estimator.setSolver(solver)
                    : estimator.setVarianceSolver(solver))
                .fit(data);
        double[] actual = Models.parameters(model);
        Arrays.setAll(
            actual, i -> actual[i] / (i == 0 ? 1 : i <= dimension ? scale : scale * scale));
        assertThat(model.summary().converged()).as(solver).isTrue();
        assertThat(actual)
            .as(solver)
            .containsExactly(expected, within(solver.equals("asg") ? 0.12 : 0.02));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "student", "laplace"})
  @Tag("long")
  void flagsAboutOneInAThousandCleanRows(String family) {
    RobustMixtureModel model =
        new MedianMixture().setK(1).setFamily(family).fit(Frames.of(draws(family, 100_000, 3), 2));
    assertThat(model.summary().numOutliers()).isBetween(65L, 140L);
    assertThat(model.covariances()[0].toArray())
        .containsExactly(Symmetric.identity(3).toFlatArray(), within(0.04));
  }

  @Test
  void stochasticGradientIsNotLedAstrayBySortedRows() {
    double[][] rows = draws("gaussian", 30_000, 4);
    Arrays.sort(rows, Comparator.comparingDouble(row -> row[0]));
    RobustMixtureModel model = new MedianMixture().setK(1).setSolver("asg").fit(Frames.of(rows, 1));
    assertThat(model.means()[0].toArray()).containsExactly(new double[4], within(0.04));
    assertThat(model.covariances()[0].toArray())
        .containsExactly(Symmetric.identity(4).toFlatArray(), within(0.08));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "genie", "random"})
  void everyKindOfStartFindsSeparatedClusters(String mode) {
    double[][] rows = Frames.blobs(600, 3, 3, 1);
    assertThat(
            Models.misplaced(
                Models.fit(new MedianMixture().setK(3).setInitMode(mode), rows), rows, i -> i % 3))
        .isZero();
  }

  @ParameterizedTest
  @CsvSource({"gaussian,weiszfeld", "student,weiszfeld", "laplace,weiszfeld", "laplace,asg"})
  void rowsOnTheMedianAndVeryFarOffGiveFiniteResults(String family, String solver) {
    double[][] rows =
        Frames.map(
            Frames.blobs(400, 2, 1, 1),
            (i, row) ->
                i < 180 ? new double[] {0.25, -0.5} : i < 184 ? new double[] {1e300, -1e200} : row);
    RobustMixtureModel model =
        Models.fit(new MedianMixture().setK(1).setFamily(family).setSolver(solver), rows);
    Models.assertUsable(model, rows);
    assertThat(model.means()[0].toArray())
        .containsExactly(new double[] {0.25, -0.5}, within(solver.equals("asg") ? 0.1 : 2e-3));
    assertThat(Models.outliers(model, rows)).contains(180, 181, 182, 183);
  }
}
