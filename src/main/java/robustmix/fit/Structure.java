package robustmix.fit;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.feature.Sample;
import robustmix.feature.Warps;
import robustmix.grow.Group;
import robustmix.grow.Growth;
import robustmix.math.Seeds;
import robustmix.method.Method;
import robustmix.mixture.Component;
import robustmix.mixture.Family;
import robustmix.mixture.Mixture;
import robustmix.rows.Rows;
import robustmix.select.Objective;
import robustmix.select.Score;
import robustmix.select.Search;
import robustmix.shape.Shape;
import robustmix.start.Merger;
import robustmix.threads.Cancellation;

/**
 * Settles how many clusters there are and where each starts: on the sample, and then on all rows.
 */
final class Structure {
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
  record Start(Search.Found found, List<Score> scores, boolean grown) {}

  private final Search search;
  private final Method method;
  private final Data data;
  private final Settings settings;
  private final Consumer<String> progress;
  private final ChoiceOfK choice;

  Structure(
      Search search,
      Method method,
      Data data,
      Settings settings,
      ChoiceOfK choice,
      Consumer<String> progress) {
    this.choice = choice;
    this.search = search;
    this.method = method;
    this.data = data;
    this.settings = settings;
    this.progress = progress;
  }

  /** Among feasible candidates, or from them on up to the most, if that is above 0. */
  Start find(List<Integer> ks, int most) {
    Start start = proposed(ks, most);
    Search.Found found = start.found;
    Mixture rest = Flatness.without(found.start(), found.warps(), data.sample());
    return rest.k() < found.start().k() && (most > 0 || ks.contains(rest.k()))
        ? from(rest, found.warps())
        : start;
  }

  private Start proposed(List<Integer> ks, int most) {
    Optional<Search.Growable> growable = search.growable();
    boolean given = ks.size() == 1 && most == 0;
    if (given && ks.get(0) > 2 * FEW && growable.isPresent()) {
      Grown grown = grown(choice.search(FEW), growable.get(), ks.get(0));
      int found = grown.groups.size();
      if (Math.min(found, ks.get(0)) >= NEARLY * Math.max(found, ks.get(0))) {
        return from(grown, grown.groups, ks.get(0));
      }
    }
    ks.forEach(k -> choice.add(choice.search(k)));
    if (growable.isEmpty() || (given && (ks.get(0) == 1 || hasNoneToSpare(choice.best())))) {
      choice.climb(most);
      return concluded(choice.best());
    }
    Search.Found winner = choice.best();
    Grown grown = grown(winner, growable.get(), Math.max(most, ks.get(ks.size() - 1)));
    List<Group> clusters =
        settings.sizeLine().clusters(grown.groups, grown.sample, data.rows().count());
    if (given) {
      return traded(winner, grown, growable.get());
    }

    if (clusters.size() < 2 * Math.max(FEW, winner.start().k())) {
      choice.climb(most);
    }
    // Where more clusters stand than maxK allows, every cut is arbitrary, and the finest is best.
    boolean capped =
        most > 0
            && clusters.size() > most
            && choice.bearsOut(scored(Group.mixture(clusters), grown.warps), winner);
    Search.Found best = capped ? choice.likeliest() : choice.best();
    int k =
        most > 0
            ? Math.min(most, clusters.size())
            : ks.stream().filter(each -> each <= clusters.size()).reduce(ks.get(0), Math::max);
    if (settings.sizeLine().least() > 0
        && clusters.size() < grown.groups.size()
        && k < best.start().k()) {
      return from(grown, clusters, k);
    }
    // The values that were tried have been judged, unless they need a group that the sample cannot
    // see.
    if (k <= best.start().k()
        || (choice.hasTried(k) && clusters.stream().noneMatch(unseen(grown)))) {
      return concluded(best);
    }
    Search.Found more = scored(resized(clusters, k, grown.sample), grown.warps);
    return capped || choice.bearsOut(more, winner) ? from(more) : concluded(best);
  }

  /**
   * Clusters that are large, apart and free of doubt would not be traded, so no pass need look for
   * others.
   */
  private boolean hasNoneToSpare(Search.Found found) {
    Sample sample = found.warps().apply(data.sample());
    return found.start().weights().min() >= Objective.RARE
        && found.score().bic() - found.score().icl() < Objective.RARE * sample.rows().count()
        && Objective.doubt(found.start(), sample).max() == 0;
  }

  /** The new groups that are too small or too remote for the objective. */
  private Predicate<Group> unseen(Grown grown) {
    return each ->
        each.added()
            && (each.count() < Objective.RARE * data.rows().count()
                || grown.sample.isRemote(each.core().mean()));
  }

  private Start concluded(Search.Found winner) {
    return new Start(
        new Search.Found(
            Cancellation.onAllCores(() -> search.conclude(winner)), winner.score(), winner.warps()),
        choice.scores(),
        false);
  }

  /** The sample is in the groups' coordinates. */
  private record Grown(List<Group> groups, Warps warps, Sample sample) {}

  /**
   * On the sample first, where rounds cost no pass. Many more clusters may call for other
   * coordinates.
   */
  private Grown grown(Search.Found found, Search.Growable growable, int most) {
    Data warped = data.in(found.warps());
    // A cluster that rests on a few sampled rows must be born again, from all of its own.
    double count = warped.sample().rows().count();
    double least =
        data.isComplete() ? 0 : Math.min(Objective.RARE, 1.0 / found.start().k() / 2) * count;
    List<Group> groups =
        growth(warped.sample().rows(), warped, most)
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
    return new Grown(
        data.isComplete() && warps.equals(found.warps())
            ? groups
            : growth(warped.rows(), warped, most).from(groups),
        warps,
        warped.sample());
  }

  private Growth growth(Rows rows, Data warped, int most) {
    return new Growth(rows, warped.sample(), Seeds.mix(settings.seed(), -4), most, progress);
  }

  private static Mixture resized(List<Group> groups, int k, Sample sample) {
    // Merging would forget the shares of levels, which may be all that tells two clusters apart.
    return groups.size() == k && !sample.levels().isEmpty()
        ? Group.mixture(groups)
        : Merger.resized(groups.stream().map(Group::core).toList(), k, sample.regulariser());
  }

  private Start from(Grown grown, List<Group> clusters, int k) {
    return from(resized(clusters, k, grown.sample), grown.warps);
  }

  private Start from(Mixture start, Warps warps) {
    return from(scored(start, warps));
  }

  private Start from(Search.Found found) {
    choice.add(found);
    return new Start(found, choice.scores(), true);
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
  private Start traded(Search.Found winner, Grown grown, Search.Growable growable) {
    Predicate<Group> unseen = unseen(grown);
    if (grown.groups.stream().noneMatch(Group::added)) {
      return concluded(winner);
    }
    List<Group> main = grown.groups.stream().filter(unseen.negate()).toList();
    List<Group> extra =
        settings.sizeLine().least() > 0
            ? settings.sizeLine().clusters(grown.groups, grown.sample, data.rows().count())
            : grown.groups;
    List<Component> waiting =
        extra.stream().filter(unseen).map(each -> each.among(data.rows())).toList();
    int k = winner.start().k();
    Search.Found best = winner;
    double last = Double.NEGATIVE_INFINITY;
    for (int spare = Math.min(waiting.size(), Math.max(0, k - main.size()));
        !main.isEmpty() && spare <= waiting.size() && spare < k;
        spare++) {
      Mixture start = resized(main, k - spare, grown.sample);
      Search.Found rival = Cancellation.onAllCores(() -> growable.settled(start, grown.warps));
      if (rival.score().merit() <= last) {
        break;
      }
      last = rival.score().merit();
      best = last > best.score().merit() ? rival : best;
    }
    Mixture own = best.start();
    if (own.k() == k) {
      choice.add(best);
      return concluded(best);
    }
    return from(
        own.withShapes(own.shapes().stream().<Shape>map(Shape::dense).toList())
            .and(neediest(waiting, own).limit(k - own.k())),
        best.warps());
  }

  /** Last those that the clusters hold, which may be slices of their tails. */
  static Stream<Component> neediest(List<Component> groups, Mixture clusters) {
    double radius = clusters.family().squaredRadius(Family.DEFAULT_LEVEL);
    return groups.stream()
        .sorted(
            Comparator.comparing(
                group ->
                    clusters.components().stream()
                        .anyMatch(each -> each.squaredDistance(group.mean()) <= radius)));
  }
}
