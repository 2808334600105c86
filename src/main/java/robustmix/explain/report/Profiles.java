package robustmix.explain.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.explain.report.Plot.Axis;
import robustmix.explain.report.Plot.Tick;

/** The clusters' means, feature by feature: as lines while they are few, and else as a grid. */
final class Profiles {
  /** More features than this get no legible labels; those that part the clusters most are shown. */
  private static final int FEATURES = 20;

  /** With more, the lines are a tangle. */
  private static final int MOST_POINTS = 60;

  private static final int WIDTH = 1000;
  private static final int ROW_HEIGHT = 19;

  /** A cell of the grid has its full colour at so many deviations. */
  private static final double FULL = 2.5;

  private final Subject subject;
  private final int[] shown;
  private final int[] clusters;
  private final Point centre;
  private final Point deviations;

  Profiles(Subject subject) {
    this.subject = subject;
    this.shown = Arrays.stream(subject.mostTelling()).limit(FEATURES).sorted().toArray();
    this.clusters = subject.occupied().limit(Page.SHOWN).toArray();
    this.centre = subject.mixture().mean();
    this.deviations = subject.totalVariances().map(Math::sqrt);
  }

  String section() {
    boolean lines =
        clusters.length <= Plot.DISTINCT_COLOURS && clusters.length * shown.length <= MOST_POINTS;
    String caption =
        (lines
                ? "Each cluster's mean, give or take its deviation, in deviations of all regular"
                    + " rows."
                : "Each cluster's mean in deviations of all regular rows: orange above their mean,"
                    + " blue below.")
            + (subject.values().warps().isNone()
                ? ""
                : " Features are on their transformed scales.")
            + (clusters.length < subject.occupied().count()
                ? " These are the "
                    + clusters.length
                    + (subject.mixture().isLargestFirst()
                        ? " largest clusters."
                        : " first clusters.")
                : "")
            + (shown.length < centre.size()
                ? " These are the " + shown.length + " features that part the clusters most."
                : "");
    return Html.section(
        "profiles", "Cluster profiles", caption, (lines ? lines() : grid()).svg(), true);
  }

  private double height(int cluster, int column) {
    return (subject.mixture().get(cluster).mean().get(shown[column]) - centre.get(shown[column]))
        / deviations.get(shown[column]);
  }

  private double spread(int cluster, int column) {
    return subject.mixture().get(cluster).deviation(shown[column]) / deviations.get(shown[column]);
  }

  private Axis features(double margin) {
    int letters = Math.max(6, 130 / shown.length);
    return new Axis(
        "Feature",
        -margin,
        shown.length - 1 + margin,
        IntStream.range(0, shown.length)
            .mapToObj(i -> new Tick(i, shorten(subject.name(shown[i]), letters)))
            .toList());
  }

  /** The end of a name tells most, as in features[12]. */
  private static String shorten(String name, int letters) {
    if (name.length() <= letters) {
      return name;
    }
    String end = name.substring(name.length() - letters);
    return end.matches(".*\\[\\d+]") ? end.substring(end.lastIndexOf('[')) : "…" + end.substring(1);
  }

  private Plot lines() {
    DoubleStream extremes =
        Arrays.stream(clusters)
            .boxed()
            .flatMapToDouble(
                j ->
                    IntStream.range(0, 2 * shown.length)
                        .mapToDouble(i -> height(j, i / 2) + (i % 2 * 2 - 1) * spread(j, i / 2)));
    Plot plot =
        new Plot(
            "Cluster profiles",
            WIDTH,
            300,
            features(0.6),
            Axis.of("Deviations from the mean", extremes));
    for (int j : clusters) {
      plot.series(
          "",
          IntStream.range(0, shown.length)
              .mapToObj(i -> Point.of(place(j, i), height(j, i)))
              .toList(),
          Plot.colour(j),
          true);
      for (int i = 0; i < shown.length; i++) {
        plot.line(
            List.of(
                Point.of(place(j, i), height(j, i) - spread(j, i)),
                Point.of(place(j, i), height(j, i) + spread(j, i))),
            Plot.colour(j),
            false);
      }
    }
    for (int j : clusters) {
      int clearest = Quantiles.argMax(Point.of(shown.length, i -> clearance(j, i)).toArray());
      plot.badge(place(j, clearest), height(j, clearest), Integer.toString(j), Plot.colour(j));
    }
    return plot;
  }

  private double place(int cluster, int column) {
    return column + 0.3 * ((cluster + 0.5) / subject.mixture().k() - 0.5);
  }

  /** How far a cluster's point is from the nearest other's. Its number goes where that is most. */
  private double clearance(int cluster, int column) {
    return Arrays.stream(clusters)
        .filter(j -> j != cluster)
        .mapToDouble(j -> Math.abs(height(j, column) - height(cluster, column)))
        .min()
        .orElse(0);
  }

  private Plot grid() {
    Axis down =
        new Axis(
            "Cluster",
            0.5 - clusters.length,
            0.5,
            IntStream.range(0, clusters.length)
                .mapToObj(row -> new Tick(-row, Integer.toString(clusters[row])))
                .toList());
    Plot plot =
        new Plot("Cluster profiles", WIDTH, 62 + ROW_HEIGHT * clusters.length, features(0.5), down);
    for (int row = 0; row < clusters.length; row++) {
      for (int i = 0; i < shown.length; i++) {
        double height = height(clusters[row], i);
        plot.cell(
            i,
            -row,
            Plot.colour(height > 0 ? 1 : 4),
            Math.min(1, Math.abs(height) / FULL),
            String.format(Locale.ROOT, "%.1f", Math.rint(10 * height) / 10 + 0.0));
      }
    }
    return plot;
  }
}
