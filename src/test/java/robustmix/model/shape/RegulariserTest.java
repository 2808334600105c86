package robustmix.model.shape;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

class RegulariserTest {
  /**
   * The estimate has the variance 4 along (1, 1), and none across it. The floor is 1 in any
   * direction.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 1, 30})
  void eachMultipleOfASingularEstimateIsRaisedToTheFloor(double factor) {
    double along = Math.max(1, 4 * factor);
    Covariance bounded =
        new Regulariser(Point.of(1, 1))
            .boundMultiples(Symmetric.of(2, (row, column) -> 2))
            .apply(factor);
    assertThat(bounded.matrix().lowerTriangle())
        .containsExactly(
            new double[] {(along + 1) / 2, (along - 1) / 2, (along + 1) / 2}, within(1e-12));
  }
}
