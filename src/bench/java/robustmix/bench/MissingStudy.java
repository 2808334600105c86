package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;

/** AdaptiveMixture on real data with cells removed, against filling in medians first. */
@Command(
    name = "missing",
    mixinStandardHelpOptions = true,
    description = "Print the table on missing cells.")
final class MissingStudy implements Runnable {
  static final double SHARE = 0.2;

  @Option(names = "--seeds", description = "Seeds 1 to this. Default: ${DEFAULT-VALUE}.")
  int seeds = 3;

  @Option(names = "--data", description = "Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data/clusters");

  /** The row with a share of its cells removed at random, but never all. */
  static Row holed(Row row, long seed) {
    double[] cells = row.<Vector>getAs(0).toArray();
    long own = Seeds.mix(seed, Arrays.hashCode(cells));
    double[] holed =
        Point.of(cells.length, f -> Seeds.uniform(own, f) < SHARE ? Double.NaN : cells[f])
            .toArray();
    return RowFactory.create(
        Vectors.dense(Arrays.stream(holed).allMatch(Double::isNaN) ? cells : holed), row.get(1));
  }

  @Override
  public void run() {
    table(
        "A fifth of the cells removed",
        "Data",
        "ARI, marginalized",
        "ARI, medians first",
        "Error of imputedCol",
        "Error of medians");
    List<Point> all = new ArrayList<>();
    for (RealSet set : RealSet.in(data, List.of())) {
      all.add(
          mean(
              IntStream.rangeClosed(1, seeds)
                  .parallel()
                  .mapToObj(seed -> measure(set.clean(), seed))
                  .toList()));
      print(set.name(), all.get(all.size() - 1));
    }
    print("**Mean**", mean(all));
  }

  private static Point mean(List<Point> figures) {
    return figures.stream().reduce(Point::plus).orElseThrow().times(1.0 / figures.size());
  }

  private static void print(String name, Point figures) {
    row(
        Stream.concat(
                Stream.of(name), Arrays.stream(figures.toArray()).mapToObj(each -> fixed(each, 3)))
            .toArray());
  }

  private static Point measure(RealSet whole, int seed) {
    RealSet holed =
        new RealSet(whole.name(), whole.rows().stream().map(row -> holed(row, seed)).toList());
    double[][] cells = cells(holed.rows(), 0);
    Point medians =
        Point.of(
            cells[0].length,
            f -> Quantiles.median(column(cells, f).filter(cell -> !Double.isNaN(cell)).toArray()));
    RealSet filled =
        new RealSet(
            whole.name(),
            IntStream.range(0, cells.length)
                .mapToObj(
                    i ->
                        RowFactory.create(
                            Vectors.dense(
                                Point.of(
                                        medians.size(),
                                        f ->
                                            Double.isNaN(cells[i][f])
                                                ? medians.get(f)
                                                : cells[i][f])
                                    .toArray()),
                            holed.rows().get(i).get(1)))
                .toList());
    Supplier<AdaptiveMixture> estimator =
        () ->
            new AdaptiveMixture()
                .setK(whole.classes())
                .setSeed(seed)
                .setHandleInvalid("marginalize");
    RobustMixtureModel model = estimator.get().setImputedCol("imputed").fit(holed.frame());
    double[][] truth = cells(whole.rows(), 0);
    return Point.of(
        Scores.of(model, holed.rows()).adjustedRand(),
        Scores.of(estimator.get().fit(filled.frame()), filled.rows()).adjustedRand(),
        error(
            cells(model.transform(holed.frame()).select("imputed").collectAsList(), 0),
            truth,
            cells),
        error(cells(filled.rows(), 0), truth, cells));
  }

  /** The root mean square over the removed cells, each in its column's deviations. */
  private static double error(double[][] filled, double[][] truth, double[][] holed) {
    double sum = 0;
    int count = 0;
    for (int f = 0; f < truth[0].length; f++) {
      double mean = column(truth, f).average().orElseThrow();
      double variance =
          column(truth, f).map(cell -> Math.pow(cell - mean, 2)).average().orElseThrow();
      for (int i = 0; i < truth.length; i++) {
        if (Double.isNaN(holed[i][f]) && variance > 0) {
          sum += Math.pow(filled[i][f] - truth[i][f], 2) / variance;
          count++;
        }
      }
    }
    return Math.sqrt(sum / count);
  }

  private static DoubleStream column(double[][] cells, int feature) {
    return Arrays.stream(cells).mapToDouble(row -> row[feature]);
  }

  private static double[][] cells(List<Row> rows, int position) {
    return rows.stream().map(row -> row.<Vector>getAs(position).toArray()).toArray(double[][]::new);
  }
}
