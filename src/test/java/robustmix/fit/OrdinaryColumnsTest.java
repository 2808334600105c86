package robustmix.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static robustmix.testing.Tables.amount;
import static robustmix.testing.Tables.measurement;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.testing.Frames;
import robustmix.testing.Tables;

/** Flags, zeros, codes, spellings and noise, with k unknown and nothing set. */
class OrdinaryColumnsTest {
  /** Seed 0 stands for the file. */
  private static Dataset<Row> table(
      String file, int seed, int rows, BiFunction<Integer, Random, List<?>> cells) {
    return seed == 0 ? Frames.csv(file + ".csv.gz") : Tables.of(rows, seed, cells);
  }

  private static RobustMixtureModel threeClusters(Dataset<Row> table, double accuracy) {
    RobustMixtureModel model = Tables.estimator(table).setMaxK(20).fit(table);
    assertThat(model.getK()).isEqualTo(3);
    assertThat(Tables.accuracy(model, table)).isGreaterThan(accuracy);
    return model;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void emptyBalancesMakeNoClusters(int seed) {
    Dataset<Row> table =
        table(
            "zeros",
            seed,
            1500 * seed,
            (j, random) ->
                IntStream.range(0, 7)
                    .mapToObj(
                        c ->
                            c == 0
                                ? 30 + 10 * j + 4 * random.nextGaussian()
                                : amount(0.7, 100 * Math.pow(4, (c + j) % 3), random))
                    .toList());
    RobustMixtureModel model = threeClusters(table, 0.9);
    assertThat(model.summary().choices())
        .filteredOn(each -> each.endsWith(" as an amount that is often zero"))
        .hasSize(6);
    assertThat(model.summary().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  @Tag("long")
  void holdingARareProductIsNoAnomalyButAGrossAmountIs(int seed) {
    Dataset<Row> table =
        table(
            "rare-products",
            seed,
            2000 * seed,
            (j, random) ->
                IntStream.range(0, 7)
                    .mapToObj(
                        c ->
                            c < 3
                                ? measurement(c, j, 5, random)
                                : amount(0.02 * (c - 2), 5000, random))
                    .toList());
    RobustMixtureModel model = threeClusters(table, 0.9);
    String product = Tables.features(table)[3];
    Dataset<Row> holders = table.filter(product + " > 0");
    assertThat(model.summary().numOutliers()).isLessThan(table.count() / 100);
    assertThat(model.transform(holders).filter("outlier").count()).isLessThan(holders.count() / 10);
    Dataset<Row> gross = holders.withColumn(product, holders.col(product).multiply(1e6));
    assertThat(model.transform(gross).filter("not outlier").count()).isZero();
    assertThat(Tables.accuracy(model, gross)).isGreaterThan(0.9);
  }

  @ParameterizedTest
  @CsvSource({"-999, 0", "-999, 1", "-999, 2", "99, 0", "99, 1", "99, 2"})
  @Tag("long")
  void aCodeIsNamedAndItsRowsKeepTheirClusters(int code, int seed) {
    Dataset<Row> table =
        table(
            "code-" + Math.abs(code),
            seed,
            1200,
            (j, random) ->
                IntStream.range(0, code < 0 ? 9 : 18)
                    .mapToObj(
                        c ->
                            random.nextDouble() < 0.02 * seed
                                ? code
                                : code < 0
                                    ? measurement(c, j, 3.5, random)
                                    : Math.max(
                                        1,
                                        Math.min(
                                            5,
                                            Math.rint(2.2 + 0.8 * measurement(c, j, 2, random)))))
                    .toList());
    RobustMixtureModel model = threeClusters(table, 0.9);
    assertThat(model.summary().warnings())
        .anyMatch(each -> each.startsWith("A value recurs far from all others: " + code + " in "));
    Dataset<Row> coded =
        table.filter(code + " in (" + String.join(", ", Tables.features(table)) + ")");
    assertThat(Tables.accuracy(model, coded)).isGreaterThan(0.9);
    assertThat(model.transform(coded).filter("not outlier").count()).isZero();
  }

  @Test
  void theLargestOfSomeStandardSizesIsNoCode() {
    double[] sizes = {80, 120, 210, 210, 340, 340, 420, 420, 530, 530};
    double[] large = {1000, 1000, 1000, 1000, 1200, 1200, 1200, 1600};
    Dataset<Row> disks =
        Tables.of(
            1500,
            1,
            (j, random) ->
                List.of(
                    measurement(0, j, 6, random),
                    random.nextDouble() < 0.08
                        ? large[random.nextInt(large.length)]
                        : sizes[random.nextInt(sizes.length)]));
    assertThat(Tables.estimator(disks).fit(disks).summary().warnings())
        .noneMatch(each -> each.startsWith("A value recurs"));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  @Tag("long")
  void spellingsAreOneLevel(int seed) {
    List<String> levels = List.of("café", "shop", "web");
    Dataset<Row> table =
        table(
            "spellings",
            seed,
            1200,
            (j, random) -> {
              int source = random.nextInt(4);
              return IntStream.range(0, 6)
                  .mapToObj(
                      c -> levels.get(random.nextDouble() < 0.8 ? (j + c) % 3 : random.nextInt(3)))
                  .map(
                      level ->
                          List.of(
                                  level,
                                  level.toUpperCase(Locale.ROOT),
                                  " " + level + " ",
                                  level.replace("é", "e\u0301"))
                              .get(source))
                  .toList();
            });
    RobustMixtureModel model = threeClusters(table, 0.85);
    assertThat(model.summary().warnings())
        .singleElement()
        .asString()
        .contains("were merged into one level", '"' + table.columns()[0] + '"');
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  @Tag("long")
  void columnsOfNoiseHideNoClusterButCountForOutliers(int seed) {
    Dataset<Row> table =
        table(
            "noise-columns",
            seed,
            900,
            (j, random) ->
                IntStream.range(0, 3 + 75 * seed)
                    .mapToObj(c -> measurement(c, j, c < 3 ? 5 : 0, random))
                    .toList());
    RobustMixtureModel model = threeClusters(table, 0.9);
    assertThat(model.summary().choices())
        .anyMatch(
            each ->
                each.matches("of the numbers, only \\w+, \\w+ and \\w+ may tell clusters apart.*"));
    assertThat(model.summary().numOutliers()).isLessThan(table.count() / 50);
    String noise = table.columns()[40];
    Dataset<Row> gross = table.withColumn(noise, table.col(noise).plus(1000));
    assertThat(model.transform(gross).filter("not outlier").count()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  @Tag("long")
  void hundredsOfStoresTellTheirClusters(int seed) {
    Dataset<Row> table =
        table(
            "stores",
            seed,
            6000 * seed,
            (j, random) ->
                Stream.concat(
                        IntStream.range(0, 3).mapToObj(c -> measurement(c, j, 2.4, random)),
                        Stream.of(
                            "store "
                                + (3 * random.nextInt(100 * seed * seed)
                                    + (random.nextDouble() < 0.9 ? j : random.nextInt(3)))))
                    .toList());
    RobustMixtureModel model = threeClusters(table, 0.8);
    assertThat(model.categoriesDF().filter("cluster = 0").count()).isGreaterThanOrEqualTo(300);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  @Tag("long")
  void aDerivedColumnMakesNoClustersAlongItsCurve(int seed) {
    Dataset<Row> table =
        Tables.of(
            2400,
            seed,
            (j, random) -> {
              double day = 700 * random.nextDouble();
              return List.of(
                  day,
                  100 + 40 * Math.sin(day / 58),
                  measurement(0, j, 6, random),
                  measurement(1, j, 6, random));
            });
    assertThat(threeClusters(table, 0.95).summary().choices())
        .contains("x1 as derived from other columns, without a say");
  }

  @ParameterizedTest
  @CsvSource({"x0, x1", "x1, x0"})
  void aRoundedChargeIsDerivedFromItsMinutesInAnyOrder(String first, String second) {
    Dataset<Row> calls =
        Tables.of(
            5000,
            1,
            (j, random) -> {
              double minutes = Math.rint(2000 + 500 * random.nextGaussian()) / 10;
              return List.of(minutes, Math.rint(8.5 * minutes) / 100, random.nextGaussian());
            });
    assertThat(
            new AdaptiveMixture()
                .setK(1)
                .setInputCols(first, second, "x2")
                .fit(calls)
                .summary()
                .choices())
        .contains("x1 as derived from other columns, without a say");
  }

  @Test
  void flagsAloneMakeClustersAndAreNotTransformed() {
    Dataset<Row> table =
        Tables.of(
            1500,
            1,
            (j, random) ->
                IntStream.range(0, 12)
                    .mapToObj(c -> random.nextDouble() < (c % 3 == j ? 0.9 : 0.1) ? 1.0 : 0.0)
                    .toList());
    RobustMixtureModel model = threeClusters(table, 0.9);
    assertThat(model.summary().choices())
        .filteredOn(each -> each.endsWith(" as a flag"))
        .hasSize(12);
    assertThat(model.means()[0].size()).isEqualTo(12);
    assertThat(model.summary().numOutliers()).isZero();
  }
}
