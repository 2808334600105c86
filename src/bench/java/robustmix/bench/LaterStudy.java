package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.DriftFinding;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.model.mixture.Mixture;

/** The tables on updates and drift. */
@Command(
    name = "later",
    mixinStandardHelpOptions = true,
    description = "Measure updates and the warnings of drift.")
final class LaterStudy implements Runnable {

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
      estimators().forEach(new UpdateStudy(seeds)::print);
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

  static String name(Supplier<MixtureEstimator<?>> estimator) {
    return estimator.get().getClass().getSimpleName();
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
                      estimator
                          .get()
                          .setK(population.truth().getK())
                          .fit(population.batch(0, Population.ROWS));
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
              Mixture mixture = population.truth().parameters().clustering().mixture();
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
      Function<Population, Population.Change> change,
      Predicate<DriftFinding> right) {
    return fixed(
        percent(
            estimator,
            10,
            (population, model, index) ->
                Stream.of(
                        model
                            .drift(
                                population.batch(
                                    index, Population.ROWS, 0.05, change.apply(population)))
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
