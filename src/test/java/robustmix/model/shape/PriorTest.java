package robustmix.model.shape;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.core.rows.LocalRows;
import robustmix.model.mixture.Component;
import robustmix.testing.Frames;

class PriorTest {
  private static final int P = 8;
  private static final Regulariser NO_FLOOR = new Regulariser(Point.of(P, f -> 1e-12));

  private static Symmetric law(long seed) {
    Random random = new Random(seed);
    return Symmetric.identity(P)
        .plusOuter(2, Point.of(P, f -> random.nextGaussian()))
        .plusOuter(2, Point.of(P, f -> random.nextGaussian()));
  }

  private static List<Scatter> drawn(int rows, IntFunction<Symmetric> laws) {
    return IntStream.range(0, 4)
        .mapToObj(
            j -> {
              LocalRows own =
                  LocalRows.of(Frames.blobs(rows, P, 1, j))
                      .map(Triangular.cholesky(laws.apply(j)).orElseThrow()::times);
              return new Scatter(rows, own.moments(own.weights(), Point.zero(P)).covariance());
            })
        .toList();
  }

  private static Prior chosen(List<Scatter> scatters) {
    return Prior.moderate(P).chosen(scatters, NO_FLOOR).chosen(scatters, NO_FLOOR);
  }

  private static double divergence(Symmetric truth, Symmetric estimate) {
    return new Component(1, Point.zero(P), Covariance.of(truth))
        .divergence(new Component(1, Point.zero(P), Covariance.of(estimate)));
  }

  @Test
  void clustersBorrowAsMuchAsTheyHaveInCommon() {
    assertThat(chosen(drawn(60, j -> law(1))).fromPool()).isGreaterThan(200);
    assertThat(chosen(drawn(60, PriorTest::law)).fromPool()).isLessThan(20);
    assertThat(chosen(drawn(60, j -> Symmetric.identity(P))).fromDiagonal()).isGreaterThan(500);
    assertThat(chosen(drawn(60, j -> law(1))).fromDiagonal()).isLessThan(20);
  }

  @Test
  void borrowingBeatsTheRowsAloneWhereTheyAreFewAndVanishesWhereTheyAreMany() {
    List<Scatter> few = drawn(12, j -> law(1));
    assertThat(divergence(law(1), chosen(few).estimates(few, NO_FLOOR).get(0)))
        .isLessThan(divergence(law(1), few.get(0).covariance()) / 4);
    List<Scatter> many = drawn(20_000, PriorTest::law);
    assertThat(divergence(many.get(0).covariance(), chosen(many).estimates(many, NO_FLOOR).get(0)))
        .isLessThan(1e-4);
  }

  @Test
  void whatIsSharedIsPaidForOnce() {
    ToDoubleFunction<List<Scatter>> parameters =
        scatters -> {
          Prior prior = chosen(scatters);
          return prior.cost(
                  scatters,
                  prior.estimates(scatters, NO_FLOOR).stream().<Shape>map(Covariance::of).toList(),
                  NO_FLOOR)
              / (Math.log(5000) / 2);
        };
    double full = P * (P + 1) / 2.0;
    assertThat(parameters.applyAsDouble(drawn(5000, j -> law(1))))
        .isBetween(0.7 * full, 1.8 * full);
    assertThat(parameters.applyAsDouble(drawn(5000, PriorTest::law))).isBetween(3 * full, 6 * full);
  }

  /** One variance, so that the prior is a density that can be integrated directly. */
  @Test
  void theEvidenceIsTheIntegralOverThePrior() {
    double amount = 3;
    double squares = 12;
    double integral = 0;
    double mass = 0;
    for (double log = -8; log < 14; log += 0.001) {
      double variance = Math.exp(log);
      double prior = Math.pow(variance, -(amount + 2) / 2) * Math.exp(-amount / variance / 2);
      mass += prior;
      integral += prior * Math.pow(variance, -5 / 2.0) * Math.exp(-squares / variance / 2);
    }
    assertThat(
            Evidence.of(
                new Scatter(6, Symmetric.identity(1).times(squares / 6)),
                Symmetric.identity(1),
                0,
                amount))
        .isCloseTo(Math.log(integral / mass), within(1e-9))
        .isCloseTo(Evidence.ofVariances(Point.of(squares), 5, amount), within(1e-12));
  }
}
