package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.testing.Frames;
import robustmix.testing.Models;

class OutlierScoreTest {
  private static final double[][] ROWS = Frames.blobs(3000, 3, 2, 1);

  @Test
  void aTypicalRowOfARareAndRemoteClusterRanksAboveTheFringeOfACommonOne() {
    RobustMixtureModel model =
        RobustMixtureModel.of(
            new double[] {0.95, 0.05},
            new Vector[] {Vectors.dense(0, 0), Vectors.dense(30, 0)},
            new Matrix[] {Matrices.eye(2), Matrices.eye(2)});
    assertThat(model.outlierScore(Vectors.dense(0, 3))).isCloseTo(Math.sqrt(9 + 9), within(1e-9));
    assertThat(model.outlierScore(Vectors.dense(30, 0))).isCloseTo(30, within(1e-9));
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void exactlyTheStatedShareIsFlaggedAndTheThresholdIsKept(
      MixtureEstimator<?> estimator, @TempDir Path folder) throws IOException {
    Dataset<Row> data = Frames.of(ROWS, 3);
    RobustMixtureModel fitted =
        estimator.setSampleSize(500).setOutlierShare(0.07).setOutlierScoreCol("score").fit(data);
    fitted.save(folder.resolve("model").toString());
    RobustMixtureModel model = RobustMixtureModel.load(folder.resolve("model").toString());
    assertThat(fitted.summary().numOutliers()).isEqualTo(210);
    assertThat(model.transform(data).filter("outlier").count()).isEqualTo(210);
    assertThat(
            model
                .transform(data)
                .filter("outlier != (score > " + model.outlierThreshold() + "d)")
                .count())
        .isZero();
    assertThatThrownBy(() -> model.setOutlierShare(0.1).transform(data))
        .hasMessageContaining("no threshold for that share");
    assertThat(Models.outliers(model.setOutlierShare(0), ROWS).size()).isLessThan(160);
  }

  @Test
  void theShareIsOfTheWeight() {
    RobustMixtureModel model =
        new RobustGaussianMixture()
            .setWeightCol("weight")
            .setOutlierShare(0.1)
            .fit(Frames.weighted(ROWS, i -> 1 + i % 2, 2));
    assertThat(Models.outliers(model, ROWS).stream().mapToInt(i -> 1 + i % 2).sum())
        .isBetween(449, 450);
  }
}
