package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.simulate.Scenario;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class SamplingTest {
  private static RobustMixtureModel given(String family) {
    return RobustMixtureModel.of(
        new double[] {0.7, 0.3},
        new Vector[] {Vectors.dense(0, 0), Vectors.dense(30, 5)},
        new Matrix[] {
          Matrices.dense(2, 2, new double[] {2, 1, 1, 1}),
          Matrices.dense(2, 2, new double[] {1, -0.5, -0.5, 2})
        },
        family,
        6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gaussian", "student", "laplace"})
  void aFitToSampledRowsRecoversTheModel(String family) {
    RobustMixtureModel truth = given(family);
    Dataset<Row> rows = truth.sample(Frames.spark(), 200_000, 3).localCheckpoint();
    RobustMixtureModel fit =
        (family.equals("laplace") ? new MedianMixture().setFamily(family) : new AdaptiveMixture())
            .fit(rows);
    assertThat(fit.family()).isEqualTo(family);
    assertThat(fit.degreesOfFreedom()).isCloseTo(truth.degreesOfFreedom(), within(0.4));
    assertThat(Models.parameters(fit)).containsExactly(Models.parameters(truth), within(0.06));
    assertThat(truth.transform(rows).filter("outlier").count())
        .as("a thousandth")
        .isBetween(150L, 250L);
  }

  @Test
  void aTransformedModelGivesRowsInTheUsersUnitsAndColumns() {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 4000, 1, 1)
            .selectExpr(
                "exp(randn(1) + id % 2 * 3) as spend",
                "randn(2) + id % 2 * 9 as size", "4 as fixed")
            .selectExpr("*", "2 * size + 1 as cluster");
    AdaptiveMixture estimator =
        new AdaptiveMixture().setInputCols("spend", "size", "fixed", "cluster");
    RobustMixtureModel model = estimator.fit(data);
    Dataset<Row> rows = model.sample(Frames.spark(), 200_000, 1).localCheckpoint();
    assertThat(rows.columns())
        .containsExactly("spend", "size", "fixed", "cluster", "robustmix_cluster");
    assertThat(rows.filter("fixed != 4 or abs(cluster - 2 * size - 1) > 1e-9").count()).isZero();
    RobustMixtureModel again = estimator.fit(rows);
    assertThat(again.powers()).containsExactly(0, 1, 1, 1);
    assertThat(again.weights()).containsExactly(model.weights(), within(0.02));
    for (Vector mean : model.means()) {
      int twin = again.predict(mean);
      assertThat(again.means()[twin].apply(0)).isCloseTo(mean.apply(0), withinPercentage(3));
      assertThat(again.means()[twin].apply(1)).isCloseTo(mean.apply(1), within(0.02));
    }
  }

  @Test
  void aLowRankModelIsDrawnWithItsCorrelations() {
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setK(1)
            .setRank(2)
            .setFamily("gaussian")
            .fit(Scenario.topics(10, 2).generate(Frames.spark()));
    LocalRows rows = LocalRows.of(Frames.features(model.sample(Frames.spark(), 40_000, 1)));
    assertThat(rows.moments(rows.weights(), Point.zero(10)).covariance().toFlatArray())
        .containsExactly(model.covariances()[0].toArray(), within(0.004));
  }

  @Test
  void rowsDependOnTheSeedAlone() {
    RobustMixtureModel model = given("student");
    List<Row> few = model.sample(Frames.spark(), 50, 7).collectAsList();
    Dataset<Row> many = model.sample(Frames.spark(), 30_000, 7);
    assertThat(many.rdd().getNumPartitions()).isEqualTo(2);
    assertThat(many.takeAsList(50))
        .isEqualTo(few)
        .isNotEqualTo(model.sample(Frames.spark(), 50, 8).collectAsList());
    assertThat(model.sample(Frames.spark(), 0, 7).count()).isZero();
    assertThatThrownBy(() -> model.sample(Frames.spark(), -1, 7))
        .hasMessageContaining("rows is -1");
  }
}
