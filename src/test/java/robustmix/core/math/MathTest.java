package robustmix.core.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class MathTest {
  private static Symmetric definite(int size, Random random) {
    Symmetric matrix = Symmetric.identity(size).times(0.1);
    for (int i = 0; i < size; i++) {
      matrix = matrix.plusOuter(1, Point.of(size, f -> random.nextGaussian()));
    }
    return matrix;
  }

  @Property(tries = 40, seed = "1")
  void factorsReproduceTheirMatrix(
      @ForAll @IntRange(min = 1, max = 11) int size, @ForAll long seed) {
    Random random = new Random(seed);
    Symmetric matrix = definite(size, random);
    Point x = Point.of(size, f -> random.nextGaussian());
    Triangular factor = Triangular.cholesky(matrix).orElseThrow();
    assertThat(factor.solveTransposed(factor.solve(matrix.times(x))).toArray())
        .containsExactly(x.toArray(), within(1e-9));
    assertThat(factor.inverse().times(factor.times(x)).toArray())
        .containsExactly(x.toArray(), within(1e-9));
    assertThat(Math.pow(Triangular.root(matrix).orElseThrow().times(x).norm(), 2))
        .isCloseTo(x.dot(matrix.times(x)), withinPercentage(1e-8));
    Eigen eigen = Eigen.of(matrix);
    assertThat(eigen.with(eigen.values()).toFlatArray())
        .containsExactly(matrix.toFlatArray(), within(1e-9));
    assertThat(eigen.values().map(Math::log).sum())
        .isCloseTo(2 * factor.logDeterminant(), within(1e-9));
  }

  @Property(tries = 200, seed = "2")
  void weightedQuantileIsThatOfTheSortedCopies(
      @ForAll @IntRange(min = 1, max = 40) int size, @ForAll long seed) {
    Random random = new Random(seed);
    double[] values = random.ints(size, 0, 8).asDoubleStream().toArray();
    double[] weights = random.ints(size, 1, 4).asDoubleStream().toArray();
    double[] copies =
        IntStream.range(0, size)
            .boxed()
            .flatMapToDouble(i -> DoubleStream.generate(() -> values[i]).limit((long) weights[i]))
            .sorted()
            .toArray();
    int rank = 1 + random.nextInt(copies.length);
    assertThat(Quantiles.atWeight(values, weights, rank)).isEqualTo(copies[rank - 1]);
  }

  @Property(tries = 100, seed = "3")
  void assignmentIsAsGoodAsTheBestPermutation(
      @ForAll @IntRange(min = 1, max = 5) int rows,
      @ForAll @IntRange(min = 1, max = 5) int columns,
      @ForAll long seed) {
    Random random = new Random(seed);
    double[][] gain =
        Stream.generate(() -> random.ints(columns, 0, 20).asDoubleStream().toArray())
            .limit(rows)
            .toArray(double[][]::new);
    int[] partner = Assignment.maximise(gain);
    assertThat(Arrays.stream(partner).filter(column -> column >= 0)).doesNotHaveDuplicates();
    assertThat(
            IntStream.range(0, rows)
                .filter(i -> partner[i] >= 0)
                .mapToDouble(i -> gain[i][partner[i]])
                .sum())
        .isEqualTo(best(gain, 0, 0));
  }

  private static double best(double[][] gain, int row, int used) {
    if (row == gain.length) {
      return 0;
    }
    return IntStream.range(0, gain[row].length)
        .filter(c -> (used >> c & 1) == 0)
        .mapToDouble(c -> gain[row][c] + best(gain, row + 1, used | 1 << c))
        .reduce(best(gain, row + 1, used), Math::max);
  }

  @Test
  void assignmentFindsAPlantedMatchingAmongTheMostClustersAndImpossiblePairs() {
    Random random = new Random(1);
    double[][] gain =
        Stream.generate(() -> random.doubles(256).toArray()).limit(256).toArray(double[][]::new);
    int[] planted = IntStream.range(0, 256).map(row -> (7 * row + 3) % 256).toArray();
    for (int row = 0; row < 256; row++) {
      gain[row][planted[row]] = 1;
      gain[row][(planted[row] + 1) % 256] = Double.NEGATIVE_INFINITY;
    }
    assertThat(Assignment.maximise(gain)).isEqualTo(planted);
  }
}
