package robustmix.method.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.Stream;
import robustmix.core.math.Quantiles;
import robustmix.core.threads.Cancellation;

/**
 * The one agglomeration: it joins the two least separated groups, again and again.
 *
 * @param <G> a group of rows
 */
public final class Tree<G> {
  /** A group is offered to so many of its nearest, and to those of its parts. */
  private static final int PARTNERS = 6;

  /** What it means to join two groups. */
  public interface Linkage<G> {
    G joined(G one, G other);

    /** Picks each group's partners, so it is asked of all pairs. */
    double distance(G one, G other);

    /** The least is joined first. */
    default double separation(G one, G other) {
      return distance(one, other);
    }

    /** Whether they must stay apart; it is asked only when their turn has come. */
    default boolean parts(G one, G other) {
      return false;
    }
  }

  private record Offer(int one, int other, double separation) {}

  private final Linkage<G> linkage;
  private final List<G> groups;
  private final List<Set<Integer>> partners = new ArrayList<>();
  private final Set<Integer> open = new LinkedHashSet<>();
  private final PriorityQueue<Offer> offers =
      new PriorityQueue<>(
          Comparator.comparingDouble(Offer::separation)
              .thenComparingInt(Offer::one)
              .thenComparingInt(Offer::other));

  private Tree(List<G> pieces, Linkage<G> linkage) {
    this.linkage = linkage;
    this.groups = new ArrayList<>();
    pieces.forEach(this::add);
  }

  /** The groups that are left when there are k, or when all neighbours are parted. */
  public static <G> List<G> cut(List<G> pieces, Linkage<G> linkage, int k) {
    if (pieces.size() <= k) {
      return pieces;
    }
    Tree<G> tree = new Tree<>(pieces, linkage);
    tree.open.forEach(tree::offerToNearest);
    while (tree.open.size() > k && !tree.offers.isEmpty()) {
      tree.consider(tree.offers.remove());
    }
    return tree.open.stream().map(tree.groups::get).toList();
  }

  private int add(G group) {
    open.add(groups.size());
    partners.add(new LinkedHashSet<>());
    groups.add(group);
    return groups.size() - 1;
  }

  private void consider(Offer offer) {
    Cancellation.check();
    G one = groups.get(offer.one);
    G other = groups.get(offer.other);
    if (open.contains(offer.one) && open.contains(offer.other) && !linkage.parts(one, other)) {
      open.remove(offer.one);
      open.remove(offer.other);
      int both = add(linkage.joined(one, other));
      Stream.concat(partners.get(offer.one).stream(), partners.get(offer.other).stream())
          .forEach(partner -> offer(both, partner));
      offerToNearest(both);
    }
  }

  private void offerToNearest(int group) {
    List<Integer> others = open.stream().filter(other -> other != group).toList();
    double[] distances =
        others.stream()
            .mapToDouble(other -> linkage.distance(groups.get(group), groups.get(other)))
            .toArray();
    Arrays.stream(Quantiles.order(distances))
        .limit(PARTNERS)
        .forEach(other -> offer(group, others.get(other)));
  }

  private void offer(int group, int other) {
    if (open.contains(other) && partners.get(group).add(other)) {
      partners.get(other).add(group);
      offers.add(new Offer(group, other, linkage.separation(groups.get(group), groups.get(other))));
    }
  }
}
