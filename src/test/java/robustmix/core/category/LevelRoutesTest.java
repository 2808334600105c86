package robustmix.core.category;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.feature.Bucketizer;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.feature.VectorIndexer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;

/** A cell is the same level however it is held. */
class LevelRoutesTest {
  /** The numbers overlap, so the level decides for many rows. */
  private static final Dataset<Row> ROWS =
      Frames.spark()
          .range(0, 600, 1, 2)
          .selectExpr(
              "id",
              "randn(1) + 2.5 * int(id % 3 = 0) as x",
              "randn(3) + 2.5 * int(id % 3 = 0) as y",
              "if(rand(5) < 0.9, int(id % 3 = 0), int(id % 3 != 0)) as n");

  private static Dataset<Row> with(String cell) {
    return ROWS.withColumn("c", functions.expr(cell));
  }

  private static RobustMixtureModel fit(Dataset<Row> rows) {
    return new AdaptiveMixture()
        .setInputCols("x", "y", "c")
        .setCategoricalCols("c")
        .setLogDensityCol("density")
        .setNumStarts(1)
        .fit(rows);
  }

  private static List<Row> scored(RobustMixtureModel model, Dataset<Row> rows) {
    return model.transform(rows).select("prediction", "density").collectAsList();
  }

  private static List<String> levels(RobustMixtureModel model) {
    return model.categoriesDF().filter("cluster = 0 and level is not null").collectAsList().stream()
        .map(row -> row.<String>getAs("level"))
        .toList();
  }

  private static Dataset<Row> indexed(Dataset<Row> rows, String order) {
    return new StringIndexer()
        .setInputCol("c")
        .setOutputCol("index")
        .setStringOrderType(order)
        .fit(rows)
        .transform(rows)
        .drop("c")
        .withColumnRenamed("index", "c");
  }

  private static Dataset<Row> assembled(Dataset<Row> rows, String... columns) {
    return new VectorAssembler().setInputCols(columns).setOutputCol("features").transform(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "n = 1; if(n = 1, 'True', 'FALSE'); false true",
        "n = 1; string(n); false true",
        "string(n = 1); n; false true",
        "if(n = 1, 'True', 'False'); n = 1; False True",
        "n; n = 1; 0 1",
        "0.1d + n * 0.2d - n * 5.6e-17; float(0.1 + n * 0.2); 0.1 0.3",
        "float(0.1 + n * 0.2); double(0.1 + n * 0.2); 0.1 0.3",
        "string(20000000 + n); double(20000000 + n); 20000000 20000001",
        "string(double(n)); n; 0.0 1.0",
        "string(n); cast(n as decimal(5, 2)); 0 1",
        "20000000 + n; string(double(20000000 + n)); 20000000 20000001",
        "string(9007199254740992 + n); 9007199254740992 + n; 9007199254740992 9007199254740993"
      })
  @Tag("long")
  void aColumnOfAnotherTypeHasTheSameLevels(String fitted, String later, String names) {
    RobustMixtureModel model = fit(with(fitted));
    assertThat(levels(model)).containsExactly(names.split(" "));
    assertThat(scored(model, with(later))).isEqualTo(scored(model, with(fitted)));
    assertThat(levels(model.update(with(later)))).isEqualTo(levels(model));
    RobustMixtureModel again =
        new AdaptiveMixture()
            .setInputCols("x", "y", "c")
            .setInitialModel(model)
            .setMaxIter(0)
            .fit(with(later));
    assertThat(again.summary().clusterSizes()).isEqualTo(model.summary().clusterSizes());
  }

  @Test
  void codesTooLongForADoubleStayApartInAFit() {
    assertThat(levels(fit(with("9007199254740992 + n"))))
        .containsExactly("9007199254740992", "9007199254740993");
  }

  @Test
  void textStaysText() {
    RobustMixtureModel model = fit(with("if(n = 1, '1.1', '7')"));
    assertThat(levels(model.update(with("if(n = 1, '1.10', '007')"))))
        .containsExactly("7", "1.1", "007", "1.10");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anIndexerThatWasFittedAgainIsReadByItsLabels(boolean inVector) {
    Dataset<Row> text = with("if(n = 1, 'b', 'c')");
    Dataset<Row> first = assembled(indexed(text, "alphabetAsc"), "x", "y", "c");
    Dataset<Row> second = assembled(indexed(text, "alphabetDesc"), "x", "y", "c");
    RobustMixtureModel model =
        inVector ? new AdaptiveMixture().setLogDensityCol("density").fit(first) : fit(first);
    assertThat(scored(model, second)).isEqualTo(scored(model, first));
    assertThat(scored(model.update(second), first)).isEqualTo(scored(model.update(first), first));

    Dataset<Row> more = with("if(id % 10 = 1, 'a', if(n = 1, 'b', 'c'))");
    Dataset<Row> third = assembled(indexed(more, "alphabetAsc"), "x", "y", "c");
    RobustMixtureModel updated = model.update(third);
    assertThat(levels(updated)).containsExactly("c", "b", "a");
    assertThat(scored(updated, third))
        .isEqualTo(scored(updated.copy(ParamMap.empty()).setInputCols("x", "y", "c"), more));
  }

  @Test
  void aCaseBlindColumnHasTheLevelsThatSparkSees() {
    assumeTrue(!Frames.spark().version().startsWith("3."), "Collations came with Spark 4.");
    String plain = "if(n = 1, 'web', 'shop')";
    RobustMixtureModel model =
        fit(with("collate(if(id % 4 = 0, upper(" + plain + "), " + plain + "), 'UTF8_LCASE')"));
    assertThat(levels(model)).containsExactly("shop", "web");
    Dataset<Row> loud = with("collate(upper(" + plain + "), 'UTF8_LCASE')");
    assertThat(scored(model, loud)).isEqualTo(scored(fit(with(plain)), with(plain)));
    assertThat(levels(model.update(loud))).containsExactly("shop", "web");
  }

  @Test
  void twoValuedSlotsOfAnIndexerAreCategoriesWhereOneHotFlagsAreNot() {
    Dataset<Row> raw = assembled(with("5 + n"), "x", "y", "c").withColumnRenamed("features", "raw");
    RobustMixtureModel model =
        new AdaptiveMixture()
            .fit(
                new VectorIndexer()
                    .setInputCol("raw")
                    .setOutputCol("features")
                    .fit(raw)
                    .transform(raw));
    assertThat(levels(model)).containsExactly("5.0", "6.0");
    Dataset<Row> hot =
        new OneHotEncoder().setInputCol("n").setOutputCol("hot").fit(ROWS).transform(ROWS);
    assertThat(new AdaptiveMixture().fit(assembled(hot, "x", "y", "hot")).categoricalFeatures())
        .isEmpty();
  }

  @Test
  void bucketsKeepTheirOrderUnlessTheyAreNamedOrWereCategoriesBefore() {
    Dataset<Row> buckets =
        new Bucketizer()
            .setInputCol("y")
            .setOutputCol("c")
            .setSplits(new double[] {-99, -1, 0, 1, 2, 3, 99})
            .transform(ROWS);
    AdaptiveMixture unasked = new AdaptiveMixture().setInputCols("x", "y", "c");
    assertThat(unasked.fit(buckets).categoricalFeatures()).isEmpty();
    assertThat(new AdaptiveMixture().fit(assembled(buckets, "x", "c")).categoricalFeatures())
        .isEmpty();
    assertThat(unasked.setInitialModel(fit(buckets)).fit(buckets).categoricalFeatures())
        .containsExactly(2);
  }

  @Test
  void imputedCodesAreNominalWithTheirLevels() {
    Dataset<Row> text = with("if(n = 1, 'web', 'shop')");
    Dataset<Row> filled = fit(text).setImputedCol("features").transform(text).select("features");
    Attribute[] slots =
        AttributeGroup.fromStructField(filled.schema().fields()[0]).attributes().get();
    assertThat(slots).extracting(Attribute::isNominal).containsExactly(false, false, true);
    assertThat(((NominalAttribute) slots[2]).values().get()).containsExactly("shop", "web");
    assertThat(levels(new AdaptiveMixture().fit(filled))).containsExactly("shop", "web");
  }

  @Test
  void anEstimatorsInputColsDoNotTakeAModelsCategoriesAway() {
    Dataset<Row> text = with("if(n = 1, 'web', 'shop')");
    AdaptiveMixture estimator =
        new AdaptiveMixture().setCategoricalCols("c").setLogDensityCol("density");
    ParamMap grid = new ParamMap().put(estimator.inputCols(), new String[] {"x", "y"});
    RobustMixtureModel model = estimator.fit(text, grid);
    assertThat(scored(model.copy(grid), text)).isEqualTo(scored(model, text));
  }
}
