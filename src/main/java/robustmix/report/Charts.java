package robustmix.report;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.sql.Row;
import robustmix.math.Point;
import robustmix.math.Symmetric;
import robustmix.report.Plot.Axis;
import robustmix.report.Plot.Tick;

/** The report's smaller charts, each as a section; one with nothing to show is an empty string. */
final class Charts {
  private static final int WIDTH = 490;
  private static final int HEIGHT = 290;

  /** More features than this get no legible labels; those that part the clusters most are shown. */
  private static final int PROFILE_FEATURES = 24;

  private Charts() {}

  static String profiles(Clusters clusters) {
    Point centre = clusters.mixture().mean();
    Point total = clusters.mixture().totalCovariance().diagonal();
    int[] shown = Arrays.stream(clusters.mostTelling()).limit(PROFILE_FEATURES).sorted().toArray();
    Symmetric.Entry height =
        (j, i) ->
            (clusters.mixture().get(j).mean().get(shown[i]) - centre.get(shown[i]))
                / Math.sqrt(total.get(shown[i]));
    Symmetric.Entry spread =
        (j, i) -> clusters.mixture().get(j).deviation(shown[i]) / Math.sqrt(total.get(shown[i]));
    int letters = Math.max(4, 130 / shown.length);
    List<Tick> ticks =
        IntStream.range(0, shown.length)
            .mapToObj(i -> new Tick(i, shorten(clusters.names().get(shown[i]), letters)))
            .toList();
    DoubleStream extremes =
        clusters
            .occupied()
            .boxed()
            .flatMapToDouble(
                j ->
                    IntStream.range(0, shown.length)
                        .boxed()
                        .flatMapToDouble(
                            i ->
                                DoubleStream.of(
                                    height.at(j, i) - spread.at(j, i),
                                    height.at(j, i) + spread.at(j, i))));
    Plot plot =
        new Plot(
            "Cluster profiles",
            1000,
            300,
            new Axis("Feature", -0.6, shown.length - 0.4, ticks),
            Axis.of("Deviations from the mean", extremes));
    clusters
        .occupied()
        .forEach(
            j -> {
              double shift = 0.3 * ((j + 0.5) / clusters.mixture().k() - 0.5);
              plot.series(
                  "",
                  IntStream.range(0, shown.length)
                      .mapToObj(i -> Point.of(i + shift, height.at(j, i)))
                      .toList(),
                  Plot.colour(j),
                  true);
              for (int i = 0; i < shown.length; i++) {
                plot.line(
                    List.of(
                        Point.of(i + shift, height.at(j, i) - spread.at(j, i)),
                        Point.of(i + shift, height.at(j, i) + spread.at(j, i))),
                    Plot.colour(j),
                    false);
              }
              plot.label(-0.35 + shift / 2, height.at(j, 0), Integer.toString(j));
            });
    String which =
        shown.length < total.size()
            ? " These are the " + shown.length + " features that part the clusters most."
            : "";
    return Html.section(
        "profiles",
        "Cluster profiles",
        "Each cluster's mean, give or take its deviation, in deviations of all regular rows."
            + which,
        plot.svg(),
        true);
  }

  /** The end of a name tells most, as in features[12]. */
  private static String shorten(String name, int letters) {
    return name.length() <= letters ? name : "…" + name.substring(name.length() - letters + 1);
  }

  static String uncertainty(Digest digest) {
    int last =
        IntStream.range(0, Digest.BINS)
            .filter(bin -> digest.uncertainties[bin] > 0)
            .max()
            .orElse(0);
    Axis across =
        Axis.of(
            "1 − probability of the row's cluster", 0, Math.max(0.5, (last + 1.0) / Digest.BINS));
    Plot plot =
        new Plot(
            "Uncertainty", WIDTH, HEIGHT, across, rowCounts(Arrays.stream(digest.uncertainties)));
    bars(plot, digest.uncertainties, 1, Plot.colour(0));
    return Html.section(
        "uncertainty",
        "Uncertainty",
        "Regular rows. Those far to the right lie between clusters.",
        plot.svg(),
        false);
  }

  static String distances(Digest digest, double cutOff) {
    long[] all =
        IntStream.range(0, Digest.BINS)
            .mapToLong(bin -> digest.regularDistances[bin] + digest.outlierDistances[bin])
            .toArray();
    double range = cutOff * Digest.DISTANCE_RANGE;
    Axis up = rowCounts(Arrays.stream(all));
    Plot plot =
        new Plot(
            "Distances",
            WIDTH,
            HEIGHT,
            Axis.of("Mahalanobis distance from the nearest cluster", 0, range),
            up);
    bars(plot, all, range, "#555555");
    bars(plot, digest.regularDistances, range, Plot.colour(4));
    plot.line(
        List.of(Point.of(cutOff, up.low()), Point.of(cutOff, up.high())), Plot.colour(5), true);
    String caption =
        "Outliers are dark. The dashed line is the ellipsoid's cut-off, "
            + Html.number(cutOff)
            + ". The last bar holds all that lie further.";
    return Html.section("distances", "Distances", caption, plot.svg(), false);
  }

  /** Counts on a logarithmic scale, on which a single row still has a bar. */
  private static Axis rowCounts(LongStream counts) {
    int decades = (int) Math.ceil(Math.log10((double) Math.max(2, counts.max().orElse(0))));
    return new Axis(
        "Rows",
        -0.3,
        decades,
        IntStream.rangeClosed(0, decades)
            .mapToObj(i -> new Tick(i, Html.number(Math.pow(10, i))))
            .toList());
  }

  private static void bars(Plot plot, long[] counts, double range, String colour) {
    for (int bin = 0; bin < counts.length; bin++) {
      if (counts[bin] > 0) {
        plot.bar(
            range * bin / counts.length,
            range * (bin + 1) / counts.length,
            Math.log10((double) counts[bin]),
            colour,
            counts[bin] + " rows");
      }
    }
  }

  static String criteria(List<Row> candidates, int chosen) {
    if (candidates.size() < 2) {
      return "";
    }
    Axis up =
        Axis.of(
            "Criterion",
            candidates.stream()
                .flatMapToDouble(row -> DoubleStream.of(row.getDouble(2), row.getDouble(3))));
    Plot plot =
        new Plot(
            "BIC and ICL against k",
            WIDTH,
            HEIGHT,
            Axis.of("k", candidates.stream().mapToDouble(row -> row.getInt(0))).wholeNumbers(),
            up);
    plot.series(
        "ICL",
        candidates.stream().map(row -> Point.of(row.getInt(0), row.getDouble(3))).toList(),
        Plot.colour(1),
        true);
    plot.series(
        "BIC",
        candidates.stream().map(row -> Point.of(row.getInt(0), row.getDouble(2))).toList(),
        Plot.colour(0),
        false);
    return Html.section(
        "criteria",
        "The choice of k",
        "Larger is better. k = " + chosen + " was chosen.",
        plot.svg(),
        false);
  }

  static String trimmingCurves(List<Row> entries) {
    if (entries.isEmpty()) {
      return "";
    }
    Plot plot =
        new Plot(
            "Trimming curves",
            WIDTH,
            HEIGHT,
            Axis.of("Trim", entries.stream().mapToDouble(row -> row.getDouble(1))),
            Axis.of(
                "Mean score of the kept rows",
                entries.stream().mapToDouble(row -> row.getDouble(2))));
    entries.stream()
        .collect(
            Collectors.groupingBy(
                row -> row.getInt(0),
                TreeMap::new,
                Collectors.mapping(
                    row -> Point.of(row.getDouble(1), row.getDouble(2)), Collectors.toList())))
        .forEach((k, curve) -> plot.series("k = " + k, curve, Plot.colour(k - 1), k % 2 == 0));
    return Html.section(
        "trimming",
        "Trimming curves",
        "Take the least k, and the least trim, past which the next k's curve runs close.",
        plot.svg(),
        false);
  }

  static String convergence(double[] objectives, boolean converged) {
    if (objectives.length == 0) {
      return "";
    }
    Plot plot =
        new Plot(
            "Convergence",
            WIDTH,
            HEIGHT,
            Axis.of("Iteration on all rows", 1, objectives.length).wholeNumbers(),
            Axis.of("Objective", Arrays.stream(objectives)));
    plot.series(
        "",
        IntStream.range(0, objectives.length)
            .mapToObj(i -> Point.of(i + 1, objectives[i]))
            .toList(),
        Plot.colour(0),
        false);
    String caption =
        (converged ? "Converged" : "Stopped without converging")
            + " after "
            + objectives.length
            + " iteration(s), from the best start on the sample. The adaptive and the trimming"
            + " methods must rise at every step.";
    return Html.section("convergence", "Convergence", caption, plot.svg(), false);
  }
}
