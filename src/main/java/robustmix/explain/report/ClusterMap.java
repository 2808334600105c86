package robustmix.explain.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.explain.report.Digest.Mark;
import robustmix.explain.report.Plane.Coordinate;
import robustmix.explain.report.Plot.Axis;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;

/** The sampled rows with the clusters' outlines, in a {@link Plane}. */
final class ClusterMap {
  /** Of a density, on each side of its mean. */
  private static final int CURVE_POINTS = 72;

  private final Subject subject;
  private final List<Mark> sample;
  private final Coordinate across;
  private final Coordinate up;

  ClusterMap(Subject subject, List<Mark> sample) {
    Plane plane = Plane.of(subject);
    this.subject = subject;
    this.sample = sample;
    this.across = plane.across();
    this.up = plane.up();
  }

  String section(Digest digest) {
    int dimension = subject.mixture().dimension();
    String what =
        dimension == 1
            ? "Curves are the clusters' densities, and the rows are spread out below them."
            : !hasOutlines()
                ? "Clusters that overlap here may lie apart in other directions."
                : dimension == 2
                    ? "Outlines are the clusters' edges."
                    : "Outlines hold each cluster as it is seen in this plane, so an outlier may"
                        + " appear inside one.";
    String caption =
        (sample.size() < Arrays.stream(digest.sizes).sum()
                ? "A random " + Html.number(sample.size()) + " rows. "
                : "")
            + what
            + (digest.marginalized > 0 ? " Missing cells are drawn at their imputed values." : "")
            + " Larger dots are less certain of their cluster. Crosses are outliers, and triangles"
            + " outliers off the chart.";
    return Html.section(
        "clusters",
        "Clusters and outliers",
        caption,
        (dimension == 1 ? line() : plane()).svg(),
        true);
  }

  /** Many shadows on top of each other would hide the rows. */
  private boolean hasOutlines() {
    return subject.mixture().dimension() <= 2
        || subject.occupied().count() <= Plot.DISTINCT_COLOURS;
  }

  private Plot plane() {
    List<List<List<Point>>> arcs = subject.occupied().mapToObj(this::outline).toList();
    List<List<Point>> outlines = arcs.stream().flatMap(List::stream).toList();
    Plot plot =
        new Plot(
            "Clusters and outliers",
            1000,
            560,
            across.labelled(axis(across, Mark::across, outlines, 0)),
            up.labelled(axis(up, Mark::up, outlines, 1)));
    draw(plot, Mark::up, arcs, up::of);
    return plot;
  }

  /** The rows, then each occupied cluster's curves, then its number, at the heights given. */
  private void draw(
      Plot plot,
      ToDoubleFunction<Mark> rowHeight,
      List<List<List<Point>>> curves,
      ToDoubleFunction<Point> meanHeight) {
    for (Mark row : sample) {
      if (row.outlier()) {
        plot.outlier(row.across(), rowHeight.applyAsDouble(row));
      } else {
        plot.dot(
            row.across(),
            rowHeight.applyAsDouble(row),
            2 + 9 * row.uncertainty(),
            Plot.colour(row.cluster()),
            0.5);
      }
    }
    Iterator<List<List<Point>>> curve = curves.iterator();
    subject
        .occupied()
        .filter(j -> hasOutlines())
        .forEach(j -> curve.next().forEach(arc -> plot.line(arc, Plot.colour(j), false)));
    for (int j : subject.occupied().limit(hasOutlines() ? Long.MAX_VALUE : Page.SHOWN).toArray()) {
      // A ring's own mean is not in it.
      Point mean = pieces(j).largestFirst().get(0).mean();
      plot.label(across.of(mean), meanHeight.applyAsDouble(mean), Integer.toString(j));
    }
  }

  private Mixture pieces(int cluster) {
    return subject
        .pieces()
        .clustering()
        .unions()
        .part(subject.pieces().clustering().mixture(), cluster);
  }

  private List<List<Point>> outline(int cluster) {
    return Outline.of(pieces(cluster), across, up, subject.planeRadii().get(cluster));
  }

  /** The clusters whole, and the rows up to one more such width on each side. */
  private Axis axis(
      Coordinate coordinate, ToDoubleFunction<Mark> place, List<List<Point>> curves, int position) {
    DoubleSummaryStatistics needed =
        curves.stream()
            .flatMap(List::stream)
            .mapToDouble(at -> at.get(position))
            .summaryStatistics();
    double width = needed.getMax() - needed.getMin();
    DoubleStream near =
        sample.stream()
            .mapToDouble(place)
            .filter(at -> at > needed.getMin() - width && at < needed.getMax() + width);
    return Axis.of(
        coordinate.title(),
        DoubleStream.concat(DoubleStream.of(needed.getMin(), needed.getMax()), near));
  }

  private Plot line() {
    List<List<Point>> curves = subject.occupied().mapToObj(this::density).toList();
    double peak =
        curves.stream().flatMap(List::stream).mapToDouble(at -> at.get(1)).max().orElseThrow();
    Axis full = Axis.of("Density", -0.3 * peak, peak);
    Axis density =
        new Axis(
            full.title(),
            full.low(),
            full.high(),
            full.ticks().stream().filter(tick -> tick.at() >= 0).toList());
    Plot plot =
        new Plot(
            "Clusters and outliers",
            1000,
            420,
            across.labelled(axis(across, Mark::across, curves, 0)),
            density);
    draw(
        plot,
        row -> -peak * (0.04 + 0.26 * Seeds.uniform(0, Double.doubleToLongBits(row.rank()))),
        curves.stream().map(List::of).toList(),
        mean -> 0.05 * peak);
    return plot;
  }

  private List<Point> density(int cluster) {
    Component component = subject.mixture().get(cluster);
    return IntStream.rangeClosed(-CURVE_POINTS, CURVE_POINTS)
        .mapToDouble(i -> Math.sqrt(subject.radii().get(cluster)) * i / CURVE_POINTS)
        .mapToObj(
            z ->
                Point.of(
                    component.mean().get(0) + z * component.deviation(0),
                    Math.exp(component.height() + subject.mixture().family().logDensity(z * z))))
        .toList();
  }
}
