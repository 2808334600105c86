package robustmix.model.feature;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/** Cuts a column into {@link Bins}, and finds where its gross values start. */
record BinChoice(Histogram cells, double origin, double scale) {
  /** A value is gross about where a Gaussian one would be so many deviations out. */
  static final double DEVIATIONS = 4;

  /** That is beyond the 90th percentile by so many times its distance from the 75th... */
  private static final double REACH = 4.5;

  /** ...and at least so many times as far from the origin, for a count's percentiles may tie. */
  private static final double LEAST_FACTOR = 2.5;

  /** So large a share of the cells is a population, however far out. */
  private static final double POPULATION = 0.03;

  /** The middle 98% of the values get so many bins, and each tail up to a quarter as many. */
  private static final int INNER = 16;

  /** A value that has been through a float is still on its pile. */
  private static final double FLOAT = 0x1p-22;

  /** Of a column with at least two values. */
  static Bins of(Histogram cells, Bins.Kind kind) {
    boolean piled = kind == Bins.Kind.FLAG || kind == Bins.Kind.AMOUNT;
    double origin = piled ? cells.mode() : cells.quantile(0.5);
    Histogram rest = cells.where(value -> value != origin);
    double[] distances = rest.values().map(value -> Math.abs(value - origin)).toArray();
    // An amount is on a log scale from its smallest values on, and any other column only in its
    // tails.
    double typical = Quantiles.of(distances, rest.shares().toArray(), 0.5 - 1e-9);
    return new BinChoice(cells, origin, piled ? typical / 10 : 3 * typical).bins(kind, piled);
  }

  private double score(double value) {
    return Bins.score(value - origin, scale);
  }

  /** How far from the origin the usual values reach on one side. */
  private double reach(Histogram distances) {
    double upper = Bins.score(distances.quantile(0.9), scale);
    double reach =
        Math.max(
            scale
                * Math.sinh(
                    Math.min(
                        200,
                        upper + REACH * (upper - Bins.score(distances.quantile(0.75), scale)))),
            LEAST_FACTOR * distances.quantile(0.9));
    Histogram beyond = distances.where(distance -> distance > reach);
    return beyond.share() > POPULATION ? reach(beyond) : reach;
  }

  private Bins bins(Bins.Kind kind, boolean piled) {
    Histogram below = cells.where(value -> value < origin).from(origin);
    Histogram above = cells.where(value -> value > origin).from(origin);
    double low = origin - reach(below, above, kind);
    double high = origin + reach(above, below, kind);
    Histogram usual = cells.where(value -> value > low && value <= high);
    Histogram rest = usual.where(value -> !piled || value != origin);
    double first = score(rest.quantile(0.01));
    double step = Math.max(Quantiles.ROUNDING, (score(rest.quantile(0.99)) - first) / INNER);
    Point places =
        usual
            .values()
            .map(
                value ->
                    Math.max(
                        -INNER / 4.0,
                        Math.min(INNER * 1.25, Math.floor((score(value) - first) / step + 0.49))));
    List<Double> edges = new ArrayList<>(List.of(low));
    double tolerance = FLOAT * Math.abs(origin);
    for (int i = 1; i < usual.size(); i++) {
      double last = usual.values().get(i - 1);
      double next = usual.values().get(i);
      double middle = Math.min(Math.nextDown(next), last + (next - last) / 2);
      if (kind == Bins.Kind.AMOUNT && (last == origin || next == origin)) {
        edges.add(
            last == origin
                ? Math.min(middle, last + tolerance)
                : Math.max(middle, Math.nextDown(next - tolerance)));
      } else if (kind == Bins.Kind.FLAG || places.get(i) > places.get(i - 1)) {
        edges.add(middle);
      }
    }
    edges.add(high);
    List<Histogram> bins =
        IntStream.range(1, edges.size())
            .mapToObj(b -> usual.where(value -> value > edges.get(b - 1) && value <= edges.get(b)))
            .toList();
    Histogram gross = cells.where(value -> value <= low || value > high);
    BiFunction<ToDoubleFunction<Histogram>, Double, Point> figure =
        (ofBin, ofGross) ->
            Point.of(
                edges.size(), b -> b < bins.size() ? ofBin.applyAsDouble(bins.get(b)) : ofGross);
    return new Bins(
        new Bins.Layout(
            kind,
            origin,
            scale,
            usual.where(value -> value != Math.rint(value)).size() == 0,
            Point.of(edges.size(), edges::get),
            figure.apply(Histogram::share, gross.share()),
            figure.apply(Histogram::mean, gross.size() == 0 ? high : gross.quantile(0.5)),
            figure.apply(Histogram::variance, 0.0)));
  }

  /** A side that has next to no values reaches half as far as the bulk of the other. */
  private double reach(Histogram own, Histogram other, Bins.Kind kind) {
    return own.share() < Math.min(POPULATION, other.share() / 10)
        ? other.quantile(0.9) / 2
        : kind == Bins.Kind.FLAG ? 1.5 * own.quantile(0.5) : reach(own);
  }
}
