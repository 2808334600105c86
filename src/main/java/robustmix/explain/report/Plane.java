package robustmix.explain.report;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Sketch;
import robustmix.error.Words;
import robustmix.model.feature.Warp;
import robustmix.model.mixture.Mixture;

/**
 * The plane in which the rows are drawn. Its coordinates are linear on the scale on which the
 * clusters are elliptical. One that is a feature has its ticks in the user's units.
 */
record Plane(Coordinate across, Coordinate up) implements Serializable {
  /** The plane of two features is sought among so many of the most telling... */
  private static final int FEW = 12;

  /** ...and is easier to read than a blend of all, so it may part the clusters a little less. */
  private static final double NEARLY = 0.95;

  private static final int TICKS = 7;

  /** {@code direction · (x − origin)}. The warp is that of the feature, if it is one. */
  record Coordinate(String title, Point direction, Point origin, Warp warp)
      implements Serializable {
    double of(Point point) {
      return direction.dot(point.minus(origin));
    }

    /** The same range, with ticks at round values of a transformed feature. */
    Plot.Axis labelled(Plot.Axis plain) {
      if (warp.isNone()) {
        return plain;
      }
      double step = (plain.high() - plain.low()) / TICKS;
      List<Plot.Tick> ticks = new ArrayList<>();
      for (int i = 0; i < TICKS; i++) {
        double wanted = plain.low() + (i + 0.5) * step;
        double value = warp.invert(wanted);
        // With as few digits as keep it near its place.
        double round =
            DoubleStream.iterate(1, digits -> digits < 16, digits -> digits + 1)
                .map(digits -> Html.rounded(value, (int) digits))
                .filter(each -> Math.abs(warp.apply(each) - wanted) < step / 4)
                .findFirst()
                .orElse(value);
        ticks.add(new Plot.Tick(warp.apply(round), Html.number(round)));
      }
      return new Plot.Axis(title + ", " + warp.inWords(), plain.low(), plain.high(), ticks);
    }
  }

  static Plane of(Subject subject) {
    Mixture mixture = subject.mixture();
    if (mixture.dimension() <= 2) {
      return new Plane(feature(subject, 0), feature(subject, mixture.dimension() - 1));
    }
    Parting parting = new Parting(mixture);
    ToDoubleFunction<Plane> merit =
        plane -> parting.merit(plane.across.direction, plane.up.direction);
    int[] telling = Arrays.stream(subject.mostTelling()).limit(FEW).toArray();
    Plane plain =
        IntStream.range(1, telling.length)
            .boxed()
            .flatMap(
                j ->
                    IntStream.range(0, j)
                        .mapToObj(
                            i ->
                                new Plane(
                                    feature(subject, Math.min(telling[i], telling[j])),
                                    feature(subject, Math.max(telling[i], telling[j])))))
            .max(Comparator.comparingDouble(merit))
            .orElseThrow();
    List<Coordinate> blends = blends(subject, parting);
    if (blends.size() < 2) {
      return plain;
    }
    Plane blend = new Plane(blends.get(0), blends.get(1));
    return merit.applyAsDouble(plain) > NEARLY * merit.applyAsDouble(blend) ? plain : blend;
  }

  private static Coordinate feature(Subject subject, int feature) {
    int dimension = subject.mixture().dimension();
    return new Coordinate(
        subject.name(feature),
        Point.of(dimension, f -> f == feature ? 1 : 0),
        Point.zero(dimension),
        subject.values().warps().columns().get(feature));
  }

  /** The discriminants; or beside the only one, the direction of most variance. */
  private static List<Coordinate> blends(Subject subject, Parting parting) {
    List<Point> directions = parting.directions();
    if (directions.isEmpty()) {
      return principal(subject);
    }
    Point first = directions.get(0);
    Coordinate across = blend(subject, "Direction 1 between the clusters", first);
    if (directions.size() > 1) {
      return List.of(across, blend(subject, "Direction 2 between the clusters", directions.get(1)));
    }
    Point deviations = subject.totalVariances().map(Math::sqrt);
    Stream<Coordinate> up =
        principal(subject).stream()
            .map(each -> parting.beside(first, each.direction))
            .max(Comparator.comparingDouble(each -> each.times(deviations).norm()))
            .map(each -> blend(subject, "A direction within the clusters", each))
            .stream();
    return Stream.concat(Stream.of(across), up).toList();
  }

  private static Coordinate blend(Subject subject, String title, Point direction) {
    Point strengths = direction.times(subject.totalVariances().map(Math::sqrt)).map(Math::abs);
    List<String> leading =
        Arrays.stream(Quantiles.order(strengths.times(-1).toArray()))
            .limit(2)
            .mapToObj(subject::name)
            .toList();
    return new Coordinate(
        title + ", led by " + Words.list(leading), direction, subject.mixture().mean(), Warp.NONE);
  }

  /** The principal components of the fitted mixture's correlations. */
  private static List<Coordinate> principal(Subject subject) {
    Dispersion total = subject.mixture().totalCovariance();
    Point precisions = total.diagonal().map(variance -> 1 / variance);
    Basis axes = Sketch.leadingAxes(total, total.diagonal(), 2);
    return IntStream.range(0, axes.count())
        .mapToObj(
            c -> {
              Point direction = axes.get(c).times(precisions);
              double strength = direction.dot(axes.get(c));
              String title =
                  "Robust principal component "
                      + (c + 1)
                      + " ("
                      + Html.percent(strength / total.size())
                      + " of the variance)";
              return new Coordinate(
                  title,
                  direction.times(1 / Math.sqrt(strength)),
                  subject.mixture().mean(),
                  Warp.NONE);
            })
        .toList();
  }
}
