package robustmix.model.mixture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;

class FamilyTest {
  static Stream<Family> families() {
    return IntStream.of(1, 2, 3, 5, 20, 200)
        .boxed()
        .flatMap(
            p ->
                Stream.of(new Gaussian(p), new Student(p, 3), new Student(p, 7.5), new Laplace(p)));
  }

  /** Over shells, in log r. */
  private static double massWithin(Family family, double squaredRadius) {
    int dimension = family.dimension();
    double logSphere =
        Math.log(2) + dimension / 2.0 * Math.log(Math.PI) - Gamma.logGamma(dimension / 2.0);
    double step = 1e-3;
    return DoubleStream.iterate(Math.log(squaredRadius) / 2 - step / 2, t -> t > -25, t -> t - step)
        .map(t -> step * Math.exp(logSphere + dimension * t + family.logDensity(Math.exp(2 * t))))
        .sum();
  }

  @ParameterizedTest
  @MethodSource("families")
  void densityIntegratesToOneAndToTheLevelWithinItsRadius(Family family) {
    assertThat(massWithin(family, 1e12)).isCloseTo(1, within(1e-5));
    assertThat(massWithin(family, family.squaredRadius(0.999))).isCloseTo(0.999, within(1e-5));
  }

  @ParameterizedTest
  @MethodSource("families")
  void blocksAndSingleRowsGetTheSameDensity(Family family) {
    double[] distances =
        Point.of(Block.CAPACITY, i -> i == 0 ? 0 : Math.pow(10, i / 2.0 - 14)).toArray();
    double[] out = Block.lanes();
    family.logDensities(distances, Block.CAPACITY, 1, out);
    for (int i = 0; i < out.length; i++) {
      assertThat(out[i])
          .isFinite()
          .isCloseTo(1 + family.logDensity(distances[i]), within(1e-11 * (1 + Math.abs(out[i]))));
    }
  }

  @Test
  void laplaceInOneDimensionIsTheDoubleExponential() {
    for (double x : new double[] {0.01, 0.7, 3, 500}) {
      assertThat(new Laplace(1).logDensity(x * x))
          .isCloseTo(-Math.sqrt(2) * x - Math.log(2) / 2, within(1e-8));
    }
  }
}
