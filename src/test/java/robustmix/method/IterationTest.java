package robustmix.method;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

class IterationTest {
  /** Its mean never rests, and its objective swings about a line that rises for so many steps. */
  private record Restless(int turn, int rising, boolean mayCircle) implements Estimate {
    @Override
    public Mixture mixture() {
      Covariance unit = Covariance.of(Symmetric.diagonal(Point.of(new double[] {1})));
      return Mixture.gaussian(List.of(new Component(1, Point.of(1, f -> turn % 5), unit)));
    }

    @Override
    public Step step(Rows rows) {
      return new Step(
          Math.min(turn, rising) + 3 * (turn % 5), new Restless(turn + 1, rising, mayCircle));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, true, 1e-6, 20",
    "30, true, 1e-6, 50",
    "999, true, 1e-6, 100",
    "0, false, 1e-6, 100",
    "0, true, 0, 100"
  })
  void anEstimateThatMayCircleEndsAfterTwentyStepsWithoutGain(
      int rising, boolean mayCircle, double tolerance, int steps) {
    Rows rows = LocalRows.of(new double[][] {{0}, {1}});
    Iteration run =
        Iteration.run(new Restless(0, rising, mayCircle), rows, 100, tolerance, i -> {});
    assertThat(run.objectives()).hasSize(steps);
    assertThat(run.converged()).isEqualTo(steps < 100);
  }
}
