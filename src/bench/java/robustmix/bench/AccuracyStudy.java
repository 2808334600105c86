package robustmix.bench;

import static robustmix.bench.Markdown.fixed;
import static robustmix.bench.Markdown.mean;
import static robustmix.bench.Markdown.row;
import static robustmix.bench.Markdown.table;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.Scores;
import robustmix.ml.TClust;
import robustmix.simulate.Scenario;

/** The papers' simulations and our hard cases, rerun. */
@Command(
    name = "accuracy",
    mixinStandardHelpOptions = true,
    description = "Rerun the papers' simulations, and our hard cases.")
final class AccuracyStudy implements Runnable {
  private static final List<String> RMBC =
      List.of(
          "SunSpot5", "SideNoise2", "SideNoise2H", "SideNoise3", "RandomScatter", "RandomScatterH");

  /** RMBC's own rows of the paper's Tables 2 (clean) and 3: MCR %, KLD, sensitivity %. */
  private static final String[][] RMBC_CLEAN = {
    {"2.15", "0.04", ""},
    {"0.13", "0.01", ""},
    {"0.13", "0.12", ""},
    {"0.16", "0.02", ""},
    {"0.83", "0.04", ""},
    {"0.34", "0.21", ""}
  };

  private static final String[][] RMBC_DIRTY = {
    {"2.19", "0.04", "100.00"}, {"0.05", "0.03", "99.61"}, {"0.04", "0.20", "99.33"},
    {"0.08", "0.06", "96.72"}, {"1.29", "0.07", "96.59"}, {"0.62", "0.36", "100.00"}
  };

  /** The last column of the TCLUST paper's Table 1. */
  private static final double[] TCLUST = {
    0.012, 0.016, 0.015, 0.020, 0.043, 0.009, 0.012, 0.011, 0.015, 0.035,
    0.011, 0.016, 0.014, 0.021, 0.047, 0.009, 0.012, 0.011, 0.017, 0.039
  };

  /** The RGMM paper's Table 3 (a), Robbins-Monro: contamination, then its two solvers' errors. */
  private static final double[][] RGMM = {
    {0, 0.19, 0.18},
    {0.05, 0.48, 0.44},
    {0.09, 1.13, 1.08},
    {0.16, 3.77, 3.70},
    {0.28, 16.84, 16.88}
  };

  enum Part {
    rmbc,
    clean,
    hard,
    tclust,
    covariance,
    median,
    choose
  }

  @Option(names = "--only", split = ",", description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(names = "--replications", description = "Default: ${DEFAULT-VALUE}.")
  int replications = 100;

  @Option(
      names = "--first-seed",
      description = "Default: ${DEFAULT-VALUE}. Tune on seeds from 100001, never on these.")
  long firstSeed = 1;

  @Option(
      names = "--peer-replications",
      description =
          "How many of them Spark's slow GaussianMixture gets. Default: ${DEFAULT-VALUE}.")
  int peerReplications = 5;

  private record Measured(Scores scores, double divergence) {}

  @Override
  public void run() {
    for (Part part : parts) {
      switch (part) {
        case rmbc -> rmbc("Contaminated", RMBC_DIRTY, scenario -> scenario);
        case clean -> rmbc("Clean", RMBC_CLEAN, scenario -> scenario.withContamination(0));
        case hard -> hard();
        case tclust -> tclust();
        case covariance -> covariance();
        case median -> median();
        case choose -> choose();
      }
    }
  }

  /** Two at a time, since one small fit leaves cores idle. */
  private <T> List<T> replicate(Scenario scenario, Function<Replication, T> measure) {
    return replicate(scenario, replications, measure);
  }

  private <T> List<T> replicate(Scenario scenario, int count, Function<Replication, T> measure) {
    SparkSession spark = Benchmark.spark();
    return LongStream.range(firstSeed, firstSeed + count)
        .parallel()
        .mapToObj(seed -> measure.apply(Replication.of(scenario.withSeed(seed), spark)))
        .toList();
  }

  private <T> List<T> ofPeer(
      Scenario scenario, BiFunction<Replication, RobustMixtureModel, T> measure) {
    return replicate(
            scenario,
            peerReplications,
            each -> each.fitSparks().map(model -> measure.apply(each, model)))
        .stream()
        .flatMap(Optional::stream)
        .toList();
  }

  private void rmbc(String title, String[][] published, UnaryOperator<Scenario> variant) {
    table(title + " RMBC scenarios", "Scenario", "Method", "MCR %", "KLD", "Sensitivity %");
    BiFunction<Replication, RobustMixtureModel, Measured> measure =
        (each, model) -> new Measured(each.scores(model), each.divergence(model));
    for (int i = 0; i < RMBC.size(); i++) {
      Scenario scenario = variant.apply(Scenario.named(RMBC.get(i)));
      measuredRow(
          scenario.name(),
          "robustmix",
          replicate(scenario, each -> measure.apply(each, each.fit(new RobustGaussianMixture()))));
      row("", "RMBC, published", published[i][0], published[i][1], published[i][2]);
      List<Measured> peer = ofPeer(scenario, measure);
      if (!peer.isEmpty()) {
        measuredRow(
            "",
            "Spark" + (peer.size() < peerReplications ? " (" + peer.size() + " not singular)" : ""),
            peer);
      }
    }
  }

  private static void measuredRow(String scenario, String method, List<Measured> results) {
    row(
        scenario,
        method,
        mean(results, each -> 100 * each.scores.misclassification(), 2),
        mean(results, Measured::divergence, 4),
        mean(results, each -> 100 * each.scores.sensitivity(), 2));
  }

  private void hard() {
    table(
        "Hard cases",
        "Scenario",
        "MCR %",
        "Worst MCR %",
        "Replications under 1%",
        "Sensitivity %",
        "Spark's MCR %");
    for (String name :
        List.of("MixedUnits", "SmallCluster", "ParallelClusters", "HeavyNoise", "Sentinel")) {
      List<Scores> ours =
          replicate(
              Scenario.named(name), each -> each.scores(each.fit(new RobustGaussianMixture())));
      row(
          name,
          mean(ours, each -> 100 * each.misclassification(), 2),
          fixed(100 * ours.stream().mapToDouble(Scores::misclassification).max().orElseThrow(), 2),
          ours.stream().filter(each -> each.misclassification() < 0.01).count(),
          mean(ours, each -> 100 * each.sensitivity(), 2),
          mean(
              ofPeer(Scenario.named(name), Replication::scores),
              each -> 100 * each.misclassification(),
              1));
    }
  }

  private void tclust() {
    table(
        "TCLUST's Table 1, in half as many replications",
        "Scenario",
        "TClust",
        "Published",
        "Spark");
    List<String> names =
        Scenario.names().stream().filter(name -> name.startsWith("tclust-")).toList();
    for (int i = 0; i < names.size(); i++) {
      Scenario scenario = Scenario.named(names.get(i));
      List<Scores> ours =
          replicate(
              scenario,
              replications / 2,
              each -> each.scores(each.fit(new TClust().setTrim(0.1).setRatio(50))));
      row(
          scenario.name(),
          mean(ours, Scores::withOutliers, 4),
          fixed(TCLUST[i], 3),
          mean(ofPeer(scenario, Replication::scores), Scores::withOutliers, 3));
    }
  }

  private void covariance() {
    table(
        "Covariance of one cluster",
        "Contamination %",
        "MedianMixture",
        "Published",
        "RobustGaussianMixture");
    for (double[] published : RGMM) {
      Scenario scenario = Scenario.named("rgmm-single-gaussian-a").withContamination(published[0]);
      row(
          fixed(100 * published[0], 0),
          mean(
              replicate(scenario, each -> each.covarianceError(each.fit(new MedianMixture()))),
              error -> error,
              3),
          fixed(published[1], 2) + ", " + fixed(published[2], 2),
          mean(
              replicate(
                  scenario, each -> each.covarianceError(each.fit(new RobustGaussianMixture()))),
              error -> error,
              3));
    }
  }

  private void median() {
    table(
        "Three RGMM clusters with 10% outliers: adjusted Rand index",
        "Scenario", "MedianMixture", "RobustGaussianMixture", "Spark");
    for (String name : List.of("gaussian-a", "gaussian-b", "gaussian-c", "student-a")) {
      Scenario scenario = Scenario.named("rgmm-" + name);
      String family = name.substring(0, name.indexOf('-'));
      row(
          scenario.name(),
          mean(
              replicate(
                  scenario, each -> each.scores(each.fit(new MedianMixture().setFamily(family)))),
              Scores::adjustedRand,
              4),
          mean(
              replicate(scenario, each -> each.scores(each.fit(new RobustGaussianMixture()))),
              Scores::adjustedRand,
              4),
          mean(ofPeer(scenario, Replication::scores), Scores::adjustedRand, 3));
    }
  }

  private void choose() {
    table(
        "The true k, chosen from 1 to 6 by BIC, in half as many replications",
        "Scenario",
        "Contamination %",
        "RobustGaussianMixture, %",
        "MedianMixture, %");
    for (double share : new double[] {0, 0.09, 0.16}) {
      Scenario scenario = Scenario.named("rgmm-gaussian-a").withContamination(share);
      row(
          scenario.name(),
          fixed(100 * share, 0),
          chosen(scenario, RobustGaussianMixture::new),
          chosen(scenario, MedianMixture::new));
    }
    for (String name :
        List.of("SideNoise2", "SideNoise2H", "SideNoise3", "rgmm-single-gaussian-a")) {
      row(name, 10, chosen(Scenario.named(name), RobustGaussianMixture::new), "");
    }
  }

  private String chosen(Scenario scenario, Supplier<MixtureEstimator<?>> estimator) {
    List<Integer> ks =
        replicate(
            scenario,
            replications / 2,
            each -> estimator.get().setKCandidates(1, 2, 3, 4, 5, 6).fit(each.data()).getK());
    int truth = scenario.k();
    return mean(ks, k -> k == truth ? 100 : 0, 0);
  }
}
