package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.math.Point;
import robustmix.math.Seeds;
import robustmix.mixture.Mixture;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.DriftFinding;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.simulate.Scenario;

/** The tables on updates and drift of docs/later-data.md. */
@Command(
    name = "later",
    mixinStandardHelpOptions = true,
    description = "Measure updates and the warnings of drift.")
final class LaterStudy implements Runnable {
  private static final int BATCHES = 20;
  private static final int ROWS = 5000;

  enum Part {
    updates,
    changes,
    unchanged,
    halves
  }

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(
      names = "--seeds",
      description = "Populations, with seeds from 1. Default: ${DEFAULT-VALUE}.")
  int seeds = 10;

  @Option(
      names = "--sizes",
      split = ",",
      description = "Of unchanged batches. Default: ${DEFAULT-VALUE}.")
  List<Integer> sizes = List.of(100, 5000, 5_000_000);

  @Option(names = "--data", description = "Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data/clusters");

  /**
   * Gaussian clusters, some of which touch, and gross rows around them. The seed draws k, p and the
   * clusters.
   */
  private record Population(RobustMixtureModel truth, long seed) {
    static Population of(long seed) {
      Random random = new Random(seed);
      Scenario scenario =
          Scenario.named(
                  "PowerLaw-p"
                      + (2 + random.nextInt(7))
                      + "-k"
                      + (2 + random.nextInt(4))
                      + (seed % 2 == 0 ? "-touching" : ""))
              .withSeed(seed);
      return new Population(
          RobustMixtureModel.of(scenario.weights(), scenario.means(), scenario.covariances()),
          seed);
    }

    /** With this share of gross rows, and the others changed. */
    Dataset<Row> batch(int index, int rows, double gross, Change change) {
      Mixture mixture = truth.parameters().clustering().mixture();
      Point centre = mixture.mean();
      Point reach = mixture.totalCovariance().diagonal().map(variance -> 10 * Math.sqrt(variance));
      long own = Seeds.mix(seed, index);
      return Benchmark.spark()
          .createDataFrame(
              Benchmark.spark()
                  .range(0, rows, 1, rows > ROWS ? 2 : 1)
                  .javaRDD()
                  .map(
                      id -> {
                        SplittableRandom random = Seeds.stream(own, id);
                        int cluster = Seeds.draw(mixture.weights().toArray(), random);
                        Point row =
                            random.nextDouble() < gross
                                ? centre.plus(
                                    reach.map(each -> each * (2 * random.nextDouble() - 1)))
                                : change.of(mixture.draw(cluster, random), cluster, random);
                        return RowFactory.create(
                            row.size() == 0 ? null : Vectors.dense(row.toArray()));
                      })
                  .filter(row -> !row.isNullAt(0)),
              new StructType().add("features", SQLDataTypes.VectorType()));
    }

    Dataset<Row> batch(int index, int rows) {
      return batch(index, rows, 0.05, (row, cluster, random) -> row);
    }

    /** One deviation of the largest cluster, along the first feature. */
    Point step() {
      return Point.of(
          truth.numFeatures(), f -> f == 0 ? Math.sqrt(truth.variances()[0].apply(0)) : 0);
    }

    /**
     * The furthest that a model's centre is from the nearest of some others, in the deviations of
     * its cluster.
     */
    double furthest(List<Point> centres, RobustMixtureModel model) {
      return model.parameters().clustering().mixture().components().stream()
          .limit(truth.getK())
          .mapToDouble(
              own ->
                  centres.stream()
                      .map(model.parameters().warps()::apply)
                      .mapToDouble(own::squaredDistance)
                      .min()
                      .orElseThrow())
          .map(Math::sqrt)
          .max()
          .orElseThrow();
    }
  }

  /** From a regular row and its cluster; a row of no features is dropped. */
  private interface Change extends Serializable {
    Point of(Point row, int cluster, SplittableRandom random);
  }

  @Override
  public void run() {
    if (parts.contains(Part.updates)) {
      table(
          "Twenty batches of 1,000 rows: the mean over the seeds, and the worst",
          "Estimator",
          "Assigned as by one fit, %",
          "Divergence over that fit's",
          "Lag behind a moving centre",
          "Moved by a batch with 40% gross rows");
      estimators().forEach(this::updates);
    }
    if (parts.contains(Part.changes)) {
      table(
          "Changes named rightly, % of batches of 5,000 rows",
          "Estimator", "Unit", "Shift", "Halved share", "New group");
      estimators().forEach(this::changes);
    }
    if (parts.contains(Part.unchanged)) {
      table("Unchanged batches with a warning, %", "Estimator", "Rows", "Warned");
      estimators()
          .forEach(
              estimator ->
                  sizes.forEach(
                      rows ->
                          row(
                              name(estimator),
                              rows,
                              fixed(
                                  percent(
                                      estimator,
                                      rows > 1_000_000 ? 1 : 10,
                                      (population, model, index) ->
                                          model
                                                  .drift(population.batch(index, rows))
                                                  .warnings()
                                                  .length
                                              > 0),
                                  0))));
    }
    if (parts.contains(Part.halves)) {
      table("Random halves of public tables", "Estimator", "Halves", "Warned", "Warnings");
      estimators().forEach(this::halves);
    }
  }

  private static Stream<Supplier<MixtureEstimator<?>>> estimators() {
    return Stream.of(RobustGaussianMixture::new, AdaptiveMixture::new);
  }

  private static String name(Supplier<MixtureEstimator<?>> estimator) {
    return estimator.get().getClass().getSimpleName();
  }

  private void updates(Supplier<MixtureEstimator<?>> estimator) {
    List<Point> results =
        IntStream.rangeClosed(1, seeds)
            .parallel()
            .mapToObj(seed -> updates(Population.of(seed), estimator.get()))
            .toList();
    row(
        Stream.concat(
                Stream.of(name(estimator)),
                IntStream.range(0, 4)
                    .mapToObj(
                        c -> {
                          Point column = Point.of(results.size(), i -> results.get(i).get(c));
                          return fixed(column.sum() / seeds, 2)
                              + "; "
                              + fixed(c == 0 ? column.min() : column.max(), 2);
                        }))
            .toArray());
  }

  private static Point updates(Population population, MixtureEstimator<?> estimator) {
    RobustMixtureModel first =
        estimator.setK(population.truth.getK()).fit(population.batch(0, 1000));
    RobustMixtureModel updated = first;
    RobustMixtureModel following = first.copy(ParamMap.empty()).setForgetting(0.7);
    Dataset<Row> all = population.batch(0, 1000);
    for (int index = 1; index < BATCHES; index++) {
      Point moved = population.step().times(index / 5.0);
      all = all.union(population.batch(index, 1000));
      updated = updated.update(population.batch(index, 1000));
      following =
          following.update(
              population.batch(index, 1000, 0.05, (row, cluster, random) -> row.plus(moved)));
    }
    RobustMixtureModel last = updated;
    RobustMixtureModel whole = estimator.fit(all);
    List<Vector> rows =
        population.batch(-1, 20_000, 0, (row, cluster, random) -> row).collectAsList().stream()
            .map(row -> row.<Vector>getAs(0))
            .toList();
    double[][] both = new double[last.getK()][whole.getK()];
    all.collectAsList().stream()
        .map(row -> row.<Vector>getAs(0))
        .filter(row -> !whole.isOutlier(row))
        .forEach(row -> both[last.predict(row)][whole.predict(row)]++);
    return Point.of(
        100
            * Stream.of(both).mapToDouble(each -> Point.of(each).max()).sum()
            / Stream.of(both).mapToDouble(each -> Point.of(each).sum()).sum(),
        divergence(population.truth, last, rows) / divergence(population.truth, whole, rows),
        population.furthest(
            population.truth.parameters().clustering().mixture().means().stream()
                .map(mean -> mean.plus(population.step().times((BATCHES - 1) / 5.0)))
                .toList(),
            following),
        population.furthest(
            last.parameters().clustering().mixture().means().stream()
                .map(last.parameters().warps()::invert)
                .toList(),
            last.update(population.batch(BATCHES, 20_000, 0.4, (row, cluster, random) -> row))));
  }

  /**
   * Kullback and Leibler's, as the mean of r − 1 − log r, which varies far less than that of −log
   * r.
   */
  private static double divergence(
      RobustMixtureModel truth, RobustMixtureModel model, List<Vector> rows) {
    return rows.stream()
        .mapToDouble(row -> model.logDensity(row) - truth.logDensity(row))
        .map(log -> Math.expm1(log) - log)
        .average()
        .orElseThrow();
  }

  private interface Trial {
    boolean holds(Population population, RobustMixtureModel model, int index);
  }

  /**
   * Of so many batches for each population, whose model was fitted to 5,000 rows. Batches of
   * millions hardly differ, so one serves.
   */
  private double percent(Supplier<MixtureEstimator<?>> estimator, int batches, Trial trial) {
    return 100.0
        / batches
        / seeds
        * IntStream.rangeClosed(1, seeds)
            .parallel()
            .mapToLong(
                seed -> {
                  Population population = Population.of(seed);
                  RobustMixtureModel model =
                      estimator.get().setK(population.truth.getK()).fit(population.batch(0, ROWS));
                  return IntStream.rangeClosed(1, batches)
                      .filter(index -> trial.holds(population, model, index))
                      .count();
                })
            .sum();
  }

  private void changes(Supplier<MixtureEstimator<?>> estimator) {
    row(
        name(estimator),
        named(
            estimator,
            population ->
                (row, cluster, random) -> row.times(Point.of(row.size(), f -> f == 0 ? 100 : 1)),
            each ->
                each.kind().equals("unit")
                    && each.feature().equals("features[0]")
                    && Math.abs(each.size() - 100) < 20),
        named(
            estimator,
            population -> {
              Point step = population.step();
              return (row, cluster, random) -> row.plus(step);
            },
            each ->
                each.kind().equals("shift")
                    && each.feature().equals("features[0]")
                    && each.size() > 0),
        named(
            estimator,
            population ->
                (row, cluster, random) ->
                    cluster == 1 && random.nextBoolean() ? Point.zero(0) : row,
            each -> each.kind().equals("share") && each.cluster() == 1 && each.size() < 0),
        named(
            estimator,
            population -> {
              Mixture mixture = population.truth.parameters().clustering().mixture();
              Point home =
                  mixture.means().stream()
                      .max(Comparator.comparingDouble(mean -> mean.get(0)))
                      .orElseThrow()
                      .plus(population.step().times(10))
                      .minus(mixture.get(0).mean());
              return (row, cluster, random) ->
                  random.nextDouble() < 0.02 ? mixture.draw(0, random).plus(home) : row;
            },
            each -> each.kind().equals("clump")));
  }

  /** Rightly, if it is the first finding that matters. */
  private String named(
      Supplier<MixtureEstimator<?>> estimator,
      Function<Population, Change> change,
      Predicate<DriftFinding> right) {
    return fixed(
        percent(
            estimator,
            10,
            (population, model, index) ->
                Stream.of(
                        model
                            .drift(population.batch(index, ROWS, 0.05, change.apply(population)))
                            .findings())
                    .filter(DriftFinding::matters)
                    .findFirst()
                    .filter(right)
                    .isPresent()),
        0);
  }

  private void halves(Supplier<MixtureEstimator<?>> estimator) {
    List<String> warnings =
        RealSet.in(data, List.of()).parallelStream()
            .flatMap(
                set ->
                    IntStream.rangeClosed(1, 3)
                        .mapToObj(
                            seed -> {
                              List<Row> rows = new ArrayList<>(set.rows());
                              Collections.shuffle(rows, new Random(seed));
                              RobustMixtureModel model =
                                  estimator
                                      .get()
                                      .setK(set.classes())
                                      .fit(
                                          new RealSet("", rows.subList(0, rows.size() / 2))
                                              .frame());
                              return Stream.of(
                                      model
                                          .drift(
                                              new RealSet(
                                                      "",
                                                      rows.subList(rows.size() / 2, rows.size()))
                                                  .frame())
                                          .warnings())
                                  .findFirst()
                                  .map(each -> set.name() + ": " + each)
                                  .orElse("");
                            }))
            .toList();
    List<String> given = warnings.stream().filter(each -> !each.isEmpty()).toList();
    row(name(estimator), warnings.size(), given.size(), String.join(" ", given));
  }
}
