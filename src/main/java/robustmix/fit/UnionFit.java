package robustmix.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.threads.Cancellation;
import robustmix.method.Iteration;
import robustmix.method.adaptive.AdaptiveMethod;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Unions;
import robustmix.search.EmSearch;
import robustmix.search.Objective;
import robustmix.search.Score;
import robustmix.search.Search;
import robustmix.search.grow.Group;
import robustmix.search.grow.Growth;
import robustmix.search.union.Links;
import robustmix.search.union.ShapeChoice;
import robustmix.search.union.Tiling;

/**
 * A fit whose clusters are unions of pieces. The sample decides whether it replaces the elliptical
 * one; all rows then move the pieces, add to them, and link them.
 */
record UnionFit(
    EmOptions options, Data data, Settings settings, RangeOfK range, Consumer<String> progress) {

  record Result(Clustering clustering, Iteration iteration, Score score) {}

  /** Empty if the ellipses stay. An initial model of unions goes on from its own pieces. */
  Optional<Result> against(Search.Found elliptical, Consumer<String> warn) {
    Sample bulk = options.noise() ? data.sample().withoutRemoteRows() : data.sample();
    Optional<Result> result =
        settings
            .initial()
            .flatMap(model -> model.pieces(data))
            .map(pieces -> NoisyMixture.beside(pieces, options.gaussian(), bulk))
            .or(() -> searched(bulk, elliptical, warn))
            .map(this::onAllRows);
    if (result.isPresent() && options.student().orElse(false)) {
      warn.accept(
          "Student clusters were asked for, but these have other shapes, and their pieces are"
              + " Gaussian. To keep the family, set clusterShape to \"elliptical\".");
    }
    return result;
  }

  private Optional<NoisyMixture> searched(
      Sample sample, Search.Found elliptical, Consumer<String> warn) {
    Optional<String> obstacle = ShapeChoice.obstacle(sample, options);
    if (obstacle.isPresent()) {
      warn.accept("clusterShape is \"any\", but only ellipses were tried: " + obstacle.get() + ".");
      return Optional.empty();
    }
    progress.accept("looking for other shapes");
    return Cancellation.onAllCores(() -> preferred(sample, elliptical));
  }

  private Optional<NoisyMixture> preferred(Sample sample, Search.Found elliptical) {
    NoisyMixture tiling = Tiling.of(sample, options.gaussian(), Seeds.mix(settings.seed(), -5));
    Mixture pieces = tiling.clusters();
    Links links = new Links(pieces, sample.rows(), sample, settings.seed());
    boolean preferred;
    if (range.isGiven()) {
      Sample warped = elliptical.warps().apply(sample);
      Mixture ellipses =
          NoisyMixture.beside(elliptical.start(), options, warped)
              .advanced(warped, EmSearch.STEPS)
              .clusters();
      preferred =
          new ShapeChoice(sample, pieces, links.into(range.smallest()))
              .beat(ellipses, elliptical.warps());
    } else {
      preferred = new ShapeChoice(sample, pieces, links.connected()).areShapes();
    }
    return Optional.of(tiling).filter(any -> preferred && range.smallest() <= pieces.k());
  }

  /** The unions above the size line, largest first. */
  private List<Integer> large(Mixture pieces, Unions unions) {
    Mixture merged = unions.merged(pieces);
    List<Group> groups =
        Group.of(merged.largestFirst(), data.rows().count()).stream()
            .map(
                each ->
                    new Group(
                        each.rows(),
                        each.core(),
                        each.count() < Objective.RARE * data.rows().count()))
            .toList();
    return Arrays.stream(Quantiles.order(merged.weights().times(-1).toArray()))
        .limit(settings.sizeLine().clusters(groups, data.sample(), data.rows().count()).size())
        .boxed()
        .toList();
  }

  private Result onAllRows(NoisyMixture tiling) {
    Iteration iteration = iterated(withBirths(tiling.clusters()));
    Mixture fitted = iteration.estimate().finish(data.rows()).clustering().mixture();
    Mixture pieces =
        Mixture.of(
            fitted.family(), fitted.components().stream().filter(each -> !each.isEmpty()).toList());
    progress.accept("linking the pieces");
    Links links = new Links(pieces, data.rows(), data.sample(), settings.seed());
    Unions connected = links.connected();
    List<Integer> large = large(pieces, connected);
    int k = range.filledBy(large.size());
    // The groups below the size line are left among the outliers, unless k needs other cuts than
    // those.
    Clustering clustering =
        large.size() == k
            ? only(large.stream().flatMapToInt(connected::piecesOf), pieces, connected)
            : Clustering.of(pieces).with(links.into(k));
    Score score = Objective.of(tiling, data.sample().withoutRemoteRows());
    return new Result(
        withoutNoise(clustering),
        iteration,
        new Score(
            clustering.unions().k(),
            score.logLikelihood(),
            score.merit(),
            score.bic(),
            score.icl()));
  }

  /**
   * EM lets pieces at a cluster's edge spread over the strays around it. They are far wider and
   * thinner than its others, as a patch of noise is among clusters.
   */
  private Clustering withoutNoise(Clustering clustering) {
    Unions unions = clustering.unions();
    return !options.noise()
        ? clustering
        : only(
            IntStream.range(0, unions.k())
                .flatMap(
                    cluster -> {
                      int[] own = unions.piecesOf(cluster).toArray();
                      Point doubt =
                          Objective.doubt(
                              unions.part(clustering.mixture(), cluster), data.sample());
                      return IntStream.range(0, own.length)
                          .filter(j -> doubt.get(j) == 0)
                          .map(j -> own[j]);
                    }),
            clustering.mixture(),
            unions);
  }

  private static Clustering only(IntStream wanted, Mixture pieces, Unions unions) {
    int[] kept = wanted.toArray();
    return Clustering.of(
            Mixture.of(pieces.family(), Arrays.stream(kept).mapToObj(pieces::get).toList()))
        .with(Unions.of(Arrays.stream(kept).map(unions.owners()::get).toArray()));
  }

  /** Groups that the sample was too small to show become pieces too. */
  private Mixture withBirths(Mixture pieces) {
    if (data.isComplete() || !options.noise()) {
      return pieces;
    }
    List<Group> born =
        new Growth(
                data.rows(),
                data.sample(),
                Seeds.mix(settings.seed(), -6),
                Limits.MAX_CLUSTERS,
                progress)
            .born(pieces, Unions.of(new int[pieces.k()]).merged(pieces));
    return pieces.and(
        born.stream().map(each -> each.among(data.rows())).limit(Limits.MAX_CLUSTERS - pieces.k()));
  }

  /** Pieces can trade rows for ever, so they have settled when a step gains little. */
  private Iteration iterated(Mixture start) {
    return Iteration.until(
        (before, after, objectives) -> {
          int last = objectives.size() - 1;
          return settings.tolerance() > 0
              && last > 0
              && objectives.get(last) - objectives.get(last - 1)
                  < EmSearch.GAIN * data.rows().weight();
        },
        new AdaptiveMethod(options.gaussian()).begin(start, data.sample()),
        data.rows(),
        settings.maxIterations(),
        step -> progress.accept(start.k() + " pieces, iteration " + step));
  }
}
