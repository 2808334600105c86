package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.testing.Frames;
import robustmix.testing.Models;

/** A declared code is a null. */
class MissingValuesTest {
  private static Dataset<Row> with(double one, double other) {
    return Frames.of(
        Frames.map(
            Frames.blobs(400, 3, 2, 1),
            (i, row) -> {
              row[i % 3] = i % 10 == 0 ? one : i % 10 == 1 ? other : row[i % 3];
              return row;
            }));
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void everyEstimatorFitsAndScoresAsWithNulls(MixtureEstimator<?> estimator) {
    Dataset<Row> nulls = with(Double.NaN, Double.NaN);
    Dataset<Row> coded = with(-999, (float) 99.9);
    RobustMixtureModel expected = estimator.setHandleInvalid("marginalize").fit(nulls);
    RobustMixtureModel model = estimator.setMissingValues(-999, 99.9).fit(coded);
    assertThat(Models.parameters(model)).containsExactly(Models.parameters(expected));
    assertThat(model.transform(coded).drop("features").collectAsList())
        .isEqualTo(expected.transform(nulls).drop("features").collectAsList());
    assertThat(model.summary().warnings()).hasSameSizeAs(expected.summary().warnings());
  }

  @Test
  void aSavedModelKeepsThemForSingleRowsUpdatesAndDrift(@TempDir Path folder) throws IOException {
    String path = folder.resolve("model").toString();
    new AdaptiveMixture()
        .setHandleInvalid("marginalize")
        .setMissingValues(-999)
        .fit(with(0, 0))
        .save(path);
    RobustMixtureModel model = RobustMixtureModel.load(path);
    assertThat(model.distance(Vectors.dense(12, -999, 0)))
        .isEqualTo(model.distance(Vectors.dense(12, Double.NaN, 0)));
    assertThat(model.update(with(-999, -999)).summary().numMarginalized()).isEqualTo(80);
    assertThat(model.drift(with(-999, -999)).findings()[0].kind()).isEqualTo("missing");
  }

  @Test
  void aCodeIsNoLevel() {
    Dataset<Row> table =
        Frames.spark()
            .range(300)
            .selectExpr("randn(1) + 9 * (id % 2) as x", "if(id % 7 = 0, -1, id % 2) as shop");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .setInputCols("x", "shop")
            .setCategoricalCols("shop")
            .setHandleInvalid("marginalize")
            .setMissingValues(-1)
            .fit(table);
    assertThat(model.categoriesDF().filter("cluster = 0 and level is not null").count())
        .isEqualTo(2);
    assertThat(model.toVector(Map.of("x", 0, "shop", -1)).apply(1)).isNaN();
  }

  @Test
  void likeANullACodeIsRefusedUnlessInvalidRowsAreHandled() {
    assertThatThrownBy(() -> new TClust().setMissingValues(-999).fit(with(-999, 0)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("handleInvalid");
  }
}
