package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.testing.Frames;

class SurpriseTest {
  static Stream<RobustMixtureModel> models() {
    Vector[] means = {Vectors.dense(0, 0, 0), Vectors.dense(8, 8, 0)};
    Matrix[] shapes = {
      Matrices.eye(3), Matrices.dense(3, 3, new double[] {4, 1.8, 0, 1.8, 1, 0, 0, 0, 9})
    };
    Dataset<Row> mixed =
        Frames.spark()
            .range(0, 2000, 1, 1)
            .selectExpr(
                "exp(randn(1) + id % 2 * 6) as a",
                "randn(2) as b",
                "int(rand(3) < 0.1 + id % 2 * 0.5) as flag",
                "string(int(pow(rand(4), 4) * 9)) as level");
    return Stream.concat(
        Stream.of("gaussian", "student", "laplace")
            .map(family -> RobustMixtureModel.of(new double[] {3, 1}, means, shapes, family, 4)),
        Stream.of(
            new AdaptiveMixture().setInputCols(mixed.columns()).fit(mixed),
            new TClust().setTrim(0.2).fit(Frames.of(Frames.blobs(500, 20, 2, 1)))));
  }

  @ParameterizedTest
  @MethodSource("models")
  void itMeansTheSameInEveryModel(RobustMixtureModel model) {
    Row shares =
        model
            .setSurpriseCol("s")
            .transform(model.sample(Frames.spark(), 60_000, 77))
            .selectExpr("avg(int(s > 1))", "avg(int(s > 2))", "avg(int(s > 3.5))", "min(s)")
            .first();
    assertThat(shares.getDouble(0)).isCloseTo(0.1, within(0.012));
    assertThat(shares.getDouble(1)).isCloseTo(0.01, within(0.003));
    assertThat(Math.log10(shares.getDouble(2))).isCloseTo(-3.5, within(0.4));
    assertThat(shares.getDouble(3)).isBetween(0.0, 0.01);
  }

  @Test
  void oneOddCellOutranksARowThatIsFarButConsistent() {
    // The first two features go together, and a small cluster lies far out in the third.
    Matrix shape = Matrices.dense(3, 3, new double[] {1, 0.99, 0, 0.99, 1, 0, 0, 0, 1});
    RobustMixtureModel model =
        RobustMixtureModel.of(
                new double[] {0.99, 0.01},
                new Vector[] {Vectors.dense(0, 0, 0), Vectors.dense(0, 0, 30)},
                new Matrix[] {shape, shape})
            .setHandleInvalid("marginalize");
    Vector odd = Vectors.dense(0.7, -0.7, 0);
    Vector far = Vectors.dense(0, 0, 30);
    assertThat(model.outlierScore(odd)).isLessThan(model.outlierScore(far));
    assertThat(model.surprise(odd)).isGreaterThan(model.surprise(far));
    assertThat(model.surprise(far)).isCloseTo(2, within(0.5));
    assertThat(model.surprise(Vectors.dense(0.7, -0.7, Double.NaN))).isGreaterThan(8);
    assertThat(model.surprise(Vectors.dense(0.7, Double.NaN, 0))).isLessThan(0.5);
    assertThat(model.surprise(Vectors.dense(6, Double.NaN, 0))).isGreaterThan(3);
    assertThat(model.surprise(Vectors.dense(1e300, 0, 0)))
        .isFinite()
        .isGreaterThan(model.surprise(Vectors.dense(1e3, 0, 0)));
  }

  @Test
  void anUnknownLevelAndABrokenRelationSurprise() {
    Dataset<Row> data =
        Frames.spark()
            .range(0, 1000, 1, 1)
            .selectExpr(
                "randn(1) + id % 2 * 9 as x", "7 as seven", "if(id % 2 = 0, 'a', 'b') as level");
    RobustMixtureModel model = new AdaptiveMixture().setInputCols(data.columns()).fit(data);
    assertThat(model.transform(data).columns()).doesNotContain("surprise");
    assertThat(model.surprise(model.toVector(Map.of("x", 0, "seven", 7, "level", "a"))))
        .isLessThan(1);
    assertThat(model.surprise(model.toVector(Map.of("x", 0, "seven", 8, "level", "a"))))
        .isGreaterThan(3);
    // None of a thousand rows had it.
    assertThat(model.surprise(model.toVector(Map.of("x", 0, "seven", 7, "level", "z"))))
        .isCloseTo(3, within(0.3));
  }
}
