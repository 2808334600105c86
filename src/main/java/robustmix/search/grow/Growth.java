package robustmix.search.grow;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;
import robustmix.core.threads.Parallel;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;

/**
 * Rounds of a pass and the moves that it serves, until every cluster has withstood a cut.
 *
 * @param most the rounds also end once twice so many clusters have had a round in which to join
 *     again
 */
public record Growth(Rows rows, Sample sample, long seed, int most, Consumer<String> progress) {
  /** A small group this many times as wide as the typical cluster is a patch of noise. */
  private static final double WIDEST = Math.log(3);

  private static final int MAX_ROUNDS = 10;

  /** The largest first. */
  public List<Group> from(List<Group> start) {
    List<Group> groups = start;
    Set<Group> tried = new HashSet<>();
    boolean tooMany = false;
    for (int round = 0; round < MAX_ROUNDS && !tried.containsAll(groups) && !tooMany; round++) {
      progress.accept("k = " + groups.size() + ", looking for more clusters");
      long own = Seeds.mix(seed, round);
      List<Group> before = groups;
      Strata strata = Strata.of(rows, Group.mixture(before), sample, own);
      groups = Cancellation.onAllCores(() -> moved(before, strata, tried));
      tooMany = Math.min(before.size(), groups.size()) > 2 * most;
    }
    return groups;
  }

  /**
   * One round of births alone, beside clusters that stay as they are. The largest first.
   *
   * @param pieces of those clusters
   */
  public List<Group> born(Mixture pieces, Mixture clusters) {
    progress.accept("k = " + clusters.k() + ", looking for more clusters");
    List<Group> before = Group.of(pieces, rows.count());
    Strata strata = Strata.of(rows, Group.mixture(before), sample, seed);
    // With the new rows that lie in them, for the shell of a new group to hold.
    List<Group> old =
        IntStream.range(0, before.size())
            .mapToObj(j -> new Group(strata.clusters().get(j), before.get(j).core(), false))
            .toList();
    return Cancellation.onAllCores(
            () ->
                Births.among(
                    strata.unexplained(), old, sample.regulariser(), widest(Group.of(clusters, 1))))
        .stream()
        .sorted(Comparator.comparingDouble(each -> -each.count()))
        .toList();
  }

  /** One round's moves. The set is left with those of the result that need no further cut. */
  private List<Group> moved(List<Group> before, Strata strata, Set<Group> tried) {
    // While the rounds go on, the largest are cut again: a cut may have missed their valleys.
    double large = 1.5 * rows.count() / before.size();
    List<List<Group>> parts =
        Parallel.map(
            IntStream.range(0, before.size()).boxed().toList(),
            j ->
                parts(
                    before.get(j),
                    strata.clusters().get(j),
                    strata.counts().get(j),
                    !tried.contains(before.get(j)) || before.get(j).count() > large));
    List<Group> whole =
        parts.stream().filter(each -> each.size() == 1).flatMap(List::stream).toList();
    Set<Group> fresh =
        IntStream.range(0, before.size())
            .filter(j -> before.get(j).added() && !tried.contains(before.get(j)))
            .mapToObj(parts::get)
            .flatMap(List::stream)
            .collect(Collectors.toSet());
    List<Group> settled = joined(whole, fresh);
    List<Group> all =
        Stream.concat(
                settled.stream(),
                parts.stream().filter(each -> each.size() > 1).flatMap(List::stream))
            .toList();
    tried.clear();
    tried.addAll(all.isEmpty() ? before : settled);
    return all.isEmpty() ? before : withBirths(all, strata.unexplained());
  }

  /** A cluster as its sample now shows it: gone, whole, or in parts. */
  private List<Group> parts(Group cluster, LocalRows some, double count, boolean cut) {
    if (some.length() < Neighbourhood.FEWEST) {
      return cluster.added() || count == 0
          ? List.of()
          : List.of(new Group(some, cluster.core().withWeight(count), false));
    }
    LocalRows all = some.reweighted(i -> some.weight(i) * count / some.weight()).withUnit(1);
    Regulariser regulariser = sample.regulariser();
    Group whole = Group.of(all, regulariser, cluster.added()).like(cluster);
    List<LocalRows> parts =
        cut ? new Splitter(all, scales(List.of(whole)), regulariser).parts() : List.of();
    return parts.size() < 2
        ? List.of(whole)
        : parts.stream().map(each -> Group.of(each, regulariser, true).like(cluster)).toList();
  }

  /**
   * A cluster that two others had shared is in two parts once those have been split. Each fresh
   * group is tested once, or chance would join all in the end.
   */
  private List<Group> joined(List<Group> all, Set<Group> fresh) {
    List<Group> sampled = all.stream().filter(each -> each.rows().length() > 0).toList();
    if (sampled.stream().noneMatch(fresh::contains)) {
      return all;
    }
    Stream<Group> joined =
        new ValleyLinkage(
                j -> !fresh.contains(sampled.get(j)), false, scales(sampled), sample.regulariser())
            .groups(sampled.stream().map(Group::rows).toList()).stream()
                .map(each -> each.stream().map(sampled::get).toList())
                .map(
                    each ->
                        each.size() == 1
                            ? each.get(0)
                            : Group.of(
                                Group.together(each.stream().map(Group::rows).toList()),
                                sample.regulariser(),
                                each.stream().allMatch(Group::added)));
    return Stream.concat(joined, all.stream().filter(each -> each.rows().length() == 0)).toList();
  }

  /** Without the patches of noise, and with the groups among the unexplained rows. */
  private List<Group> withBirths(List<Group> all, LocalRows unexplained) {
    double[] counts = all.stream().mapToDouble(Group::count).toArray();
    double widest = widest(all);
    double small = Quantiles.of(counts, counts, 0.5) / 4;
    List<Group> clusters =
        all.stream().filter(each -> each.width() <= widest || each.count() > small).toList();
    return Stream.concat(
            clusters.stream(),
            Births.among(unexplained, clusters, sample.regulariser(), widest).stream())
        .sorted(Comparator.comparingDouble(each -> -each.count()))
        .toList();
  }

  private static double widest(List<Group> groups) {
    return Quantiles.of(
            groups.stream().mapToDouble(Group::width).toArray(),
            groups.stream().mapToDouble(Group::count).toArray(),
            0.5)
        + WIDEST;
  }

  private static Point scales(List<Group> groups) {
    return Group.mixture(groups)
        .pooledCovariance()
        .diagonal()
        .map(variance -> 1 / Math.sqrt(variance));
  }
}
