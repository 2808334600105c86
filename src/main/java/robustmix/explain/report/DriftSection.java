package robustmix.explain.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.explain.drift.Comparison;

/** How the rows differ from the training rows. */
final class DriftSection {
  private DriftSection() {}

  static String of(Comparison drift) {
    String warnings =
        drift.warnings().stream()
            .map(each -> "<li>" + Html.escape(each) + "</li>")
            .collect(Collectors.joining("", "<ul>", "</ul>"));
    String lesser =
        drift.findings().stream()
            .filter(each -> !each.matters())
            .limit(Page.SHOWN)
            .map(each -> "<p>" + Html.escape(each.description()) + "</p>")
            .collect(Collectors.joining());
    Point changes = drift.clusterShares().minus(drift.trainingClusterShares());
    Stream<List<String>> clusters =
        Arrays.stream(Quantiles.order(changes.map(change -> -Math.abs(change)).toArray()))
            .limit(Page.SHOWN)
            .sorted()
            .mapToObj(
                j ->
                    row(
                        "Cluster " + j,
                        drift.clusterShares().get(j),
                        drift.trainingClusterShares().get(j)));
    return Html.section(
        "drift",
        "Drift",
        (drift.warnings().isEmpty() ? "Nothing that matters has changed since training. " : "")
            + "The clusters' shares are of the regular rows.",
        (drift.warnings().isEmpty() ? "" : warnings)
            + Html.table(
                List.of("", "These rows", "In training"),
                Stream.concat(
                    Stream.of(row("Outliers", drift.outlierShare(), drift.trainingOutlierShare())),
                    clusters))
            + (lesser.isEmpty() ? "" : Html.details("Smaller changes", lesser)),
        true);
  }

  private static List<String> row(String name, double now, double before) {
    return List.of(
        name, Html.percent(now), Double.isNaN(before) ? "unknown" : Html.percent(before));
  }
}
