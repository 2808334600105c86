package robustmix.fit;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Seeds;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;
import robustmix.method.Method;
import robustmix.method.start.LikelihoodLinkage;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Shape;
import robustmix.search.Objective;
import robustmix.search.Score;
import robustmix.search.Search;
import robustmix.search.grow.Group;
import robustmix.search.grow.Growth;
import robustmix.search.grow.LevelSplits;

/**
 * Settles how many clusters there are and where each starts: on the sample, and then on all rows.
 */
final class ClusterSearch {
  /** With maxK, the values up to this are searched on the sample. */
  static final int FEW = 8;

  /**
   * A given k above twice that is first sought by moves alone, which cost far less than the starts.
   * They serve if what they find is so near to it: merging many more would pile most rows into one.
   */
  private static final double NEARLY = 0.9;

  /**
   * Where the iterations start.
   *
   * @param grown whether it has clusters that the sample cannot hold in place
   */
  record Start(Search.Found found, List<Score> scores, List<String> warnings, boolean grown) {}

  private final Search search;
  private final Method method;
  private final Data data;
  private final Settings settings;
  private final Consumer<String> progress;
  private final RangeOfK range;
  private final ChoiceOfK choice;

  ClusterSearch(
      Search search,
      Method method,
      Data data,
      Settings settings,
      RangeOfK range,
      Consumer<String> progress) {
    this.range = range;
    this.choice = new ChoiceOfK(search, data, settings, range, progress);
    this.search = search;
    this.method = method;
    this.data = data;
    this.settings = settings;
    this.progress = progress;
  }

  Start find() {
    Start start = range.isGiven() ? given(range.smallest()) : chosen();
    Search.Found found = start.found;
    Mixture rest = Flatness.without(found.start(), found.warps(), data.sample());
    return rest.k() < found.start().k() && range.allows(rest.k())
        ? from(rest, found.warps())
        : start;
  }

  private Start given(int k) {
    Optional<Search.Growable> growable = search.growable();
    if (k > 2 * FEW && growable.isPresent()) {
      Grown grown = grown(choice.search(FEW), growable.get());
      int found = grown.groups.size();
      if (Math.min(found, k) >= NEARLY * Math.max(found, k)) {
        return from(grown, grown.groups, k);
      }
    }
    Search.Found winner = choice.search(k);
    return growable.isEmpty() || k == 1 || hasNoneToSpare(winner)
        ? concluded(winner)
        : withRareGroups(winner, grown(winner, growable.get()), growable.get());
  }

  private Start chosen() {
    range.candidates().forEach(choice::tryNext);
    Optional<Search.Growable> growable = search.growable();
    if (growable.isEmpty()) {
      choice.climb();
      return concluded(choice.best());
    }
    Search.Found first = choice.best();
    Grown grown = grownOnSample(first, growable.get());
    grown = needsMoreCuts(first, grown) ? grown : onAllRows(grown, first);
    if (needsMoreCuts(first, grown)) {
      grown = grown(choice.search(FEW), growable.get());
    }
    List<Group> clusters = aboveTheLine(grown);
    // Where the moves have found a crowd, the starts would only find it again, and slowly.
    if (clusters.size() < 2 * Math.max(FEW, first.start().k())) {
      choice.climb();
    }
    Search.Found best = choice.best();
    int k = range.filledBy(clusters.size());
    boolean belowTheLine =
        k < best.start().k()
            && settings.sizeLine().least() > 0
            && clusters.size() < grown.groups.size();
    // A k that the objective has refused stays so, unless it needs a group that the sample cannot
    // see.
    boolean beyond =
        k > best.start().k()
            && (!choice.hasRefused(k) || clusters.stream().anyMatch(unseen(grown)))
            && choice.bearsOut(scored(Group.mixture(clusters), grown.warps), first);
    return belowTheLine || beyond ? from(grown, clusters, k) : concluded(best);
  }

  /** A crowd of touching clusters shows all its valleys only once it has been cut into parts. */
  private boolean needsMoreCuts(Search.Found first, Grown grown) {
    return grown.groups.size() > 2 * FEW
        && first.start().k() < FEW
        && range.most() > FEW
        && !choice.areApart(scored(Group.mixture(grown.groups), grown.warps));
  }

  private List<Group> aboveTheLine(Grown grown) {
    return settings.sizeLine().clusters(grown.groups, grown.sample(), data.rows().count());
  }

  /**
   * Clusters that are large, apart and free of doubt would not be traded, so no pass need look for
   * others.
   */
  private boolean hasNoneToSpare(Search.Found found) {
    Sample sample = found.warps().apply(data.sample());
    return found.start().weights().min() >= Objective.RARE
        && choice.areApart(found)
        && Objective.doubt(found.start(), sample).max() == 0;
  }

  /** The new groups that are too small or too remote for the objective. */
  private Predicate<Group> unseen(Grown grown) {
    return each ->
        each.added()
            && (each.count() < Objective.RARE * data.rows().count()
                || grown.sample().isRemote(each.core().mean()));
  }

  private Start concluded(Search.Found winner) {
    choice.add(winner);
    Mixture start = Cancellation.onAllCores(() -> search.conclude(winner));
    return new Start(
        new Search.Found(start, winner.score(), winner.warps()),
        choice.scores(),
        choice.warnings(winner),
        false);
  }

  /** The data is in the groups' coordinates. */
  private record Grown(List<Group> groups, Warps warps, Data data) {
    Sample sample() {
      return data.sample();
    }
  }

  private Grown grown(Search.Found found, Search.Growable growable) {
    return onAllRows(grownOnSample(found, growable), found);
  }

  /** There, rounds cost no pass. Many more clusters may call for other coordinates. */
  private Grown grownOnSample(Search.Found found, Search.Growable growable) {
    Data warped = data.in(found.warps());
    // A cluster that rests on a few sampled rows must be born again, from all of its own.
    double count = warped.sample().rows().count();
    double least =
        data.isComplete() ? 0 : Math.min(Objective.RARE, 1.0 / found.start().k() / 2) * count;
    List<Group> groups =
        growth(warped.sample().rows(), warped)
            .from(
                Group.of(found.start(), count).stream()
                    .filter(each -> each.count() >= least)
                    .toList());
    Warps warps = found.warps();
    if (groups.size() > found.start().k()) {
      List<Group> before = groups;
      Search.Found moved =
          growable.rescaled(new Search.Found(Group.mixture(groups), found.score(), warps));
      groups =
          IntStream.range(0, before.size())
              .mapToObj(
                  j ->
                      new Group(
                          before.get(j).rows(),
                          moved.start().get(j).withWeight(before.get(j).count()),
                          before.get(j).added()))
              .toList();
      warped = data.in(moved.warps());
      warps = moved.warps();
    }
    return new Grown(groups, warps, warped);
  }

  private Grown onAllRows(Grown sampled, Search.Found found) {
    Data warped = sampled.data;
    List<Group> groups =
        data.isComplete() && sampled.warps.equals(found.warps())
            ? sampled.groups
            : growth(warped.rows(), warped).from(sampled.groups);
    List<Group> byLevels =
        LevelSplits.of(warped.sample(), Group.mixture(groups), Objective.RARE, data.rows().count());
    return new Grown(
        Stream.concat(groups.stream(), byLevels.stream())
            .sorted(Comparator.comparingDouble(each -> -each.count()))
            .toList(),
        sampled.warps,
        warped);
  }

  private Growth growth(Rows rows, Data warped) {
    return new Growth(
        rows, warped.sample(), Seeds.mix(settings.seed(), -4), range.largest(), progress);
  }

  private static Mixture resized(List<Group> groups, int k, Sample sample) {
    return LikelihoodLinkage.resized(groups.stream().map(Group::core).toList(), k, sample);
  }

  private Start from(Grown grown, List<Group> clusters, int k) {
    return from(resized(clusters, k, grown.sample()), grown.warps);
  }

  /** Clusters that no search on the sample has found. */
  Start from(Mixture start, Warps warps) {
    Search.Found found = scored(start, warps);
    choice.add(found);
    return new Start(found, choice.scores(), choice.warnings(found), true);
  }

  private Search.Found scored(Mixture start, Warps warps) {
    Sample warped = warps.apply(data.sample());
    return new Search.Found(
        start,
        Objective.of(start, method, warped)
            .extended(1, warps.logSlope(data.sample(), warped) / warped.rows().unit()),
        warps);
  }

  /**
   * With k given, the groups that the sample cannot judge get the clusters that the others can
   * spare, or do better without.
   */
  private Start withRareGroups(Search.Found winner, Grown grown, Search.Growable growable) {
    Predicate<Group> unseen = unseen(grown);
    if (grown.groups.stream().noneMatch(Group::added)) {
      return concluded(winner);
    }
    List<Group> main = grown.groups.stream().filter(unseen.negate()).toList();
    List<Group> extra = settings.sizeLine().least() > 0 ? aboveTheLine(grown) : grown.groups;
    List<Component> waiting =
        extra.stream().filter(unseen).map(each -> each.among(data.rows())).toList();
    int k = winner.start().k();
    Search.Found best = winner;
    double last = Double.NEGATIVE_INFINITY;
    for (int spare = Math.min(waiting.size(), Math.max(0, k - main.size()));
        !main.isEmpty() && spare <= waiting.size() && spare < k;
        spare++) {
      Mixture start = resized(main, k - spare, grown.sample());
      Search.Found rival = Cancellation.onAllCores(() -> growable.settled(start, grown.warps));
      if (rival.score().merit() <= last) {
        break;
      }
      last = rival.score().merit();
      best = last > best.score().merit() ? rival : best;
    }
    Mixture own = best.start();
    if (own.k() == k) {
      return concluded(best);
    }
    return from(
        own.withShapes(own.shapes().stream().<Shape>map(Shape::dense).toList())
            .and(outsideFirst(waiting, own).limit(k - own.k())),
        best.warps());
  }

  /** Last those that the clusters hold, which may be slices of their tails. */
  static Stream<Component> outsideFirst(List<Component> groups, Mixture clusters) {
    double radius = clusters.family().squaredRadius(Family.DEFAULT_LEVEL);
    return groups.stream()
        .sorted(
            Comparator.comparing(
                group ->
                    clusters.components().stream()
                        .anyMatch(each -> each.squaredDistance(group.mean()) <= radius)));
  }
}
