package robustmix.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.em.EmOptions;
import robustmix.em.NoisyMixture;
import robustmix.feature.Sample;
import robustmix.grow.Group;
import robustmix.grow.Growth;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Seeds;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.method.adaptive.AdaptiveMethod;
import robustmix.mixture.Clustering;
import robustmix.mixture.Mixture;
import robustmix.mixture.Unions;
import robustmix.select.Objective;
import robustmix.select.Score;
import robustmix.select.Search;
import robustmix.threads.Cancellation;
import robustmix.union.Links;
import robustmix.union.ShapeChoice;
import robustmix.union.Tiling;

/**
 * A fit whose clusters are unions of pieces. The sample decides whether it replaces the elliptical
 * one; all rows then move the pieces, add to them, and link them.
 *
 * @param ks the values that k may take
 * @param most if above 0, k may be any value up to this
 */
record UnionFit(
    EmOptions options,
    Data data,
    Settings settings,
    List<Integer> ks,
    int most,
    Consumer<String> progress) {
  /**
   * Pieces can trade rows for ever, so they have settled when a step gains less than this for each
   * row.
   */
  private static final double GAIN = 1e-3;

  /** EM steps that bring the elliptical start to its best on the sample. */
  private static final int STEPS = 3;

  record Result(Clustering clustering, Iteration iteration, Score score) {}

  /** Empty if the ellipses stay. */
  Optional<Result> against(Search.Found elliptical) {
    Sample bulk = options.noise() ? data.sample().withoutRemoteRows() : data.sample();
    Sample sample = bulk.with(bulk.rows().complete());
    if (!ShapeChoice.suits(sample)) {
      return Optional.empty();
    }
    progress.accept("looking for other shapes");
    return Cancellation.onAllCores(() -> preferred(sample, elliptical)).map(this::onAllRows);
  }

  private Optional<NoisyMixture> preferred(Sample sample, Search.Found elliptical) {
    NoisyMixture tiling = Tiling.of(sample, options.gaussian(), Seeds.mix(settings.seed(), -5));
    Mixture pieces = tiling.clusters();
    Links links = new Links(pieces, sample.rows());
    Sample warped = elliptical.warps().apply(sample);
    ShapeChoice choice =
        new ShapeChoice(
            sample,
            pieces,
            links,
            NoisyMixture.beside(elliptical.start(), options, warped)
                .advanced(warped, STEPS)
                .clusters(),
            elliptical.warps());
    int k = k(pieces, links);
    boolean preferred =
        k <= pieces.k()
            && (isGiven()
                ? choice.prefersAsMany(links.into(k))
                : choice.prefers(links.connected(), k));
    return Optional.of(tiling).filter(any -> preferred);
  }

  private boolean isGiven() {
    return ks.size() == 1 && most == 0;
  }

  private int k(Mixture pieces, Links links) {
    int found = large(pieces, links.connected()).size();
    return most > 0
        ? Math.min(most, found)
        : ks.stream().filter(each -> each <= found).reduce(ks.get(0), Math::max);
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
    Links links = new Links(pieces, data.rows());
    int k = k(pieces, links);
    Unions connected = links.connected();
    List<Integer> large = large(pieces, connected);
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
    return Mixture.of(
        pieces.family(),
        Stream.concat(
                pieces.components().stream(),
                born.stream()
                    .map(each -> each.core().withWeight(each.count() / data.rows().count())))
            .limit(Limits.MAX_CLUSTERS)
            .toList());
  }

  private Iteration iterated(Mixture start) {
    Estimate estimate = new AdaptiveMethod(options.gaussian()).begin(start, data.sample());
    List<Double> objectives = new ArrayList<>();
    boolean settled = false;
    while (!settled && objectives.size() < settings.maxIterations()) {
      progress.accept(start.k() + " pieces, iteration " + (objectives.size() + 1));
      Estimate.Step step = estimate.step(data.rows());
      settled =
          settings.tolerance() > 0
              && !objectives.isEmpty()
              && step.objective() - objectives.get(objectives.size() - 1)
                  < GAIN * data.rows().weight();
      objectives.add(step.objective());
      estimate = step.next();
    }
    return new Iteration(estimate, List.copyOf(objectives), settled);
  }
}
