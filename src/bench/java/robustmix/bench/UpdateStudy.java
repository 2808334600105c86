package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import robustmix.core.math.Point;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustMixtureModel;

/** How near a model that is updated batch by batch comes to one fit, over so many populations. */
record UpdateStudy(int seeds) {
  private static final int BATCHES = 20;

  void print(Supplier<MixtureEstimator<?>> estimator) {
    List<Point> results =
        IntStream.rangeClosed(1, seeds)
            .parallel()
            .mapToObj(seed -> updates(Population.of(seed), estimator.get()))
            .toList();
    row(
        Stream.concat(
                Stream.of(LaterStudy.name(estimator)),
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
        estimator.setK(population.truth().getK()).fit(population.batch(0, 1000));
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
        divergence(population.truth(), last, rows) / divergence(population.truth(), whole, rows),
        population.furthest(
            population.truth().parameters().clustering().mixture().means().stream()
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
}
