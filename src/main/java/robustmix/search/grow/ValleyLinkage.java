package robustmix.search.grow;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.method.start.Tree;
import robustmix.model.shape.Regulariser;

/**
 * Joins pieces of some rows, the nearest first, unless a {@link Valley} parts them.
 *
 * @param settled two groups that each have such a piece are not joined
 * @param wary whether a valley between the two pieces that meet parts their groups too: two that
 *     were joined by mistake would hide every valley around them
 * @param scales make the columns' distances comparable
 */
record ValleyLinkage(IntPredicate settled, boolean wary, Point scales, Regulariser regulariser)
    implements Tree.Linkage<ValleyLinkage.Node> {
  record Node(List<Integer> indices, List<Patch> pieces, Patch whole) {}

  /** The pieces of each group that remains. */
  List<List<Integer>> groups(List<LocalRows> pieces) {
    List<Node> nodes =
        IntStream.range(0, pieces.size())
            .mapToObj(
                j -> {
                  Patch patch = Patch.of(pieces.get(j), pieces.get(0).point(0));
                  return new Node(List.of(j), List.of(patch), patch);
                })
            .toList();
    return Tree.cut(nodes, this, 1).stream().map(Node::indices).toList();
  }

  @Override
  public Node joined(Node one, Node other) {
    return new Node(
        Stream.concat(one.indices.stream(), other.indices.stream()).toList(),
        Stream.concat(one.pieces.stream(), other.pieces.stream()).toList(),
        one.whole.plus(other.whole));
  }

  @Override
  public double distance(Node one, Node other) {
    return distance(one.whole, other.whole);
  }

  private double distance(Patch one, Patch other) {
    double sum = 0;
    for (int f = 0; f < scales.size(); f++) {
      double gap = (one.mean().get(f) - other.mean().get(f)) * scales.get(f);
      sum += gap * gap;
    }
    return sum;
  }

  @Override
  public boolean parts(Node one, Node other) {
    return Stream.of(one, other).allMatch(node -> node.indices.stream().anyMatch(settled::test))
        || hasValley(List.of(one.whole, other.whole))
        || (wary && one.pieces.size() + other.pieces.size() > 2 && hasValley(meeting(one, other)));
  }

  private List<Patch> meeting(Node one, Node other) {
    return one.pieces.stream()
        .flatMap(own -> other.pieces.stream().map(its -> List.of(own, its)))
        .min(Comparator.comparingDouble(pair -> distance(pair.get(0), pair.get(1))))
        .orElseThrow();
  }

  private boolean hasValley(List<Patch> pair) {
    return pair.get(0).towards(pair.get(1), regulariser).isBelow(1);
  }
}
