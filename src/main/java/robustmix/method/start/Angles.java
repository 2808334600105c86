package robustmix.method.start;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;
import robustmix.core.rows.LocalRows;

/**
 * The start for {@link Directions}: k-means on the angles between the rows, in their 2 k strongest
 * components.
 */
public final class Angles {
  private Angles() {}

  /** The best of so many runs; there may be fewer than k groups. */
  public static List<Components.Group> groups(LocalRows rows, int k, int runs, long seed) {
    Components.Group all = Components.Group.of(rows, row -> true).orElseThrow();
    Basis axes =
        Sketch.leadingAxes(
            all.scatter(), Point.of(rows.dimension(), f -> 1), Math.min(2 * k, rows.dimension()));
    if (k == 1 || axes.count() == 0) {
      return List.of(all);
    }
    Point scales = Point.of(axes.count(), c -> 1 / axes.get(c).norm());
    LocalRows.Builder angles = new LocalRows.Builder(axes.count());
    for (int i = 0; i < rows.length(); i++) {
      Point along = axes.dots(rows.point(i).minus(all.mean())).times(scales);
      angles.add(along.times(along.norm() > 0 ? 1 / along.norm() : 0).toArray(), rows.weight(i));
    }
    Voronoi cells = Voronoi.best(angles.build(), rows.weights(), k, runs, seed);
    return IntStream.range(0, k)
        .mapToObj(j -> Components.Group.of(rows, i -> cells.nearest(i) == j))
        .flatMap(Optional::stream)
        .toList();
  }
}
