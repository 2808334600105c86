package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import robustmix.category.LevelProfile;
import robustmix.error.BadInputException;
import robustmix.error.Words;
import robustmix.feature.Sample;
import robustmix.feature.Warps;
import robustmix.method.Acceleration;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.method.Method;
import robustmix.mixture.CellLimits;
import robustmix.mixture.Clustering;
import robustmix.mixture.Mixture;
import robustmix.select.GivenStart;
import robustmix.select.Score;
import robustmix.select.Search;
import robustmix.start.Neighbourhood;
import robustmix.threads.Cancellation;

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

  public Fit fit() {
    settings
        .order()
        .check(
            data.categories().areAll() ? List.of() : data.map().names(),
            settings.initial().isPresent());
    Method method = method();
    List<String> warnings = new ArrayList<>(Warnings.ofColumns(data, method));
    Repeats repeats = method.discountsRepeats() ? Repeats.in(data.sample()) : Repeats.NONE;
    Data shaping = tempered(repeats.discounted(data));
    List<Integer> ks = feasible(warnings);
    Search.Task task = settings.task(shaping, ks.get(ks.size() - 1));
    Search usual = plan.search().apply(task);
    Optional<InitialModel.Start> given =
        settings.initial().map(model -> model.start(data, usual.transforms()));
    Search search =
        given
            .<Search>map(own -> new GivenStart(own.mixture(), own.warps(), method, usual, task))
            .orElse(usual);
    int most = most(ks);
    // Unions are judged against the ellipses that fit best, however many those are.
    ChoiceOfK choice =
        new ChoiceOfK(
            search, shaping, settings, settings.maxK() > 0 && plan.anyShape().isEmpty(), progress);
    Structure.Start found =
        new Structure(search, method, shaping, settings, choice, progress).find(ks, most);
    if (search.growable().isEmpty()) {
      Warnings.ofSizeLine(settings).ifPresent(warnings::add);
    }
    choice.warning(found.found()).ifPresent(warnings::add);
    List<Score> scores = new ArrayList<>(found.scores());
    Search.Found winner = found.found();
    int best = scores.indexOf(winner.score());
    Mixture start = winner.start();

    Optional<UnionFit.Result> united =
        plan.anyShape()
            .flatMap(
                options ->
                    new UnionFit(options, shaping, settings, ks, most, progress)
                        .against(winner, warnings::add));
    warnings.addAll(Warnings.ofRepeats(repeats, data));
    if (united.isPresent()) {
      return summary(united.get(), given, warnings);
    }
    Data warped = shaping.in(winner.warps());
    Iteration iteration = iterated(start, warped, search.allowsWarmUp() && !found.grown());
    progress.accept("k = " + start.k() + ", finishing");
    Estimate.Outcome outcome = iteration.estimate().finish(warped.rows());
    Warnings.ofEnding(iteration, settings).ifPresent(warnings::add);
    if (ks.size() > 1 && start.k() == Math.max(most, ks.get(ks.size() - 1))) {
      warnings.add(
          Warnings.format(
              "The best k, %d, is the largest that was tried. Try larger ones.", start.k()));
    }

    progress.accept("summarising");
    scores.set(best, search.finalScore(winner, outcome.clustering().consistent()));
    Clustering whole = repeats.restored(outcome.clustering(), winner.warps());
    return new Ending(
            scores,
            scores.get(best),
            winner.warps(),
            repeats.isEmpty() ? warped : data.in(winner.warps()),
            iteration,
            new Estimate.Outcome(
                finished(whole, winner.warps(), given, warnings),
                outcome.kept(),
                outcome.choices()))
        .summarised(plan, data, settings, warnings);
  }

  private Method method() {
    return settings.initial().filter(InitialModel::isAdaptive).isPresent()
        ? plan.method().resuming()
        : plan.method();
  }

  /** The maxK that the data can bear; 0 if k may not go beyond the candidates. */
  private int most(List<Integer> ks) {
    int byRows = data.sample().rows().length() / Neighbourhood.FEWEST + ks.get(ks.size() - 1);
    int byFeatures = new Limits.Size(1, plan.dense()).mostClusters(data.rows().dimension());
    return ks.size() < settings.candidates().size()
        ? 0
        : Math.min(settings.maxK(), Math.min(byRows, byFeatures));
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
    return new Ending(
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
   * Where the numbers alone show clusters, categorical columns that only agree with each other make
   * none.
   */
  private Data tempered(Data given) {
    Sample sample = given.sample();
    if (sample.levels().columns() < 2 || sample.isAllCategories()) {
      return given;
    }
    Search numbers = plan.search().apply(settings.task(given.with(LevelProfile.NONE), 2));
    boolean clustered =
        Cancellation.onAllCores(
            () -> numbers.find(2).score().bic() > numbers.find(1).score().bic());
    return clustered
        ? given.with(sample.levels().withSays(sample.rows().levelProfile(true).says()))
        : given;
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

  /**
   * The values of k that the data can bear. If the smallest is not among them, that is an error.
   */
  private List<Integer> feasible(List<String> warnings) {
    List<Integer> feasible = new ArrayList<>();
    for (int k : settings.candidates()) {
      try {
        checkDistinctRows(k);
        plan.method().check(data.rows(), k);
        feasible.add(k);
      } catch (BadInputException tooMany) {
        if (feasible.isEmpty()) {
          throw tooMany;
        }
        warnings.add(
            Warnings.format("k = %d and above were not tried. %s", k, tooMany.getMessage()));
        break;
      }
    }
    return feasible;
  }

  private void checkDistinctRows(int k) {
    int distinct = data.sample().rows().length();
    if (distinct < k) {
      throw new BadInputException(
          data.isComplete()
              ? "There are fewer distinct rows (%d) than clusters (k = %d). Lower k."
              : "The sample has fewer distinct rows (%d) than clusters (k = %d). Lower k, or raise"
                  + " sampleSize.",
          distinct,
          k);
    }
  }
}
