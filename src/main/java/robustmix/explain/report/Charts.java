package robustmix.explain.report;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import robustmix.core.math.Point;
import robustmix.error.Words;
import robustmix.explain.report.Plot.Axis;
import robustmix.explain.report.Plot.Tick;
import robustmix.search.Score;
import robustmix.search.TrimmingCurves;

/** The report's smaller charts, each as a section; one with nothing to show is an empty string. */
final class Charts {
  private static final int WIDTH = 490;
  private static final int HEIGHT = 290;

  private Charts() {}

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

  static String criteria(List<Score> candidates, int chosen) {
    if (candidates.size() < 2) {
      return "";
    }
    double best = candidates.stream().mapToDouble(Score::bic).max().orElseThrow();
    Axis up =
        Axis.of(
            "Criterion, less the best BIC",
            candidates.stream()
                .flatMapToDouble(row -> DoubleStream.of(row.bic() - best, row.icl() - best)));
    Plot plot =
        new Plot(
            "BIC and ICL against k",
            WIDTH,
            HEIGHT,
            Axis.of("k", candidates.stream().mapToDouble(Score::k)).wholeNumbers(),
            up);
    plot.series(
        "ICL",
        candidates.stream().map(row -> Point.of(row.k(), row.icl() - best)).toList(),
        Plot.colour(1),
        true);
    plot.series(
        "BIC",
        candidates.stream().map(row -> Point.of(row.k(), row.bic() - best)).toList(),
        Plot.colour(0),
        false);
    return Html.section(
        "criteria",
        "The choice of k",
        "Larger is better. k = " + chosen + " was chosen.",
        plot.svg(),
        false);
  }

  static String trimmingCurves(List<TrimmingCurves.Entry> entries) {
    if (entries.isEmpty()) {
      return "";
    }
    Plot plot =
        new Plot(
            "Trimming curves",
            WIDTH,
            HEIGHT,
            Axis.of("Trim", entries.stream().mapToDouble(row -> row.trim())),
            Axis.of(
                "Mean score of the kept rows",
                entries.stream().mapToDouble(row -> row.objective())));
    entries.stream()
        .collect(
            Collectors.groupingBy(
                TrimmingCurves.Entry::k,
                TreeMap::new,
                Collectors.mapping(
                    row -> Point.of(row.trim(), row.objective()), Collectors.toList())))
        .forEach((k, curve) -> plot.series("k = " + k, curve, Plot.colour(k - 1), k % 2 == 0));
    return Html.section(
        "trimming",
        "Trimming curves",
        "Take the least k, and the least trim, past which the next k's curve runs close.",
        plot.svg(),
        false);
  }

  static String convergence(double[] history, boolean converged) {
    if (history.length == 0) {
      return "";
    }
    double[] objectives = Arrays.stream(history).map(each -> each - history[0]).toArray();
    Plot plot =
        new Plot(
            "Convergence",
            WIDTH,
            HEIGHT,
            Axis.of("Iteration on all rows", 1, objectives.length).wholeNumbers(),
            Axis.of("Change in the objective", Arrays.stream(objectives)));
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
            + Words.count(objectives.length, "iteration")
            + ", from the best start on the sample.";
    return Html.section("convergence", "Convergence", caption, plot.svg(), false);
  }
}
