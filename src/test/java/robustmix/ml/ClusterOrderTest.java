package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.testing.Models;

class ClusterOrderTest {
  /** Three clusters, 12 apart along the first feature, of these sizes. */
  private static double[][] rows(long seed, int... sizes) {
    Random random = new Random(seed);
    return IntStream.range(0, sizes.length)
        .boxed()
        .flatMap(
            j ->
                Stream.generate(
                        () ->
                            new double[] {
                              12 * j + random.nextGaussian(),
                              random.nextGaussian() - 9 * (j % 2) - 3 * j
                            })
                    .limit(sizes[j]))
        .toArray(double[][]::new);
  }

  private static List<Long> places(RobustMixtureModel model) {
    return Stream.of(model.means()).map(mean -> Math.round(mean.apply(0) / 12)).toList();
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void aRefitWarnsOfOtherNumbersOrKeepsThem(MixtureEstimator<?> estimator) {
    RobustMixtureModel first = Models.fit(estimator.setK(3), rows(1, 100, 300, 200));
    assertThat(places(first)).containsExactly(1L, 2L, 0L);
    double[][] later = rows(2, 200, 100, 300);
    RobustMixtureModel bySize = Models.fit(estimator.setInitialModel(first), later);
    assertThat(places(bySize)).containsExactly(2L, 0L, 1L);
    assertThat(bySize.summary().warnings())
        .anyMatch(each -> each.contains("0 is now 2, 1 is now 0 and 2 is now 1"));
    RobustMixtureModel kept = Models.fit(estimator.setClusterOrder("initial"), later);
    assertThat(places(kept)).isEqualTo(places(first));
    assertThat(kept.summary().clusterSizes()).containsExactly(100, 300, 200);
    assertThat(kept.summary().warnings()).noneMatch(each -> each.contains("other numbers"));
    assertThat(kept.outlierRadii()[0]).isEqualTo(bySize.outlierRadii()[2]);
  }

  @Test
  void aFeatureOrdersByItsRisingMeans() {
    double[][] rows = rows(3, 100, 300, 200);
    assertThat(
            places(Models.fit(new AdaptiveMixture().setK(3).setClusterOrder("features[0]"), rows)))
        .containsExactly(0L, 1L, 2L);
    assertThat(places(Models.fit(new TClust().setK(3).setClusterOrder("features[1]"), rows)))
        .containsExactly(1L, 2L, 0L);
    assertThatThrownBy(() -> Models.fit(new TClust().setClusterOrder("age"), rows))
        .hasMessageContainingAll("\"age\"", "features[0] and features[1]");
    assertThatThrownBy(() -> Models.fit(new TClust().setClusterOrder("initial"), rows))
        .hasMessageContaining("no initialModel");
  }
}
