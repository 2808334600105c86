package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.spark.ml.linalg.Vector;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.core.math.Point;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;

/** The tables on real data. */
@Command(
    name = "real",
    mixinStandardHelpOptions = true,
    description = "Print the tables on real data.")
final class RealStudy implements Runnable {
  enum Part {
    given,
    chosen,
    anomalies,
    large,
    battery,
    mixed
  }

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(
      names = "--estimator",
      description = "A class of robustmix.ml. Default: ${DEFAULT-VALUE}.")
  String type = "RobustGaussianMixture";

  @Option(
      names = "--param",
      paramLabel = "NAME=JSON",
      description = "Such as trim=0.1; may be repeated.")
  Map<String, String> params = new LinkedHashMap<>();

  @Option(names = "--seeds", description = "Seeds 1 to this. Default: ${DEFAULT-VALUE}.")
  int seeds = 3;

  @Option(names = "--sets", split = ",", description = "Default: all.")
  List<String> sets = List.of();

  @Option(
      names = "--data",
      description = "Holds a folder for each suite. Default: ${DEFAULT-VALUE}.")
  Path data = Path.of("../shared/data");

  @Override
  public void run() {
    if (parts.contains(Part.given) || parts.contains(Part.chosen)) {
      table(
          "Clusters: " + type,
          "Data",
          "Clean",
          "Spoilt",
          "Chosen",
          "Chosen k",
          "Clean rows flagged, %",
          "Added rows flagged, %");
      print("clusters", this::clusters, 3, 3, 3, 1, 1, 1);
    }
    if (parts.contains(Part.anomalies)) {
      table("Anomalies, AUROC: " + type, "Data", "k = 1", "k chosen", "Surprise", "Chosen k");
      print("anomalies", this::anomalies, 3, 3, 3, 1);
    }
    if (parts.contains(Part.mixed)) {
      table(
          "Tables with categories: AdaptiveMixture",
          "Data",
          "Given k",
          "Spoilt",
          "Among candidates",
          "Chosen k",
          "Clean rows flagged, %",
          "Numbers alone",
          "k-means on one-hot columns",
          "k-prototypes");
      print(
          RealSet.files(data.resolve("mixed"), sets).stream().map(MixedSet::read).toList(),
          MixedSet::name,
          this::mixed,
          3,
          3,
          3,
          1,
          1,
          3,
          3,
          3);
    }
    for (Part suite : List.of(Part.large, Part.battery)) {
      if (parts.contains(suite)) {
        table(
            "Suite " + suite + ": " + type,
            "Data",
            "Given k",
            "Among candidates",
            "maxK = 256",
            "Its k",
            "scikit-learn's mixture",
            "k-means");
        print(suite.name(), (set, seed) -> beside(suite.name(), set, seed), 3, 3, 3, 1, 3, 3);
      }
    }
  }

  /** A row for each set with its mean over the seeds, and then the mean of those. */
  private void print(String folder, BiFunction<RealSet, Integer, Point> measure, int... decimals) {
    print(RealSet.in(data.resolve(folder), sets), RealSet::name, measure, decimals);
  }

  private <S> void print(
      List<S> suite,
      Function<S, String> name,
      BiFunction<S, Integer, Point> measure,
      int... decimals) {
    List<Point> means = new ArrayList<>();
    for (S set : suite) {
      Point mean =
          mean(
              IntStream.rangeClosed(1, seeds)
                  .parallel()
                  .mapToObj(seed -> measure.apply(set, seed))
                  .toList());
      means.add(mean);
      print(name.apply(set), mean, decimals);
    }
    if (!means.isEmpty()) {
      print("**Mean**", mean(means), decimals);
    }
  }

  private static void print(String name, Point figures, int[] decimals) {
    row(
        Stream.concat(
                Stream.of(name),
                IntStream.range(0, figures.size())
                    .mapToObj(
                        i ->
                            Double.isNaN(figures.get(i)) ? "" : fixed(figures.get(i), decimals[i])))
            .toArray());
  }

  private static Point mean(List<Point> figures) {
    return figures.stream().reduce(Point::plus).orElseThrow().times(1.0 / figures.size());
  }

  private Point clusters(RealSet spoilt, int seed) {
    RealSet clean = spoilt.clean();
    double[] figures = new double[6];
    Arrays.fill(figures, Double.NaN);
    if (parts.contains(Part.given)) {
      RobustMixtureModel model = estimator(seed).setK(clean.classes()).fit(clean.frame());
      Scores onSpoilt =
          Scores.of(estimator(seed).setK(clean.classes()).fit(spoilt.frame()), spoilt.rows());
      figures[0] = Scores.of(model, clean.rows()).adjustedRand();
      figures[1] = onSpoilt.adjustedRand();
      figures[4] = 100.0 * model.summary().numOutliers() / clean.rows().size();
      figures[5] = 100 * onSpoilt.sensitivity();
    }
    if (parts.contains(Part.chosen)) {
      RobustMixtureModel model =
          choosing(seed, Math.max(8, clean.classes() + 2)).fit(clean.frame());
      figures[2] = Scores.of(model, clean.rows()).adjustedRand();
      figures[3] = model.getK();
    }
    return Point.of(figures);
  }

  /** With the peers' figures, which stand in a file beside the suite's folder. */
  private Point beside(String suite, RealSet set, int seed) {
    MixtureEstimator<?> choosing = estimator(seed);
    choosing.set(choosing.getParam("maxK"), 256);
    RobustMixtureModel chosen = choosing.fit(set.frame());
    return Point.of(
        Scores.of(estimator(seed).setK(set.classes()).fit(set.frame()), set.rows()).adjustedRand(),
        Scores.of(
                estimator(seed).setKCandidates(around(set.classes())).fit(set.frame()), set.rows())
            .adjustedRand(),
        Scores.of(chosen, set.rows()).adjustedRand(),
        chosen.getK(),
        peer(suite, set.name(), "sklearnMixture"),
        peer(suite, set.name(), "kmeans"));
  }

  private double peer(String suite, String set, String column) {
    try {
      List<List<String>> table =
          Files.readAllLines(data.resolve(suite + "-peers.csv")).stream()
              .map(line -> List.of(line.split(",", -1)))
              .toList();
      return table.stream()
          .filter(row -> row.get(0).equals(set))
          .map(row -> row.get(table.get(0).indexOf(column)))
          .filter(cell -> !cell.isEmpty())
          .mapToDouble(Double::parseDouble)
          .findAny()
          .orElse(Double.NaN);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Point anomalies(RealSet set, int seed) {
    RobustMixtureModel chosen = choosing(seed, 8).fit(set.frame());
    return Point.of(
        auroc(estimator(seed).setK(1).fit(set.frame())::outlierScore, set),
        auroc(chosen::outlierScore, set),
        auroc(chosen::surprise, set),
        chosen.getK());
  }

  /** The chance that an anomaly ranks above a regular row. */
  private static double auroc(ToDoubleFunction<Vector> score, RealSet set) {
    double[] ranks =
        new NaturalRanking()
            .rank(
                set.rows().stream()
                    .mapToDouble(row -> score.applyAsDouble(row.getAs(0)))
                    .toArray());
    double anomalies = set.rows().stream().mapToInt(row -> row.getInt(1)).sum();
    double sum = Point.of(ranks.length, i -> ranks[i] * set.rows().get(i).getInt(1)).sum();
    return (sum - anomalies * (anomalies + 1) / 2) / anomalies / (ranks.length - anomalies);
  }

  /** From 1 to a little above the classes, or for many classes some values around them. */
  private static int[] around(int classes) {
    return classes <= 12
        ? IntStream.rangeClosed(1, Math.max(8, classes + 2)).toArray()
        : new int[] {classes / 2, 3 * classes / 4, classes, 5 * classes / 4};
  }

  private Point mixed(MixedSet set, int seed) {
    Supplier<AdaptiveMixture> adaptive =
        () ->
            new AdaptiveMixture()
                .setSeed(seed)
                .setInputCols(set.features())
                .setHandleInvalid("marginalize");
    ToDoubleFunction<RobustMixtureModel> score =
        model -> Scores.adjustedRand(model.transform(set.frame()));
    RobustMixtureModel given = adaptive.get().setK(set.classes()).fit(set.frame());
    RobustMixtureModel chosen =
        adaptive.get().setKCandidates(around(set.classes())).fit(set.frame());
    return Point.of(
        score.applyAsDouble(given),
        score.applyAsDouble(adaptive.get().setK(set.classes()).fit(set.spoilt(seed).frame())),
        score.applyAsDouble(chosen),
        chosen.getK(),
        100.0 * given.summary().numOutliers() / set.rows().size(),
        peer("mixed", set.name(), "adaptiveOnNumbersAlone"),
        peer("mixed", set.name(), "oneHotKmeans"),
        peer("mixed", set.name(), "kPrototypes"));
  }

  private MixtureEstimator<?> choosing(int seed, int most) {
    return estimator(seed).setKCandidates(IntStream.rangeClosed(1, most).toArray());
  }

  private MixtureEstimator<?> estimator(int seed) {
    try {
      MixtureEstimator<?> estimator =
          Class.forName("robustmix.ml." + type)
              .asSubclass(MixtureEstimator.class)
              .getConstructor()
              .newInstance();
      Benchmark.set(estimator, params);
      return estimator.setSeed(seed);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("There is no estimator " + type, e);
    }
  }
}
