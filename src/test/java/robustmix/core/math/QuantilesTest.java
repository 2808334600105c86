package robustmix.core.math;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuantilesTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 10, 100, 101, 32_001, 63_999})
  void theValueOfAnyRankIsThatOfSorting(int rank) {
    double[] values = new Random(rank).ints(64_000, 0, 20_000).asDoubleStream().toArray();
    values[7] = Double.NaN;
    assertThat(Quantiles.smallest(values, rank))
        .isEqualTo(Arrays.stream(values).sorted().toArray()[rank - 1]);
    assertThat(Quantiles.smallest(Arrays.copyOf(values, rank - 1), rank)).isInfinite();
  }

  @Test
  void tiesKeepTheirOrderAndMissingValuesComeLast() {
    assertThat(Quantiles.order(new double[] {2, Double.NaN, 1, 2, -3, 2, 1}))
        .containsExactly(4, 2, 6, 0, 3, 5, 1);
  }
}
