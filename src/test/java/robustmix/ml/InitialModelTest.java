package robustmix.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import robustmix.testing.Frames;
import robustmix.testing.Reference;

class InitialModelTest {
  /** Swapping a and b would swap two of the clusters. */
  private static final Dataset<Row> ROWS =
      Frames.spark()
          .range(0, 900, 1, 2)
          .selectExpr(
              "randn(1) + if(id % 6 < 3, 12, 0) as a",
              "randn(3) + if(id % 6 in (3, 4), 12, 0) as b",
              "exp(randn(5)) * 1e6 as c",
              "if(id % 6 < 3, 'x', 'y') as kind",
              "id % 6 = 5 as flag");

  private static double kept(RobustMixtureModel first, RobustMixtureModel second) {
    List<Row> one = first.summary().predictions().select("prediction").collectAsList();
    List<Row> other = second.summary().predictions().select("prediction").collectAsList();
    return IntStream.range(0, one.size()).filter(i -> one.get(i).equals(other.get(i))).count()
        / (double) one.size();
  }

  @ParameterizedTest
  @MethodSource("robustmix.testing.Models#estimators")
  void featuresAreMatchedByName(MixtureEstimator<?> estimator) {
    RobustMixtureModel first = estimator.setK(3).setInputCols("a", "b").fit(ROWS);
    RobustMixtureModel second =
        estimator
            .setInputCols("B", "A")
            .setInitialModel(first)
            .setClusterOrder("initial")
            .fit(ROWS);
    assertThat(kept(first, second)).isEqualTo(1);
    assertThat(second.featureNames()).containsExactly("b", "a");
    assertThat(second.summary().warnings()).noneMatch(each -> each.contains("initial"));
  }

  @Test
  void levelsAndTransformationsFollowTheirColumns() {
    RobustMixtureModel first =
        new AdaptiveMixture().setK(3).setInputCols("a", "kind", "b", "c", "flag").fit(ROWS);
    RobustMixtureModel second =
        new AdaptiveMixture()
            .setInputCols("flag", "c", "b", "kind", "a")
            .setInitialModel(first)
            .setClusterOrder("initial")
            .setMaxIter(1)
            .fit(ROWS);
    assertThat(kept(first, second)).isEqualTo(1);
    assertThat(second.transformations()[0]).isEqualTo(first.transformations()[2]).isNotEmpty();
    assertThat(second.summary().logLikelihood())
        .isCloseTo(first.summary().logLikelihood(), within(1.0));
  }

  @Test
  void featuresOfOtherNamesGoByTheirOrderWithAWarning() {
    RobustMixtureModel first = new RobustGaussianMixture().setK(3).setInputCols("a", "b").fit(ROWS);
    RobustMixtureModel second =
        new RobustGaussianMixture()
            .setInputCols("renamed", "a")
            .setInitialModel(first)
            .setClusterOrder("initial")
            .fit(ROWS.withColumnRenamed("b", "renamed"));
    assertThat(kept(first, second)).isEqualTo(1);
    assertThat(second.summary().warnings())
        .anyMatch(each -> each.contains("\"renamed\" for \"b\""));
  }

  @Test
  void aVectorWithTheModelsNamesInAnotherOrderIsReadByName() {
    VectorAssembler assembler = new VectorAssembler().setOutputCol("features");
    RobustMixtureModel model =
        new RobustGaussianMixture()
            .setK(3)
            .fit(assembler.setInputCols(new String[] {"a", "b"}).transform(ROWS));
    Dataset<Row> swapped = assembler.setInputCols(new String[] {"b", "a"}).transform(ROWS);
    assertThat(model.transform(swapped).select("distance").collectAsList())
        .isEqualTo(model.summary().predictions().select("distance").collectAsList());
    assertThat(model.update(swapped).weights()).containsExactly(model.weights(), within(0.01));
  }

  @Test
  void aRefitOfAModelsOwnRowsLeavesItAsItWas() {
    Dataset<Row> churn =
        Frames.spark()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(Reference.real("business/churn.csv.gz").toString())
            .drop("churn");
    AdaptiveMixture estimator = new AdaptiveMixture().setK(4).setInputCols(churn.columns());
    RobustMixtureModel first = estimator.fit(churn);
    RobustMixtureModel second =
        estimator.setInitialModel(first).setClusterOrder("initial").fit(churn);
    assertThat(second.transformations()).isEqualTo(first.transformations());
    assertThat(kept(first, second)).isGreaterThan(0.99);
    assertThat(second.summary().logLikelihood())
        .isGreaterThan(1.001 * first.summary().logLikelihood());
  }
}
