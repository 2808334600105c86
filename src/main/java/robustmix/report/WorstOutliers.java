package robustmix.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Triangular;
import robustmix.mixture.Component;

/** The table of the most distant rows, with the features that make them so. */
final class WorstOutliers {
  private static final int FEATURES = 3;

  /** A feature is named if it makes at least this share of the largest one's part. */
  private static final double NOTABLE = 0.2;

  private WorstOutliers() {}

  static String section(Clusters clusters, List<Digest.Scored> worst) {
    String body =
        worst.isEmpty()
            ? ""
            : Html.table(
                List.of("Row", "Distance", "Nearest cluster", "What sets it apart"),
                worst.stream().map(row -> describe(clusters, row)));
    String caption =
        worst.isEmpty()
            ? "No row is an outlier."
            : "Rows count from 1. The features named add most to the distance from the nearest"
                + " cluster.";
    return Html.section("outliers", "The worst outliers", caption, body, true);
  }

  /** With y = x − μ, the squared distance is the sum over the features of y (Σ⁻¹ y). */
  private static List<String> describe(Clusters clusters, Digest.Scored row) {
    Point point = clusters.transform(row.features());
    int nearest =
        clusters
            .occupied()
            .boxed()
            .min(
                Comparator.comparingDouble(
                    j -> clusters.elliptical().get(j).squaredDistance(point)))
            .orElseThrow();
    Component cluster = clusters.mixture().get(nearest);
    Point offset = point.minus(clusters.elliptical().get(nearest).mean());
    Triangular factor = clusters.elliptical().get(nearest).covariance().factor();
    Point pull = factor.solveTransposed(factor.solve(offset));
    Point parts = Point.of(offset.size(), f -> offset.get(f) * pull.get(f));
    String reasons =
        Arrays.stream(Quantiles.order(parts.times(-1).toArray()))
            .limit(FEATURES)
            .filter(f -> parts.get(f) >= NOTABLE * parts.max())
            .mapToObj(
                f ->
                    "<b>"
                        + Html.escape(clusters.names().get(f))
                        + "</b> is "
                        + Html.number(row.features().get(clusters.features().get(f)))
                        + " (usually "
                        + Html.number(cluster.mean().get(f))
                        + " ± "
                        + Html.number(cluster.deviation(f))
                        + ")")
            .collect(Collectors.joining("; "));
    return List.of(
        Long.toString(row.index() + 1),
        Html.number(row.distance()),
        Integer.toString(nearest),
        reasons);
  }
}
