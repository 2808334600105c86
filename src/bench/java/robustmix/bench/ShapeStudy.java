package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.model.feature.Ranges;
import robustmix.simulate.Scenario;

/** The tables on clusters of any shape. The peers run in Python, on the same rows. */
@Command(
    name = "shapes",
    mixinStandardHelpOptions = true,
    description = "Measure clusterShape=any beside Genie and HDBSCAN.")
final class ShapeStudy implements Callable<Integer> {
  enum Part {
    battery,
    scenarios,
    speed
  }

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(names = "--seeds", description = "Seeds 1 to this. Default: ${DEFAULT-VALUE}.")
  int seeds = 3;

  @Option(
      names = "--python",
      description = "One that has what shape_peers.py imports. Default: no peers.")
  String python = "";

  @Option(names = "--data", description = "Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data/battery");

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (parts.contains(Part.battery)) {
      battery();
    }
    if (parts.contains(Part.scenarios)) {
      scenarios();
    }
    if (parts.contains(Part.speed)) {
      speed();
    }
    return 0;
  }

  /** With a k of 0, it is chosen. */
  private static RobustMixtureModel fit(Dataset<Row> rows, int k, int seed) {
    AdaptiveMixture estimator = new AdaptiveMixture().setClusterShape("any").setSeed(seed);
    return (k > 0 ? estimator.setK(k) : estimator.setMaxK(256)).fit(rows);
  }

  /** Every other set by name, from the first, was tuned on. */
  private void battery() throws IOException, InterruptedException {
    table(
        "Battery",
        "Data",
        "Given k",
        "Chosen",
        "Spoilt, given k",
        "Spoilt, chosen",
        "Spoilt: Genie, given k",
        "Spoilt: HDBSCAN");
    List<Point> results = new ArrayList<>();
    for (RealSet set : RealSet.in(data, List.of())) {
      List<RealSet> spoilt =
          IntStream.rangeClosed(1, seeds).mapToObj(seed -> spoilt(set, seed)).toList();
      List<Point> peers = peers("accuracy", spoilt, 2);
      results.add(
          mean(
              IntStream.range(0, seeds)
                  .parallel()
                  .mapToObj(
                      s ->
                          Point.of(
                              DoubleStream.concat(
                                      Stream.of(set, spoilt.get(s))
                                          .flatMapToDouble(
                                              rows ->
                                                  IntStream.of(set.classes(), 0)
                                                      .mapToDouble(
                                                          k ->
                                                              Scores.of(
                                                                      fit(rows.frame(), k, s + 1),
                                                                      rows.rows())
                                                                  .adjustedRand())),
                                      Arrays.stream(peers.get(s).toArray()))
                                  .toArray()))
                  .toList()));
      print(set.name(), results.get(results.size() - 1));
    }
    print("**Mean**", mean(results));
    for (int half : new int[] {0, 1}) {
      print(
          half == 0 ? "The half that was tuned on" : "The other half",
          mean(
              IntStream.range(0, results.size())
                  .filter(i -> i % 2 == half)
                  .mapToObj(results::get)
                  .toList()));
    }
  }

  private static Point mean(List<Point> figures) {
    return figures.stream().reduce(Point::plus).orElseThrow().times(1.0 / figures.size());
  }

  private static void print(String name, Point figures) {
    row(
        Stream.concat(
                Stream.of(name),
                Arrays.stream(figures.toArray())
                    .mapToObj(each -> Double.isNaN(each) ? "" : fixed(each, 3)))
            .toArray());
  }

  /** With 5% more rows, uniform in its box. */
  private static RealSet spoilt(RealSet set, int seed) {
    Ranges box =
        Ranges.of(
            LocalRows.of(
                set.rows().stream()
                    .map(row -> row.<Vector>getAs(0).toArray())
                    .toArray(double[][]::new)),
            Point.zero(0));
    Random random = new Random(seed);
    Stream<Row> strays =
        Stream.generate(
            () ->
                RowFactory.create(
                    Vectors.dense(
                        box.low()
                            .plus(
                                box.high()
                                    .minus(box.low())
                                    .map(width -> width * random.nextDouble()))
                            .toArray()),
                    0));
    return new RealSet(
        set.name(),
        Stream.concat(set.rows().stream(), strays.limit(set.rows().size() / 20)).toList());
  }

  /** So many figures for each set; NaN if no Python was named. */
  private List<Point> peers(String job, List<RealSet> sets, int figures)
      throws IOException, InterruptedException {
    if (python.isEmpty()) {
      return Collections.nCopies(sets.size(), Point.of(figures, any -> Double.NaN));
    }
    List<String> command = new ArrayList<>(List.of(python, "src/bench/python/shape_peers.py", job));
    for (RealSet set : sets) {
      Path file = Files.createTempFile("robustmix", ".csv");
      file.toFile().deleteOnExit();
      command.add(
          Files.write(
                  file,
                  set.rows().stream()
                      .map(
                          row ->
                              Arrays.stream(row.<Vector>getAs(0).toArray())
                                  .mapToObj(Double::toString)
                                  .collect(Collectors.joining(",", "", "," + row.getInt(1))))
                      .toList())
              .toString());
    }
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    List<Point> lines =
        process
            .inputReader(StandardCharsets.UTF_8)
            .lines()
            .map(
                line ->
                    Point.of(
                        Stream.of(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray()))
            .toList();
    if (process.waitFor() != 0) {
      throw new IOException("The peers failed");
    }
    return lines;
  }

  private void scenarios() {
    table(
        "Generated shapes with 1% of strays, the worst seed",
        "Scenario", "Rows", "Given k", "Chosen", "Chosen k");
    for (String name : List.of("Rings-p3", "Rings-p10", "Band-p2", "Band-p10")) {
      for (int rows : new int[] {2000, 5_000_000}) {
        List<Point> results =
            IntStream.rangeClosed(1, seeds)
                .mapToObj(
                    seed -> {
                      Dataset<Row> all =
                          Scenario.named(name)
                              .withRows(rows)
                              .withSeed(seed)
                              .generate(Benchmark.spark(), 2)
                              .cache();
                      List<Row> some = all.limit(50_000).collectAsList();
                      RobustMixtureModel chosen = fit(all, 0, seed);
                      Point result =
                          Point.of(
                              Scores.of(fit(all, 2, seed), some).adjustedRand(),
                              Scores.of(chosen, some).adjustedRand(),
                              chosen.getK());
                      all.unpersist();
                      return result;
                    })
                .toList();
        IntFunction<Point> column = c -> Point.of(seeds, s -> results.get(s).get(c));
        row(
            name,
            rows,
            fixed(column.apply(0).min(), 3),
            fixed(column.apply(1).min(), 3),
            fixed(column.apply(2).max(), 0));
      }
    }
  }

  private void speed() throws IOException, InterruptedException {
    table(
        "Rings-p3 with k chosen; ours is the median of three after one",
        "Method",
        "Rows",
        "Seconds",
        "Adjusted Rand index");
    List<Row> million = List.of();
    for (int rows : new int[] {1_000_000, 10_000_000}) {
      Dataset<Row> all =
          Scenario.named("Rings-p3")
              .withRows(rows)
              .generate(Benchmark.spark(), 2)
              .localCheckpoint();
      RobustMixtureModel model = fit(all, 0, 1);
      million = million.isEmpty() ? all.collectAsList() : million;
      row(
          "AdaptiveMixture",
          rows,
          fixed(Timing.medians(0, 3, List.of(() -> Timing.seconds(() -> fit(all, 0, 1))))[0], 2),
          fixed(Scores.of(model, million).adjustedRand(), 4));
    }
    Point peers = peers("speed", List.of(new RealSet("", million)), 4).get(0);
    for (int p = 0; p < 2 && !python.isEmpty(); p++) {
      row(
          p == 0 ? "fast_hdbscan" : "hdbscan",
          million.size(),
          fixed(peers.get(2 * p), 2),
          fixed(peers.get(2 * p + 1), 4));
    }
  }
}
