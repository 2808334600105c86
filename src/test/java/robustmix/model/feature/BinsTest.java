package robustmix.model.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import robustmix.core.category.Tilt;
import robustmix.core.math.Point;

class BinsTest {
  private static Bins of(Point cells, Bins.Kind kind) {
    return BinChoice.of(Histogram.of(cells.toArray(), cells.map(cell -> 1).toArray()), kind);
  }

  @ParameterizedTest
  @EnumSource(Bins.Kind.class)
  void binsKeepTheColumnsMeanAndDoNotDependOnItsUnit(Bins.Kind kind) {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      double zeros = kind == Bins.Kind.UNRELATED ? 0 : random.nextDouble(0.2, 0.9);
      Point cells =
          Point.of(
              500,
              i ->
                  random.nextDouble() < zeros
                      ? 0
                      : kind == Bins.Kind.FLAG ? 1 : random.nextDouble(50, 150));
      Bins bins = of(cells, kind);
      Bins inCents = of(cells.times(100), kind);
      Point edges = bins.layout().edges();
      for (double cell : cells.toArray()) {
        int level = bins.levelOf(cell);
        assertThat(cell).isGreaterThan(edges.get(level)).isLessThanOrEqualTo(edges.get(level + 1));
        assertThat(inCents.levelOf(100 * cell)).isEqualTo(level);
      }
      assertThat(bins.layout().shares().dot(bins.layout().means()))
          .isCloseTo(cells.sum() / 500, within(1e-9));
      assertThat(Arrays.stream(new double[] {-1e6, 1e6}).mapToInt(bins::levelOf))
          .containsOnly(bins.gross());
      assertThat(bins.levelOf(Double.NaN)).isEqualTo(-1);
    }
  }

  @Test
  void aTiltHasTheWantedSumMeanAndVariance() {
    Random random = new Random(1);
    IntStream.range(4, 26)
        .forEach(
            size -> {
              Point scores = Point.of(size, l -> 2.0 * l / (size - 1) - 1);
              Point wanted = Point.of(size, l -> Math.pow(random.nextDouble(), 4));
              Point tilted =
                  Tilt.of(scores, Point.of(size, l -> random.nextDouble(0.01, 1)), wanted);
              for (Point power :
                  new Point[] {scores.map(score -> 1), scores, scores.times(scores)}) {
                assertThat(tilted.dot(power)).isCloseTo(wanted.dot(power), within(1e-4));
              }
            });
  }
}
