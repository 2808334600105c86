package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.States;
import robustmix.core.threads.Cancellation;
import robustmix.error.Words;
import robustmix.method.Acceleration;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.method.Method;
import robustmix.model.feature.Bins;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.CellLimits;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.search.GivenStart;
import robustmix.search.Score;
import robustmix.search.Search;

/**
 * Fits a method to prepared data: search each k on the sample, and iterate the best on all rows.
 *
 * @param progress told what is about to be done, in words
 */
public record Fitter(Plan plan, Data data, Settings settings, Consumer<String> progress) {
  /**
   * A system property of the driver: "off" leaves only plain steps on all rows, for comparisons.
   */
  public static final String ACCELERATION = "robustmix.acceleration";

  /** Two Gaussians some four deviations apart score so much a row above one. */
  private static final double CLEAR = 0.1;

  /** Only the adaptive method is free of units, so only it needs its rows in such an order. */
  public Fitter {
    data = plan.method().choosesTails() ? data.byRanks() : data;
  }

  public Fit fit() {
    settings
        .order()
        .check(
            data.categories().areAll() ? List.of() : data.map().names(),
            settings.initial().isPresent());
    Method method = method();
    List<String> warnings = new ArrayList<>(Warnings.ofColumns(data, method));
    Repeats repeats = method.discountsRepeats() ? Repeats.in(data.sample()) : Repeats.NONE;
    Data discounted = repeats.discounted(data);
    Data shaping =
        withStrictPowers(
            method.choosesTails() && method.discountsRepeats()
                ? discounted.withoutSentinels()
                : discounted);
    RangeOfK range = RangeOfK.of(settings, plan, data, warnings::add);
    Search.Task task = settings.task(shaping, range.largestCandidate());
    Search usual = plan.search().apply(task);
    Optional<InitialModel.Start> given =
        settings.initial().map(model -> model.start(data, usual.transforms()));
    Search search =
        given
            .<Search>map(
                own ->
                    new GivenStart(own.mixture(), own.warps(), own.chosen(), method, usual, task))
            .orElse(usual);
    ClusterSearch clusters = new ClusterSearch(search, method, shaping, settings, range, progress);
    ClusterSearch.Start start = clusters.find();
    if (search.growable().isEmpty()) {
      Warnings.ofSizeLine(settings).ifPresent(warnings::add);
    }
    Optional<UnionFit.Result> united =
        plan.anyShape()
            .flatMap(
                options ->
                    new UnionFit(options, shaping, settings, range, progress)
                        .against(start.found(), warnings::add));
    warnings.addAll(Warnings.ofRepeats(repeats, data));
    if (united.isPresent()) {
      return summary(united.get(), given, warnings);
    }
    // A chosen k has no cluster that the iterations have emptied.
    for (ClusterSearch.Start next = start; ; ) {
      List<String> own = new ArrayList<>(warnings);
      FinishedFit finished = ended(next, search, shaping, repeats, given, own);
      Fit fit = finished.summarised(plan, data, settings, own);
      Mixture all = finished.outcome().clustering().mixture();
      List<Component> filled =
          IntStream.range(0, all.k())
              .filter(j -> fit.sizes().get(j) > 0)
              .mapToObj(all::get)
              .toList();
      if (filled.size() == all.k() || !range.allows(filled.size())) {
        return fit;
      }
      next = clusters.from(Mixture.of(all.family(), filled), finished.scales());
    }
  }

  private FinishedFit ended(
      ClusterSearch.Start start,
      Search search,
      Data shaping,
      Repeats repeats,
      Optional<InitialModel.Start> given,
      List<String> warnings) {
    Search.Found winner = start.found();
    Data warped = shaping.in(winner.warps());
    Iteration iteration = iterated(winner.start(), warped, search.allowsWarmUp() && !start.grown());
    progress.accept("k = " + winner.start().k() + ", finishing");
    Estimate.Outcome outcome = iteration.estimate().finish(warped.rows());
    Warnings.ofEnding(iteration, settings).ifPresent(warnings::add);
    warnings.addAll(start.warnings());

    progress.accept("summarising");
    Score score = search.finalScore(winner, outcome.clustering().consistent());
    Clustering whole = repeats.restored(outcome.clustering(), winner.warps());
    return new FinishedFit(
        start.scores().stream().map(each -> each.k() == score.k() ? score : each).toList(),
        score,
        winner.warps(),
        shaping.rows().equals(data.rows()) ? warped : data.in(winner.warps()),
        iteration,
        new Estimate.Outcome(
            finished(whole, winner.warps(), given, warnings), outcome.kept(), outcome.choices()));
  }

  private Method method() {
    return settings.initial().filter(InitialModel::isAdaptive).isPresent()
        ? plan.method().resuming()
        : plan.method();
  }

  /** In the order that was asked for, and with any limits on single cells. */
  private Clustering finished(
      Clustering found, Warps warps, Optional<InitialModel.Start> given, List<String> warnings) {
    Clustering ordered =
        found.inOrder(
            settings.order().of(found.merged().mixture(), warps, data.map(), given, warnings::add));
    return plan.method().choosesTails() && !data.sample().directions()
        ? ordered.with(CellLimits.of(ordered.mixture(), data.sample(), warps))
        : ordered;
  }

  private Fit summary(
      UnionFit.Result united, Optional<InitialModel.Start> given, List<String> warnings) {
    Warnings.ofEnding(united.iteration(), settings).ifPresent(warnings::add);
    progress.accept("summarising");
    Warps none = Warps.none(data.rows().dimension());
    String choice =
        "clusters of any shape, from " + Words.count(united.clustering().mixture().k(), "piece");
    return new FinishedFit(
            List.of(united.score()),
            united.score(),
            none,
            data,
            united.iteration(),
            new Estimate.Outcome(
                finished(united.clustering(), none, given, warnings),
                Optional.empty(),
                List.of(choice)))
        .summarised(plan, data, settings, warnings);
  }

  /**
   * Where the numbers alone show clear clusters, categorical columns that only agree with each
   * other make none.
   */
  private Data withStrictPowers(Data given) {
    Sample sample = given.sample();
    if (new States(sample.levels()).columns() < 2 || sample.isAllCategories()) {
      return given;
    }
    return gain(given.with(LevelProfile.NONE), 2) > CLEAR
        ? given.with(sample.levels().withPowers(sample.rows().levelProfile(true).powers()))
        : given;
  }

  /**
   * Whether clusters are asked for, one amount is binned, and the rows show none. A binned column
   * makes none by itself, yet its pile is a better cut than any other, so it belongs in the
   * ellipse.
   */
  public boolean hasOnlyAPileToCut() {
    int k = RangeOfK.of(settings, plan, data, warning -> {}).smallest();
    List<Bins> binned = data.map().binning().columns();
    return k > 1
        && settings.initial().isEmpty()
        && binned.size() == 1
        && binned.get(0).layout().kind() == Bins.Kind.AMOUNT
        && gain(data, k) <= 0;
  }

  /** What so many clusters score above one, for each row of the sample. */
  private double gain(Data rows, int k) {
    Search search = plan.search().apply(settings.task(rows, k));
    return Cancellation.onAllCores(
            () -> search.find(k).score().bic() - search.find(1).score().bic())
        / rows.sample().rows().count();
  }

  /** A tolerance of 0 asks for plain steps. */
  private Iteration iterated(Mixture start, Data warped, boolean warmsUp) {
    Estimate first = method().begin(start, warped.sample());
    IntConsumer announce = step -> progress.accept("k = " + start.k() + ", iteration " + step);
    if (settings.tolerance() == 0 || "off".equals(System.getProperty(ACCELERATION))) {
      return Iteration.run(
          first, warped.rows(), settings.maxIterations(), settings.tolerance(), announce);
    }
    Acceleration acceleration = new Acceleration();
    if (warmsUp && settings.maxIterations() > 0) {
      progress.accept("k = " + start.k() + ", converging on samples");
      first = WarmUp.of(first, warped, acceleration, settings.seed());
    }
    return acceleration.run(
        first, warped.rows(), settings.maxIterations(), settings.tolerance(), announce);
  }
}
