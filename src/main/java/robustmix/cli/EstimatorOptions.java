package robustmix.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import robustmix.error.BadInputException;
import robustmix.fit.Limits;
import robustmix.ml.AdaptiveMixture;
import robustmix.ml.MedianMixture;
import robustmix.ml.MixtureEstimator;
import robustmix.ml.RobustGaussianMixture;
import robustmix.ml.TClust;
import robustmix.ml.TrimmedGaussianMixture;

/** The flags for the estimators' params. A flag that is not given is null. */
final class EstimatorOptions {
  private static final Pattern RANGE = Pattern.compile("(\\d{1,4})(?:\\.\\.(\\d{1,4}))?");

  /** The values of k that are tried when none is given. */
  private static final String CHOOSE = "1..8";

  enum MethodName {
    ROBUST,
    ADAPTIVE,
    MEDIAN,
    TRIMMED,
    TCLUST
  }

  @Option(
      names = {"--k", "--k-candidates"},
      paramLabel = "K",
      description =
          "The number of clusters, or some to choose from: 3, 1..8 or 2,4,6. Default: as many as"
              + " the rows call for; for median, trimmed and tclust, "
              + CHOOSE
              + ".")
  @Nullable String k;

  @Option(
      names = "--max-k",
      paramLabel = "K",
      description = "robust, adaptive: choose k up to this. Default: 256, without --k.")
  @Nullable Integer maxK;

  @Option(
      names = "--min-cluster-size",
      paramLabel = "N",
      description =
          "robust, adaptive: the rows, or share, from which a tight group is a cluster. Default: by"
              + " the other clusters.")
  @Nullable Double minClusterSize;

  @Option(
      names = "--method",
      description =
          "robust, adaptive, median, trimmed or tclust. Default: robust for fit, and adaptive for"
              + " segment.")
  MethodName method = MethodName.ROBUST;

  @Option(
      names = "--criterion",
      paramLabel = "NAME",
      description = "What chooses k: bic (default) or icl.")
  @Nullable String criterion;

  @Option(
      names = "--weight-type",
      paramLabel = "TYPE",
      description = "Of --weight-col: copies (default), or sampling for survey weights.")
  @Nullable String weightType;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  @Nullable Long seed;

  @Option(
      names = "--max-iter",
      paramLabel = "N",
      description = "The most iterations on all rows. Default: 200.")
  @Nullable Integer maxIter;

  @Option(
      names = "--tol",
      paramLabel = "X",
      description = "The change at which iterations stop. Default: 1e-6.")
  @Nullable Double tol;

  @Option(
      names = "--num-starts",
      paramLabel = "N",
      description = "Starts tried on the sample. Default: by method and size.")
  @Nullable Integer numStarts;

  @Option(
      names = "--sample-size",
      paramLabel = "N",
      description = "Rows searched for a start. Default: 10000.")
  @Nullable Integer sampleSize;

  @Option(
      names = "--aggregation-depth",
      paramLabel = "N",
      description = "Levels that merge many partitions. Default: 2.")
  @Nullable Integer aggregationDepth;

  @Option(
      names = "--initial-model",
      paramLabel = "MODEL",
      description = "A saved model to start from.")
  @Nullable String initialModel;

  @Option(
      names = "--cluster-order",
      paramLabel = "HOW",
      description =
          "Number the clusters by size (default), as in the initial model, or by a named feature.")
  @Nullable String clusterOrder;

  @Option(
      names = "--refine",
      arity = "0..1",
      negatable = true,
      paramLabel = "BOOL",
      description = "robust: false gives the published procedure.")
  @Nullable Boolean refine;

  @Option(
      names = "--family",
      paramLabel = "NAME",
      description =
          "median: gaussian (default), student or laplace. adaptive: auto (default), gaussian or"
              + " student.")
  @Nullable String family;

  @Option(
      names = "--degrees-of-freedom",
      paramLabel = "X",
      description =
          "median, adaptive: of Student clusters. Default: 3 for median, estimated for adaptive.")
  @Nullable Double degreesOfFreedom;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      description = "median: weiszfeld (default) or asg.")
  @Nullable String solver;

  @Option(
      names = "--variance-solver",
      paramLabel = "NAME",
      description = "median: fixedPoint (default), gradient or robbinsMonro.")
  @Nullable String varianceSolver;

  @Option(
      names = "--init-mode",
      paramLabel = "NAME",
      description = "median: auto (default), genie or random.")
  @Nullable String initMode;

  @Option(
      names = "--trim",
      paramLabel = "SHARE",
      description = "trimmed, tclust: the share of rows to leave out. Default: 0.05.")
  @Nullable Double trim;

  @Option(
      names = "--trim-candidates",
      split = ",",
      paramLabel = "SHARE",
      description = "trimmed, tclust: tabulate the objective against k and these trims.")
  double @Nullable [] trimCandidates;

  @Option(
      names = "--ratio",
      paramLabel = "X",
      description = "trimmed, tclust: the bound on eigenvalues or determinants. Default: 12.")
  @Nullable Double ratio;

  @Option(
      names = "--covariance",
      paramLabel = "FORM",
      description =
          "trimmed: shared (default), sharedDiagonal, sharedSpherical or full. adaptive: auto"
              + " (default), one of those, proportional, diagonal, spherical or lowRank.")
  @Nullable String covariance;

  @Option(
      names = "--rank",
      paramLabel = "N",
      description = "adaptive: the directions of correlation of lowRank. Default: chosen.")
  @Nullable Integer rank;

  @Option(
      names = "--restriction",
      paramLabel = "NAME",
      description = "tclust: eigenvalue (default), determinant or shared.")
  @Nullable String restriction;

  @Option(
      names = "--equal-weights",
      arity = "0..1",
      paramLabel = "BOOL",
      description = "tclust: give every cluster the weight 1 / k.")
  @Nullable Boolean equalWeights;

  @Option(
      names = "--transformation",
      paramLabel = "HOW",
      description = "adaptive: auto (default) or none.")
  @Nullable String transformation;

  @Option(
      names = "--cluster-shape",
      paramLabel = "SHAPE",
      description = "adaptive: elliptical (default), or any for rings, bands and the like.")
  @Nullable String clusterShape;

  @Option(
      names = "--noise",
      arity = "0..1",
      negatable = true,
      paramLabel = "BOOL",
      description = "adaptive: false fits no noise component.")
  @Nullable Boolean noise;

  /** Everything but the initial model, which needs Spark. */
  MixtureEstimator<?> estimator() {
    MixtureEstimator<?> estimator =
        switch (method) {
          case ROBUST -> new RobustGaussianMixture();
          case ADAPTIVE -> new AdaptiveMixture();
          case MEDIAN -> new MedianMixture();
          case TRIMMED -> new TrimmedGaussianMixture();
          case TCLUST -> new TClust();
        };
    Flags flags = new Flags(estimator, method.name().toLowerCase(Locale.ROOT));
    boolean open = k == null && initialModel == null;
    boolean grows = estimator.hasParam("maxK") && !Objects.equals(maxK, 0);
    flags.set("maxK", open && grows && maxK == null ? (Integer) Limits.MAX_CLUSTERS : maxK);
    flags.set("minClusterSize", minClusterSize);
    if (k != null || (open && !grows)) {
      int[] ks = candidates(k == null ? CHOOSE : k);
      flags.set(ks.length == 1 ? "k" : "kCandidates", ks.length == 1 ? (Object) ks[0] : ks);
    }
    flags.set("criterion", criterion);
    flags.set("clusterOrder", clusterOrder);
    flags.set("weightType", weightType);
    flags.set("seed", seed);
    flags.set("maxIter", maxIter);
    flags.set("tol", tol);
    flags.set("numStarts", numStarts);
    flags.set("sampleSize", sampleSize);
    flags.set("aggregationDepth", aggregationDepth);
    flags.set("refine", refine);
    flags.set("transformation", transformation);
    flags.set("noise", noise);
    flags.set("clusterShape", clusterShape);
    flags.set("family", family);
    flags.set("degreesOfFreedom", degreesOfFreedom);
    flags.set("solver", solver);
    flags.set("varianceSolver", varianceSolver);
    flags.set("initMode", initMode);
    flags.set("trim", trim);
    flags.set("trimCandidates", trimCandidates);
    flags.set("ratio", ratio);
    flags.set("covariance", covariance);
    flags.set("rank", rank);
    flags.set("restriction", restriction);
    flags.set("equalWeights", equalWeights);
    return estimator;
  }

  private static int[] candidates(String text) {
    List<Integer> ks = new ArrayList<>();
    for (String part : text.split(",", -1)) {
      Matcher range = RANGE.matcher(part.strip());
      int from = range.matches() ? Integer.parseInt(range.group(1)) : 0;
      int to = range.matches() && range.group(2) != null ? Integer.parseInt(range.group(2)) : from;
      if (from < 1 || to < from) {
        throw new BadInputException(
            "--k is \"%s\", but must be a number from 1 to %d, a range such as 1..8, or a list such"
                + " as 2,4,6.",
            text, Limits.MAX_CLUSTERS);
      }
      new Limits.Size(to, true).check(1);
      IntStream.rangeClosed(from, to).forEach(ks::add);
    }
    return ks.stream().mapToInt(each -> each).toArray();
  }
}
