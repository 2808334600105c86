package robustmix.explain.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;

/**
 * The edge of a cluster's shadow in a plane: those arcs of its pieces' ellipses that lie in no
 * other piece.
 */
final class Outline {
  private static final int POINTS = 72;

  /** The points {@code centre + (width x, lean x + height y)}, for (x, y) in the unit disc. */
  private record Ellipse(Point centre, double width, double lean, double height) {
    static Ellipse of(
        Component piece, Plane.Coordinate across, Plane.Coordinate up, double squaredRadius) {
      Dispersion covariance = piece.shape().times(squaredRadius).matrix();
      double width = Math.sqrt(across.direction().dot(covariance.times(across.direction())));
      double lean = up.direction().dot(covariance.times(across.direction())) / width;
      double height =
          Math.sqrt(
              Math.max(0, up.direction().dot(covariance.times(up.direction())) - lean * lean));
      return new Ellipse(
          Point.of(across.of(piece.mean()), up.of(piece.mean())), width, lean, height);
    }

    Point at(int step) {
      double angle = 2 * Math.PI * step / POINTS;
      return centre.plus(
          Point.of(width * Math.cos(angle), lean * Math.cos(angle) + height * Math.sin(angle)));
    }

    boolean holds(Point point) {
      double x = (point.get(0) - centre.get(0)) / width;
      return Math.hypot(x, (point.get(1) - centre.get(1) - lean * x) / height) < 1;
    }
  }

  private Outline() {}

  static List<List<Point>> of(
      Mixture pieces, Plane.Coordinate across, Plane.Coordinate up, double squaredRadius) {
    List<Ellipse> ellipses =
        pieces.components().stream()
            .map(each -> Ellipse.of(each, across, up, squaredRadius))
            .toList();
    List<List<Point>> arcs = new ArrayList<>();
    for (Ellipse own : ellipses) {
      IntPredicate shown =
          step ->
              ellipses.stream().noneMatch(other -> !other.equals(own) && other.holds(own.at(step)));
      List<Point> arc = new ArrayList<>();
      for (int step = 0; step <= POINTS; step++) {
        if (shown.test(step)) {
          arc.add(own.at(step));
        }
        if (!arc.isEmpty() && (step == POINTS || !shown.test(step))) {
          // On to the first hidden point, so that it meets the next arc.
          if (!shown.test(step)) {
            arc.add(own.at(step));
          }
          arcs.add(arc);
          arc = new ArrayList<>();
        }
      }
    }
    return arcs;
  }
}
