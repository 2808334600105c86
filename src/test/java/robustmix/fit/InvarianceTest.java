package robustmix.fit;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.testing.Frames;
import robustmix.testing.Models;

/** What should not matter does not, even on a table that has no clear clusters to hold a fit. */
class InvarianceTest {
  private static final String[] COLUMNS = {"age", "visits", "calls", "contacts", "spend", "region"};

  /** With counts, their sum, a skewed amount and a text. */
  private static Dataset<Row> table() {
    return Frames.spark()
        .range(0, 3000, 1, 1)
        .selectExpr(
            "id",
            "18 + 60 * rand(1) as age",
            "floor(9 * rand(2)) as visits",
            "floor(5 * rand(3)) as calls",
            "concat('r', int(4 * rand(4) * rand(5))) as region")
        .selectExpr("*", "visits + calls as contacts", "exp(age / 40 + randn(6) / 2) as spend")
        .localCheckpoint();
  }

  static Stream<Supplier<AdaptiveMixture>> estimators() {
    return Stream.of(() -> new AdaptiveMixture().setK(5), () -> new AdaptiveMixture().setMaxK(4));
  }

  private static List<Row> clusters(
      AdaptiveMixture estimator, Dataset<Row> rows, String... columns) {
    return estimator
        .setInputCols(columns)
        .fit(rows)
        .transform(rows)
        .orderBy("id")
        .select("prediction")
        .collectAsList();
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void orderPartitionsAndUnitsLeaveTheClusters(Supplier<AdaptiveMixture> estimator) {
    Dataset<Row> rows = table();
    Dataset<Row> other =
        rows.repartition(3, col("spend")).withColumn("spend", col("spend").multiply(100));
    assertThat(
            clusters(
                estimator.get(), other, "region", "spend", "contacts", "calls", "visits", "age"))
        .isEqualTo(clusters(estimator.get(), rows, COLUMNS));
  }

  @Test
  void theStartsOfASmallTableNeedNoSeed() {
    double[][] rows = Frames.blobs(500, 3, 1, 1);
    for (MixtureEstimator<?> estimator :
        List.of(new AdaptiveMixture().setK(4), new RobustGaussianMixture().setK(4))) {
      assertThat(Models.parameters(Models.fit(estimator.setSeed(1), rows)))
          .isEqualTo(Models.parameters(Models.fit(estimator.setSeed(2), rows)));
    }
  }
}
