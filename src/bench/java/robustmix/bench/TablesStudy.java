package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;

/** How accurate AdaptiveMixture is on real tables, and how far its answer depends on luck. */
@Command(
    name = "tables",
    mixinStandardHelpOptions = true,
    description = "Accuracy and agreement on CLUBench and ordinary tables. A stopped run resumes.")
final class TablesStudy implements Callable<Integer> {
  enum Part {
    clubench,
    business,
    large,
    battery
  }

  /** Every third set, by name, is held aside: for judging a change, never for making one. */
  enum Share {
    all,
    explore,
    held,
    quick
  }

  /** Of those to explore with, the quick run takes the sets of at most so many cells. */
  private static final int QUICK_CELLS = 70_000;

  /** k is chosen only for the sets of up to so many columns. */
  private static final int WIDEST = 100;

  /** For a table without classes. */
  private static final int GIVEN = 4;

  @Option(
      names = "--only",
      split = ",",
      description = "Some of: ${COMPLETION-CANDIDATES}. Default: the first two.")
  List<Part> parts = List.of(Part.clubench, Part.business);

  @Option(
      names = "--share",
      description = "Which sets: ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
  Share share = Share.all;

  @Option(names = "--sets", split = ",", description = "Default: all of the share.")
  List<String> sets = List.of();

  @Option(
      names = "--stated",
      description =
          "In place of the usual figures: the agreement that describe states, beside that of two"
              + " halves.")
  boolean stated;

  @Option(names = "--figures", split = ",", description = "Columns by their titles. Default: all.")
  List<String> wanted = List.of();

  @Option(
      names = "--param",
      paramLabel = "NAME=JSON",
      description = "Such as noise=false; may be repeated.")
  Map<String, String> params = new LinkedHashMap<>();

  @Option(
      names = "--data",
      description = "Holds a folder for each suite. Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data");

  private record Figure(String title, int decimals, ToDoubleFunction<Fits> measure) {}

  @Override
  public Integer call() throws IOException {
    Journal journal = new Journal("tables", params + " " + data);
    if (stated) {
      List<Figure> figures =
          List.of(
              new Figure("k", 1, fits -> fits.k(Variant.PLAIN)),
              new Figure("stated", 3, Fits::stated),
              new Figure("one split", 3, fits -> fits.halves(1)),
              new Figure("its gap", 3, fits -> Math.abs(fits.stated() - fits.halves(1))),
              new Figure("three splits", 3, fits -> fits.halves(3)),
              new Figure("their gap", 3, fits -> Math.abs(fits.stated() - fits.halves(3))));
      parts.forEach(suite -> print(journal, suite, maxK(suite), figures));
      return 0;
    }
    for (Part suite : parts.stream().filter(each -> each != Part.business).toList()) {
      print(
          journal,
          suite,
          maxK(suite),
          List.of(
              new Figure("given", 3, fits -> fits.accuracy(fits.classes())),
              new Figure("chosen", 3, fits -> fits.accuracy(0)),
              new Figure("k", 1, fits -> fits.k(Variant.PLAIN)),
              new Figure("k with seed 2", 1, fits -> fits.k(Variant.SEED)),
              new Figure("seeds", 3, fits -> fits.agreement(0, Variant.PLAIN, Variant.SEED))));
    }
    if (parts.contains(Part.business)) {
      List<Figure> figures = new ArrayList<>();
      figures.add(new Figure("k", 1, fits -> fits.k(Variant.PLAIN)));
      figures.add(
          new Figure("halves", 3, fits -> fits.agreement(0, Variant.FIRST, Variant.SECOND)));
      for (int k : new int[] {0, GIVEN}) {
        for (Variant other : List.of(Variant.SEED, Variant.ROWS, Variant.COLUMNS, Variant.UNITS)) {
          figures.add(
              new Figure(
                  other.title + (k > 0 ? " given " + k : ""),
                  3,
                  fits -> fits.agreement(k, Variant.PLAIN, other)));
        }
      }
      print(journal, Part.business, maxK(Part.business), figures);
    }
    return 0;
  }

  private static int maxK(Part suite) {
    return suite == Part.clubench ? 30 : suite == Part.business ? 20 : 256;
  }

  private void print(Journal journal, Part suite, int maxK, List<Figure> all) {
    List<Figure> figures =
        all.stream().filter(each -> wanted.isEmpty() || wanted.contains(each.title)).toList();
    table(
        suite + ", maxK = " + maxK,
        Stream.concat(Stream.of("Data"), figures.stream().map(Figure::title))
            .toArray(String[]::new));
    List<double[]> results = new ArrayList<>();
    List<Path> files = RealSet.files(data.resolve(suite.name()), List.of());
    for (int i = 0; i < files.size(); i++) {
      String name = RealSet.nameOf(files.get(i));
      boolean held = i % 3 == 2;
      if ((share != Share.all && held != (share == Share.held))
          || !(sets.isEmpty() || sets.contains(name))) {
        continue;
      }
      PublicTable table = PublicTable.read(files.get(i));
      if (share != Share.quick || table.rows().size() * table.features().size() <= QUICK_CELLS) {
        Fits fits = new Fits(table, maxK);
        results.add(
            figures.stream()
                .mapToDouble(
                    each ->
                        journal.figure(
                            suite + " " + name + " " + each.title,
                            () -> each.measure.applyAsDouble(fits)))
                .toArray());
        print(name, results.get(results.size() - 1), figures);
      }
    }
    print(
        "**Mean**",
        IntStream.range(0, figures.size())
            .mapToDouble(
                f ->
                    results.stream()
                        .mapToDouble(each -> each[f])
                        .filter(Double::isFinite)
                        .average()
                        .orElse(Double.NaN))
            .toArray(),
        figures);
  }

  private static void print(String name, double[] values, List<Figure> figures) {
    row(
        Stream.concat(
                Stream.of(name),
                IntStream.range(0, values.length)
                    .mapToObj(
                        f ->
                            Double.isNaN(values[f])
                                ? ""
                                : fixed(values[f], figures.get(f).decimals)))
            .toArray());
  }

  /** One thing that should not matter, changed. */
  private enum Variant {
    PLAIN(""),
    SEED("seeds"),
    ROWS("row order"),
    COLUMNS("column order"),
    UNITS("units"),
    FIRST(""),
    SECOND("");

    private final String title;

    Variant(String title) {
      this.title = title;
    }
  }

  /** The fits of one table, each made when it is first needed. A k of 0 is chosen. */
  private final class Fits {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Result(RobustMixtureModel model, int[] predictions) {}

    private final PublicTable table;
    private final int maxK;
    private final Map<List<?>, Result> results = new HashMap<>();

    private double stated = Double.NaN;

    Fits(PublicTable table, int maxK) {
      this.table = table;
      this.maxK = maxK;
    }

    int classes() {
      return (int) IntStream.of(table.classes()).filter(label -> label > 0).distinct().count();
    }

    /** On the rows that have a class. */
    double accuracy(int k) {
      int[] classes = table.classes();
      UnaryOperator<int[]> classed =
          all ->
              IntStream.range(0, all.length).filter(i -> classes[i] > 0).map(i -> all[i]).toArray();
      return isSkipped(k)
          ? Double.NaN
          : Scores.adjustedRand(
              classed.apply(classes), classed.apply(result(k, Variant.PLAIN).predictions));
    }

    double k(Variant variant) {
      return isSkipped(0) ? Double.NaN : result(0, variant).model.getK();
    }

    /** Two fits of one cluster agree. */
    double agreement(int k, Variant one, Variant other) {
      return isSkipped(k)
          ? Double.NaN
          : Scores.adjustedRand(result(k, one).predictions, result(k, other).predictions);
    }

    /** Between the halves of so many splits, on average. */
    double halves(int splits) {
      return isSkipped(0)
          ? Double.NaN
          : IntStream.rangeClosed(1, splits)
              .mapToDouble(
                  split ->
                      Scores.adjustedRand(
                          result(0, Variant.FIRST, split).predictions,
                          result(0, Variant.SECOND, split).predictions))
              .average()
              .orElseThrow();
    }

    double stated() {
      if (Double.isNaN(stated) && !isSkipped(0)) {
        stated = result(0, Variant.PLAIN).model.describe(table.frame()).agreement();
      }
      return stated;
    }

    private boolean isSkipped(int k) {
      return k == 0 && table.features().size() > WIDEST;
    }

    private Result result(int k, Variant variant) {
      return result(k, variant, 1);
    }

    private Result result(int k, Variant variant, int split) {
      return results.computeIfAbsent(List.of(k, variant, split), key -> fit(k, variant, split));
    }

    private Result fit(int k, Variant variant, int split) {
      PublicTable fitted =
          switch (variant) {
            case PLAIN, SEED -> table;
            case ROWS -> table.shuffled();
            case COLUMNS -> table.reversed();
            case UNITS -> table.inOtherUnits();
            case FIRST -> table.half(0, split);
            case SECOND -> table.half(1, split);
          };
      AdaptiveMixture estimator =
          new AdaptiveMixture()
              .setInputCols(fitted.features().toArray(String[]::new))
              .setHandleInvalid("marginalize")
              .setSeed(variant == Variant.SEED ? 2 : 1);
      Benchmark.set(estimator, params);
      RobustMixtureModel model =
          (k > 0 ? estimator.setK(k) : estimator.setMaxK(maxK)).fit(fitted.frame());
      return new Result(
          model,
          model
              .transform((variant == Variant.UNITS ? fitted : table).frame())
              .selectExpr("nvl(prediction, -1)")
              .collectAsList()
              .stream()
              .mapToInt(row -> row.getInt(0))
              .toArray());
    }
  }
}
