package robustmix.method.trimming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.core.math.Point;
import robustmix.fit.Fit;
import robustmix.method.trimming.Restriction.Kind;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;
import robustmix.testing.Engines;
import robustmix.testing.Frames;
import robustmix.testing.Models;
import robustmix.testing.Reference;

class TrimmingReferenceTest {
  static Stream<JsonNode> tclust() {
    return Reference.cases("tclust");
  }

  static Stream<JsonNode> trimmed() {
    return Reference.cases("trimmedMixture");
  }

  static Stream<JsonNode> untrimmed() {
    return Reference.cases("untrimmedMixture");
  }

  private static void inEveryEngine(
      TrimmingMethod method, JsonNode reference, int k, Consumer<Fit> check) {
    Engines.PARTITIONS.forEach(
        partitions ->
            check.accept(
                Engines.fit(method, Reference.rows(reference), k, partitions, 1 + partitions)));
  }

  @ParameterizedTest
  @MethodSource("tclust")
  void tclustReachesTheReferenceObjective(JsonNode reference) {
    Restriction restriction =
        new Restriction(
            Kind.valueOf(reference.get("restriction").asText().toUpperCase(Locale.ROOT)),
            reference.get("ratio").asDouble());
    double objective = reference.get("objective").asDouble();
    inEveryEngine(
        new TrimmingMethod(0.1, false, restriction, reference.get("equalWeights").asBoolean()),
        reference,
        3,
        fit -> {
          assertThat(fit.objective()).isGreaterThan(objective - 1e-3);
          if (fit.objective() < objective + 1e-3) {
            assertThat(Engines.parameters(fit.clustering().mixture()))
                .containsExactly(Models.parameters(Reference.model(reference)), within(1e-5));
          }
        });
  }

  @ParameterizedTest
  @MethodSource("trimmed")
  void trimmedEmReachesTheReferenceLikelihood(JsonNode reference) {
    inEveryEngine(
        new TrimmingMethod(
            0.1, true, new Restriction(Kind.EIGENVALUE, reference.get("ratio").asDouble()), false),
        reference,
        3,
        fit ->
            assertThat(fit.logLikelihood())
                .isGreaterThanOrEqualTo(reference.get("objectiveAtLeast").asDouble()));
  }

  @ParameterizedTest
  @MethodSource("untrimmed")
  void withoutTrimmingItIsMclustsMixture(JsonNode reference) {
    String form = reference.get("covariance").asText().replaceFirst(",.*", "");
    double expected = reference.get("logLikelihood").asDouble();
    TrimmedGaussianMixture estimator =
        new TrimmedGaussianMixture().setK(3).setTrim(0).setRatio(1e12).setCovariance(form);
    for (int sampleSize : new int[] {10_000, 300}) {
      RobustMixtureModel model =
          estimator.setSampleSize(sampleSize).fit(Frames.of(Reference.rows(reference), 7));
      assertThat(model.summary().logLikelihood()).isCloseTo(expected, within(1e-4));
      assertThat(model.summary().numOutliers()).isZero();
    }
  }

  @Test
  void withOneClusterItIsTheMcd() {
    JsonNode reference = Reference.expected("mcd");
    inEveryEngine(
        new TrimmingMethod(60.0 / 245, false, new Restriction(Kind.EIGENVALUE, 1e12), false),
        reference,
        1,
        fit ->
            assertThat(fit.clustering().mixture().get(0).covariance().logDeterminant())
                .isLessThan(reference.get("logDetOfMlCovariance").asDouble() + 1e-8));
  }

  @Test
  void findsTheGlobalMaximumOfEmtsTable1() {
    RobustMixtureModel model =
        new TrimmedGaussianMixture()
            .setK(3)
            .setTrim(0)
            .fit(Frames.of(new double[][] {{-4}, {-2}, {2}, {4}}));
    assertThat(model.summary().logLikelihood()).isCloseTo(-8.39821, within(1e-5));
    assertThat(model.weights()).containsExactly(new double[] {0.5, 0.25, 0.25}, within(1e-3));
    assertThat(model.covariances()[0].apply(0, 0)).isCloseTo(0.57442, within(1e-3));
  }

  @Test
  void trimsTheKnownBanknotes() {
    double[][] table = Reference.table(Reference.real("banknotes.csv"));
    double[][] rows = Reference.withoutLast(table);
    RobustMixtureModel model = new TClust().setTrim(0.08).setRatio(15).fit(Frames.of(rows));
    assertThat(model.summary().objective()).isCloseTo(-554.960928, within(1e-5));
    List<Integer> trimmed = Models.outliers(model, rows);
    assertThat(trimmed.stream().map(i -> i + 1))
        .containsExactly(
            1, 111, 116, 138, 148, 160, 161, 162, 167, 168, 171, 180, 182, 187, 192, 194);
    int[] predicted = Models.predictions(model, rows);
    assertThat(IntStream.range(0, 200).filter(i -> !trimmed.contains(i)))
        .allMatch(i -> predicted[i] + 1 == (int) table[i][6]);
  }

  @Test
  void findsTheGeysersThreeClusters() {
    RobustMixtureModel model =
        new TClust()
            .setK(3)
            .setTrim(0.03)
            .fit(Frames.of(Reference.table(Reference.real("geyser.csv"))));
    assertThat(model.summary().objective()).isCloseTo(-441.762384, within(1e-5));
    assertThat(Point.of(model.weights()).times(262).toArray())
        .containsExactly(new double[] {89, 87, 86}, within(1e-9));
  }
}
