package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import robustmix.testing.Frames;

class NamedRowTest {
  private static final Dataset<Row> ROWS =
      Frames.spark()
          .range(0, 300, 1, 1)
          .selectExpr(
              "id",
              "if(id % 17 = 0, null, randn(1) + 3 * (id % 2)) as x",
              "if(id % 13 = 0, null, if(id % 2 = 0, 'web', 'shop')) as channel",
              "id % 4 = 0 as member");

  private static final RobustMixtureModel MODEL =
      new AdaptiveMixture()
          .setInputCols("x", "channel", "member")
          .setHandleInvalid("marginalize")
          .setLogDensityCol("density")
          .setOutlierScoreCol("score")
          .fit(ROWS);

  @Test
  void aRowByItsFieldsGetsWhatTransformGivesIt() {
    for (Row row : MODEL.transform(ROWS).collectAsList()) {
      Vector fields = MODEL.toVector(row);
      assertThat(
              List.<Object>of(
                  MODEL.predict(fields),
                  MODEL.predictProbability(fields),
                  MODEL.isOutlier(fields),
                  MODEL.distance(fields),
                  MODEL.logDensity(fields),
                  MODEL.outlierScore(fields)))
          .isEqualTo(
              Stream.of("prediction", "probability", "outlier", "distance", "density", "score")
                  .map(row::<Object>getAs)
                  .toList());
    }
  }

  @Test
  void aFieldThatIsAbsentOrNoNumberIsNamed() {
    assertThatThrownBy(() -> MODEL.toVector(Map.of("x", 1, "chanel", "web", "member", true)))
        .hasMessageContaining("no field \"channel\"");
    assertThatThrownBy(() -> MODEL.toVector(Map.of("x", "one", "channel", "web", "member", true)))
        .hasMessageContaining("\"x\" must be a number");
    RobustMixtureModel nameless =
        new RobustGaussianMixture().fit(Frames.of(Frames.blobs(100, 2, 2, 1)));
    assertThatThrownBy(() -> nameless.toVector(Map.of("x", 1))).hasMessageContaining("no names");
  }
}
