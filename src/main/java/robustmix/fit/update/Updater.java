package robustmix.fit.update;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.fit.Clumps;
import robustmix.fit.Data;
import robustmix.fit.Fit;
import robustmix.fit.LevelCounts;
import robustmix.fit.Memory;
import robustmix.fit.ModelValues;
import robustmix.method.Iteration;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Sample;
import robustmix.model.feature.UserCluster;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.mixture.Unions;
import robustmix.model.shape.Form;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Scatter;
import robustmix.model.shape.Shape;
import robustmix.search.Score;
import robustmix.search.grow.SizeLine;

/**
 * Takes new rows into a model. The clusters keep their numbers, transformations and tails.
 *
 * @param data the new rows, in the model's independent features and with its categories extended
 */
public record Updater(ModelValues old, Data data, Options options, Consumer<String> progress) {
  /**
   * The old rows hold the clusters in place, so they settle in far fewer steps than those of a fit.
   */
  private static final int MOST_STEPS = 30;

  /** The model's params, as far as they concern an update. */
  public record Options(
      double forgetting,
      SizeLine sizeLine,
      int maxIterations,
      double tolerance,
      long seed,
      OutlierRule.Choice rule) {}

  /** The fit describes the new rows. */
  public record Result(Fit fit, Memory memory) {}

  /** Refuses a model that has none. */
  public static Memory memoryOf(ModelValues model) {
    Memory memory = model.memory();
    if (memory == null) {
      throw new BadInputException(
          "This model cannot be updated: %s. Fit RobustGaussianMixture or AdaptiveMixture once,"
              + " with this model as initialModel and clusterOrder \"initial\" (--initial-model,"
              + " --cluster-order initial), and update that result.",
          switch (model.method()) {
            case "robust", "adaptive" ->
                "it was saved in a format before 7, which keeps no count of its rows";
            case "given" -> "it was made from values, and has no rows behind it";
            default -> "the " + model.method() + " method keeps no statistics of its rows";
          });
    }
    return memory;
  }

  public Result update() {
    Memory memory = memoryOf(old);
    Data warped = (memory.noise() ? data.withoutRepeats() : data).in(old.warps());
    Mixture before = old.clustering().mixture();
    Form form = Forms.of(memory.covariance(), before);
    List<List<Component>> added =
        before.dimension() > Shape.NARROW || form.isLowRank() || !old.hasEllipse()
            ? List.of()
            : new Newcomers(inNewLevels(), warped, options, progress).clusters();
    List<Component> born = added.stream().flatMap(List::stream).toList();
    Unions unions = old.clustering().unions().plus(added.stream().map(List::size).toList());
    List<Remembered> past = new ArrayList<>();
    for (UserCluster each : memory.clusters()) {
      past.add(
          new Remembered(
                  each,
                  data.categories()
                      .carried(
                          old.categories(),
                          before.get(past.size()).levels().shares().times(each.weight())))
              .forgetting(options.forgetting));
    }
    LevelProfile profile = profile(past);
    // A new cluster's start counts as one row.
    born.forEach(
        each ->
            past.add(
                new Remembered(
                    new UserCluster(1, each.mean(), each.shape().matrix()), profile.overall())));
    Iteration iteration =
        Iteration.run(
            first(born, past, form, profile, new Regulariser(memory.floor())),
            warped.rows(),
            Math.max(1, Math.min(MOST_STEPS, options.maxIterations)),
            options.tolerance,
            step -> progress.accept("k = " + unions.k() + ", iteration " + step));
    UpdateEstimate last = (UpdateEstimate) iteration.estimate();
    progress.accept("summarising");
    return new Result(
        summary(data.in(old.warps()).with(profile), last.result(), iteration, unions),
        new Memory(last.remembered(), memory.floor(), memory.covariance(), memory.noise()));
  }

  /** The old model for the new rows' codes, in which a new level has moved all that follow it. */
  private ModelValues inNewLevels() {
    List<Levels> clusters = old.clustering().mixture().levels();
    LevelProfile profile = clusters.get(0).profile();
    Point moved =
        data.categories().carried(old.categories(), Point.of(profile.overall().size(), l -> l + 1));
    if (moved.size() == profile.overall().size()) {
      return old;
    }
    int[] places = IntStream.range(0, moved.size()).map(l -> (int) moved.get(l) - 1).toArray();
    LevelProfile extended = data.sample().levels().withPowers(profile.powers());
    return old.with(
        data.categories(), clusters.stream().map(own -> own.in(extended, places)).toList());
  }

  /** Of the old rows and the new. */
  private LevelProfile profile(List<Remembered> past) {
    if (data.sample().levels().isEmpty()) {
      return LevelProfile.NONE;
    }
    Point earlier = past.stream().map(Remembered::levels).reduce(Point::plus).orElseThrow();
    Point later = data.rows().aggregate(new LevelCounts(earlier.size()));
    return data.sample()
        .levels()
        .withPowers(old.clustering().mixture().get(0).levels().profile().powers())
        .withCounts(earlier.plus(later.times(1 / data.rows().unit())));
  }

  private UpdateEstimate first(
      List<Component> born,
      List<Remembered> past,
      Form form,
      LevelProfile profile,
      Regulariser regulariser) {
    Mixture start = old.clustering().mixture().and(born.stream());
    if (!form.accepts(start.shapes())) {
      start =
          start.withShapes(
              form.adopted(
                  past.stream()
                      .map(
                          each -> new Scatter(each.moments().weight(), each.moments().covariance()))
                      .toList(),
                  regulariser));
    }
    if (!profile.isEmpty()) {
      start = start.withLevels(profile.fitted(past.stream().map(Remembered::levels).toList()));
    }
    Sample population = Sample.of(start.draws()).with(profile);
    boolean noise = memoryOf(old).noise();
    // Among wide rows no strays fall inside an ellipsoid.
    EmOptions em =
        new EmOptions(
            Optional.of(form),
            Optional.empty(),
            Optional.empty(),
            noise && start.dimension() <= Shape.NARROW && old.hasEllipse(),
            0);
    return new UpdateEstimate(
        NoisyMixture.around(start, em, population),
        past,
        population,
        regulariser,
        noise ? start.family().squaredRadius(Family.DEFAULT_LEVEL) : Double.POSITIVE_INFINITY,
        List.of());
  }

  private Fit summary(Data warped, Mixture mixture, Iteration iteration, Unions unions) {
    Clustering clustering = new Clustering(mixture, null, old.clustering().limits(), unions);
    int k = clustering.unions().k();
    OutlierRule rule = options.rule.of(clustering);
    ClusterCounts counts =
        ClusterCounts.of(warped.rows(), clustering, rule, old.treatment().skipsGrossCells());
    Point sizes = counts.sizes().times(1 / data.rows().unit());
    Point outliers = counts.outliers().times(1 / data.rows().unit());
    IntPredicate regular = rule.regular(warped.sample().rows(), mixture);
    Ranges ranges = Objects.requireNonNull(old.ranges());
    double gain = old.warps().logSlope(data.rows()) + warped.logShares();
    double logLikelihood = counts.logLikelihood() + gain;
    Score score = new Score(k, logLikelihood, logLikelihood, logLikelihood, logLikelihood);
    return new Fit(
        clustering,
        data.map().subspace(),
        old.binning(),
        old.warps(),
        ranges.with(Ranges.of(data.sample().rows().where(regular), ranges.low())),
        memoryOf(old).floor(),
        IntStream.range(old.clustering().unions().k(), k)
            .mapToObj(
                j ->
                    "a new cluster "
                        + j
                        + ", of "
                        + Words.count(Math.round(sizes.get(j) - outliers.get(j)), "row"))
            .toList(),
        sizes,
        outliers,
        Clumps.of(warped, mixture, old.warps(), counts, regular),
        iteration.objectives().stream().map(each -> each + gain).toList(),
        iteration.converged(),
        logLikelihood,
        logLikelihood,
        score,
        List.of(score),
        false,
        memoryOf(old).noise() && outliers.sum() > sizes.sum() / 2
            ? List.of(
                "Most of the new rows are outliers, and had no say in the clusters. The old model's"
                    + " drift (robustmix predict) tells what has changed.")
            : List.of());
  }
}
