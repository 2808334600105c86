package robustmix.model.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import robustmix.core.rows.LocalRows;
import robustmix.testing.Frames;

class ColumnProfileTest {
  private static ColumnProfile of(BiFunction<Integer, Double, Double> value) {
    return Sample.of(
            LocalRows.of(
                Frames.map(
                    Frames.blobs(2000, 1, 1, 1),
                    (i, row) -> new double[] {value.apply(i, row[0])})))
        .columns()
        .get(0);
  }

  @Test
  void aRoundedValueIsOneStepWideEvenAmongStrayValues() {
    ColumnProfile column = of((i, x) -> i % 50 == 0 ? 3 * x : Math.rint(2 * x) / 2);
    assertThat(column.ties().width(0.5)).isEqualTo(0.5);
    assertThat(column.floor()).isCloseTo(0.25 / (2 * Math.PI), withinPercentage(5));
  }

  @Test
  void continuousValuesHaveNoIntervalsAndNoFloorToSpeakOf() {
    assertThat(of((i, x) -> x).ties().isEmpty()).isTrue();
    assertThat(of((i, x) -> x).floor()).isLessThan(1e-10);
  }

  @Test
  void aSpikeIsAsWideAsItsNeighboursButSetsNoFloor() {
    // A sixth of a Gaussian lies within 0.21 deviations, and three quarters within 1.15.
    ColumnProfile column = of((i, x) -> i % 4 == 0 ? 0 : x);
    assertThat(column.ties().width(0)).isCloseTo(2 * 0.21, within(0.05));
    assertThat(of((i, x) -> i % 4 > 0 ? 0 : x).ties().width(0)).isCloseTo(1.15, within(0.05));
    assertThat(column.floor()).isLessThan(1e-5);
  }

  @Test
  void aPileApartFromTheRestIsRemoteAndTheEndOfAGridIsNot() {
    assertThat(of((i, x) -> i % 12 == 0 ? 6 : x).isRemote(6)).isTrue();
    assertThat(of((i, x) -> i % 3 == 0 ? 6 : x).isRemote(6)).isFalse();
    assertThat(of((i, x) -> Math.rint(x)).isRemote(3)).isFalse();
    assertThat(of((i, x) -> x).isRemote(20)).isFalse();
    assertThat(of((i, x) -> x).isRemote(999)).isTrue();
  }
}
