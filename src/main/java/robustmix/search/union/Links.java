package robustmix.search.union;

import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;
import robustmix.core.threads.Parallel;
import robustmix.method.start.Tree;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Unions;
import robustmix.model.shape.Covariance;
import robustmix.search.grow.Patch;
import robustmix.search.grow.Strata;

/**
 * Joins pieces into clusters of any shape. What parts two groups is how far the densest way between
 * them lies below the thinner one, so a thin bridge joins one side only.
 */
public final class Links {
  /**
   * A valley parts two groups if it has under 0.4 of the thinner one's density; or less, where
   * chance makes the pieces' own uneven.
   */
  private static final double VALLEY = -Math.log(0.4);

  /**
   * Few rows show no valley, but their pieces may still be far apart. Neighbours in one band have a
   * d² of about 6 under the sum of their covariances, and at this d² the log-density between them
   * is taken to dip by 1.
   */
  private static final double APART = 12.5;

  /** Beyond this dip the rows need not be asked. */
  private static final double FAR = 3;

  /** Where k forces groups together, a depth that chance could give does not decide which. */
  private static final double SHALLOW = 0.1;

  private final Mixture pieces;
  private final Point heights;

  /** The standard error of a piece's height: that of its count, and of its volume. */
  private final double chance;

  /** The log-density at the thinnest point between each two pieces. */
  private final List<Point> saddles;

  /** Takes one pass. */
  public Links(Mixture pieces, Rows rows, Sample sample, long seed) {
    List<Patch> patches =
        Strata.of(rows, pieces, sample, seed).clusters().stream()
            .map(each -> Patch.of(each, pieces.get(0).mean()))
            .toList();
    this.pieces = pieces;
    this.chance = Math.sqrt((1 + pieces.dimension() / 2.0) * pieces.k() / rows.count());
    this.heights = Point.of(pieces.k(), j -> pieces.get(j).height());
    List<Integer> all = IntStream.range(0, pieces.k()).boxed().toList();
    this.saddles =
        Cancellation.onAllCores(
            () -> Parallel.map(all, i -> Point.of(i, j -> saddle(i, j, patches, sample))));
  }

  private double saddle(int one, int other, List<Patch> patches, Sample sample) {
    Component from = pieces.get(one);
    Component to = pieces.get(other);
    double apart =
        Covariance.of(from.covariance().matrix().plus(to.covariance().matrix()))
            .squaredLength(from.mean().minus(to.mean()));
    double gap = Math.pow(apart / APART, 2);
    double depth =
        gap > FAR
            ? gap
            : Math.max(
                gap, patches.get(one).towards(patches.get(other), sample.regulariser()).depth());
    return Math.min(heights.get(one), heights.get(other)) - depth;
  }

  private double saddle(List<Integer> one, List<Integer> other) {
    return one.stream()
        .flatMapToDouble(
            i -> other.stream().mapToDouble(j -> saddles.get(Math.max(i, j)).get(Math.min(i, j))))
        .max()
        .orElseThrow();
  }

  private double depth(List<Integer> one, List<Integer> other) {
    return Math.min(level(one), level(other)) - saddle(one, other);
  }

  private double size(List<Integer> group) {
    return group.stream().mapToDouble(j -> pieces.get(j).weight()).sum();
  }

  /** The mean log-density at its rows. */
  private double level(List<Integer> group) {
    return group.stream().mapToDouble(j -> pieces.get(j).weight() * heights.get(j)).sum()
        / size(group);
  }

  /** The groups that the density connects, from the densest link down. */
  public Unions connected() {
    return cut(1, (one, other) -> -saddle(one, other), Math.hypot(VALLEY, 2 * chance));
  }

  /** Exactly k groups, or each piece if there are fewer. Small ones need deeper valleys to stay. */
  public Unions into(int k) {
    return cut(
        k,
        (one, other) ->
            Math.sqrt(Math.min(size(one), size(other)))
                * (Math.max(0, depth(one, other)) + SHALLOW),
        Double.POSITIVE_INFINITY);
  }

  private Unions cut(
      int k, ToDoubleBiFunction<List<Integer>, List<Integer>> order, double deepest) {
    Tree.Linkage<List<Integer>> linkage =
        new Tree.Linkage<>() {
          @Override
          public List<Integer> joined(List<Integer> one, List<Integer> other) {
            return Stream.concat(one.stream(), other.stream()).toList();
          }

          @Override
          public double distance(List<Integer> one, List<Integer> other) {
            return order.applyAsDouble(one, other);
          }

          @Override
          public boolean parts(List<Integer> one, List<Integer> other) {
            return depth(one, other) > deepest;
          }
        };
    int[] owners = new int[pieces.k()];
    Tree.cut(IntStream.range(0, pieces.k()).mapToObj(List::of).toList(), linkage, k)
        .forEach(group -> group.forEach(j -> owners[j] = group.get(0)));
    return Unions.of(owners);
  }
}
