package robustmix.ml;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.testing.Frames;
import robustmix.testing.Tables;

/** A date is a number of days since 1970 began, and is shown as a date. */
class DatesTest {
  private static final LocalDate FIRST = LocalDate.of(2020, 6, 15);

  /** Cohorts 500 days apart. */
  private static Dataset<Row> cohorts(String type) {
    return Frames.spark()
        .range(0, 600, 1, 1)
        .selectExpr(
            "cast(date_add(date '"
                + FIRST
                + "', int(500 * (id % 3) + rint(10 * randn(1)))) as "
                + type
                + ") as joined",
            "randn(5) as spend");
  }

  private static RobustMixtureModel fit(Dataset<Row> table) {
    return new AdaptiveMixture()
        .setK(3)
        .setInputCols("joined", "spend")
        .setClusterOrder("joined")
        .fit(table);
  }

  @Test
  void cohortsAreFoundAndTheDatesOf1970Flagged() {
    Dataset<Row> table = Frames.csv("dates.csv.gz");
    RobustMixtureModel model = Tables.estimator(table).setMaxK(20).fit(table);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(Tables.accuracy(model, table)).isGreaterThan(0.9);
    assertThat(model.transform(table).filter("truth = 0 and not outlier").count()).isZero();
    assertThat(model.summary().choices()).contains("joined as a date");
    assertThat(model.summary().warnings()).anyMatch(each -> each.contains("1970-01-01"));
    assertThat(model.report().html())
        .containsPattern("late joined \\(mean 20\\d\\d-\\d\\d-\\d\\d,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"date", "timestamp", "timestamp_ntz"})
  void everyTypeGivesDaysAndIsDrawnAsItWasSaved(String type, @TempDir Path folder)
      throws IOException {
    String path = folder.resolve("model").toString();
    fit(cohorts(type)).save(path);
    RobustMixtureModel model = RobustMixtureModel.load(path);
    assertThat(model.means()[0].apply(0)).isCloseTo((double) FIRST.toEpochDay(), within(2.0));
    assertThat(model.predict(model.toVector(Map.of("joined", FIRST.plusDays(500), "spend", 0))))
        .isEqualTo(1);
    Dataset<Row> drawn = model.sample(Frames.spark(), 300, 1);
    assertThat(drawn.schema().apply("joined").dataType().typeName())
        .isEqualTo(type.replace("_ntz", ""));
    assertThat(model.transform(drawn).filter("prediction != cluster").count()).isZero();
    assertThat(model.update(cohorts(type)).report().html())
        .contains("early joined (mean 2020-06-1", "middling joined (mean 2021-10-2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"date", "timestamp_ntz"})
  void theSessionsTimeZoneHasNoSay(String type) throws Throwable {
    RobustMixtureModel model = fit(cohorts(type));
    Frames.withSetting(
        "spark.sql.session.timeZone",
        "Pacific/Auckland",
        () -> assertThat(fit(cohorts(type)).means()).isEqualTo(model.means()));
  }

  @Test
  void datesAreRefusedWhereTheFitHadNumbers() {
    RobustMixtureModel model = fit(cohorts("date").withColumn("joined", expr("year(joined)")));
    assertThatThrownBy(() -> model.transform(cohorts("date")))
        .hasMessageContaining("\"joined\" holds dates, but the model was fitted to numbers");
  }
}
