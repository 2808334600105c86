package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

class ClusterSearchTest {
  private static Component at(double x, double weight) {
    return new Component(weight, Point.of(x, 0.0), Covariance.of(Symmetric.identity(2)));
  }

  @Test
  void aSpareClusterGoesToASliceOfATailLastHoweverLargeThatIs() {
    Component slice = at(23, 1e-3);
    Component larger = at(10, 1e-4);
    Component smaller = at(-8, 3e-5);
    Mixture clusters = Mixture.gaussian(List.of(at(0, 0.5), at(20, 0.5)));
    assertThat(ClusterSearch.outsideFirst(List.of(slice, larger, smaller), clusters))
        .containsExactly(larger, smaller, slice);
  }
}
