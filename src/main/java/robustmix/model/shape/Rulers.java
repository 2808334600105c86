package robustmix.model.shape;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;

/**
 * The distances from several clusters. Those of one {@link LowRank} shape are measured together:
 * with y the offset from the first one's mean and δ another's, d² = yᵀΣ⁻¹y − 2 yᵀΣ⁻¹δ + δᵀΣ⁻¹δ, so
 * each further cluster costs one direction.
 */
public final class Rulers {
  /** A cluster further than this d² from the first would lose its digits in that sum. */
  private static final double FURTHEST = 1e7;

  private final List<Point> means;
  private final List<? extends Shape> shapes;
  private final List<Group> groups = new ArrayList<>();

  /** A cluster of a group: its size relative to the first, Σ⁻¹δ, and δᵀΣ⁻¹δ. */
  private record Member(int cluster, double size, Point pull, double gap) {}

  /** The directions are G, and then each member's pull. */
  private record Group(
      Point centre, int rank, Point precisions, Basis directions, List<Member> members) {}

  public Rulers(List<Point> means, List<? extends Shape> shapes) {
    this.means = means;
    this.shapes = shapes;
    BitSet grouped = new BitSet();
    for (int j = 0; j < shapes.size(); j++) {
      if (shapes.get(j) instanceof LowRank first && !grouped.get(j)) {
        List<Member> members = members(j, first, grouped);
        groups.add(
            new Group(
                means.get(j),
                first.rank(),
                first.own().map(variance -> 1 / variance),
                first
                    .whitener()
                    .and(Basis.of(first.dimension(), members.size(), m -> members.get(m).pull)),
                members));
      }
    }
  }

  /** Neighbours in the list only, which spares clusters of their own shapes k² comparisons. */
  private List<Member> members(int from, LowRank first, BitSet grouped) {
    List<Member> members = new ArrayList<>();
    for (int j = from; j < shapes.size() && shapes.get(j) instanceof LowRank other; j++) {
      OptionalDouble size = other.ratioTo(first);
      if (size.isEmpty()) {
        break;
      }
      Point offset = means.get(j).minus(means.get(from));
      Point pull = first.solve(offset);
      if (!grouped.get(j) && pull.dot(offset) <= FURTHEST) {
        grouped.set(j);
        members.add(new Member(j, size.getAsDouble(), pull, pull.dot(offset)));
      }
    }
    return members;
  }

  /** One row's d² from each cluster. Threads may share this. */
  public double[] at(double[] values) {
    Point row = Point.of(values);
    double[] distances = new double[shapes.size()];
    for (int j = 0; j < distances.length; j++) {
      distances[j] =
          shapes.get(j) instanceof LowRank
              ? 0
              : shapes.get(j).squaredLength(row.minus(means.get(j)));
    }
    for (Group group : groups) {
      Point offset = row.minus(group.centre);
      Point along = group.directions.dots(offset);
      double base = offset.times(offset).dot(group.precisions);
      for (int c = 0; c < group.rank; c++) {
        base -= along.get(c) * along.get(c);
      }
      int direction = group.rank;
      for (Member member : group.members) {
        distances[member.cluster] =
            Math.max(0, base - 2 * along.get(direction++) + member.gap) / member.size;
      }
    }
    return distances;
  }

  /** A ruler for each cluster, for one thread. */
  public List<Shape.Ruler> forBlocks() {
    Shape.Ruler[] rulers = new Shape.Ruler[shapes.size()];
    for (Group group : groups) {
      Projection projection = new Projection(group);
      for (int m = 0; m < group.members.size(); m++) {
        int member = m;
        rulers[group.members.get(m).cluster] =
            (block, out) -> projection.measure(block, member, out);
      }
    }
    Arrays.setAll(
        rulers,
        j -> shapes.get(j) instanceof LowRank ? rulers[j] : shapes.get(j).ruler(means.get(j)));
    return List.of(rulers);
  }

  /** A group's coordinates of the last block that it met. */
  private static final class Projection {
    private static final Kernels KERNELS = Kernels.ACTIVE;
    private static final double[] ZEROS = Block.lanes();

    private final Group group;
    private final double[] centre;
    private final double[] precisions;
    private final double[][] directions;
    private final double[][] along;
    private final double[] base = Block.lanes();
    private @Nullable Block last;

    Projection(Group group) {
      this.group = group;
      this.centre = group.centre.toArray();
      this.precisions = group.precisions.toArray();
      // A group of one has only the pull of its first member, which is zero.
      Basis needed =
          group.members.size() == 1 ? group.directions.range(0, group.rank) : group.directions;
      Basis padding = Basis.of(centre.length, -needed.count() & 3, c -> Point.zero(centre.length));
      this.directions = needed.and(padding).toArrays(centre.length);
      this.along = new double[directions.length][Block.CAPACITY];
    }

    void measure(Block block, int index, double[] out) {
      int slots = block.slots();
      if (!block.equals(last)) {
        last = block;
        KERNELS.scaledEuclidean(block.values(), slots, centre, precisions, base);
        KERNELS.project(block.values(), slots, centre, directions, along);
        for (int c = 0; c < group.rank; c++) {
          KERNELS.multiply(along[c], slots, along[c], out);
          KERNELS.addScaled(base, slots, -1, out, base);
        }
      }
      Member member = group.members.get(index);
      KERNELS.addScaled(base, slots, -2, index == 0 ? ZEROS : along[group.rank + index], out);
      KERNELS.affine(out, slots, 1 / member.size, member.gap / member.size, out);
      KERNELS.max(ZEROS, slots, out);
    }
  }
}
