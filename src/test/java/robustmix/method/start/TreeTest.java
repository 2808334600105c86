package robustmix.method.start;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;

class TreeTest {
  private static final List<List<Integer>> POINTS =
      Stream.of(0, 1, 2, 10, 11, 30, 100).map(List::of).toList();

  /** Single linkage on a line, which a gap beyond the limit parts. */
  private record Gaps(double limit) implements Tree.Linkage<List<Integer>> {
    @Override
    public List<Integer> joined(List<Integer> one, List<Integer> other) {
      return Stream.concat(one.stream(), other.stream()).sorted().toList();
    }

    @Override
    public double distance(List<Integer> one, List<Integer> other) {
      return Math.max(
          Collections.min(one) - Collections.max(other),
          Collections.min(other) - Collections.max(one));
    }

    @Override
    public boolean parts(List<Integer> one, List<Integer> other) {
      return distance(one, other) > limit;
    }
  }

  @Test
  void joinsTheLeastSeparatedUntilKAreLeft() {
    assertThat(Tree.cut(POINTS, new Gaps(1000), 3))
        .containsExactlyInAnyOrder(List.of(0, 1, 2, 10, 11), List.of(30), List.of(100));
  }

  @Test
  void stopsEarlierWhereAllAreParted() {
    assertThat(Tree.cut(POINTS, new Gaps(5), 1))
        .containsExactlyInAnyOrder(List.of(0, 1, 2), List.of(10, 11), List.of(30), List.of(100));
  }

  @Test
  void bisectionCutsWhereItGainsMostAndNeverBetweenEqualRows() {
    LocalRows rows = LocalRows.of(new double[][] {{0, 0}, {0, 2}, {9, 1}, {9, 1}, {100, 1}});
    assertThat(new Bisection(rows, new double[] {1, 1, 1, 1, 0}).centres(2))
        .containsExactlyInAnyOrder(Point.of(0.0, 1.0), Point.of(9.0, 1.0));
    assertThat(new Bisection(rows, rows.weights()).centres(9)).hasSize(4);
  }
}
