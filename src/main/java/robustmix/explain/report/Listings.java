package robustmix.explain.report;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import robustmix.error.Words;
import robustmix.explain.describe.Anomaly;
import robustmix.explain.describe.Profiles;
import robustmix.explain.describe.RuleSet;

/** The page's rules and anomalies. */
final class Listings {
  private Listings() {}

  static String rules(ReportData data) {
    if (data.digest().sizes.length == 1) {
      return "";
    }
    RuleSet rules = data.description().rules();
    Map<Boolean, List<RuleSet.Rule>> first =
        rules.byCluster().stream()
            .collect(Collectors.partitioningBy(rule -> rule.cluster() < Page.SHOWN));
    List<RuleSet.Rule> further = first.getOrDefault(false, List.of());
    return Html.section(
        "rules",
        "Rules",
        "Each row meets one rule. " + rules.quality(),
        table(first.getOrDefault(true, List.of()))
            + (further.isEmpty()
                ? ""
                : Html.details(Words.count(further.size(), "further rule"), table(further)))
            + Html.details("As SQL", "<pre>" + Html.escape(rules.sql().in("spark")) + "</pre>"),
        true);
  }

  private static String table(List<RuleSet.Rule> rules) {
    return Html.list(
        List.of("Cluster", "Of all rows", "Right", "Rule"),
        rules.stream()
            .map(
                rule ->
                    List.of(
                        Html.cluster(rule.cluster()),
                        Html.percent(rule.share()),
                        Profiles.percent(rule.precision()),
                        Html.escape(rule.rule()))));
  }

  static String anomalies(ReportData data) {
    List<Anomaly> anomalies = data.description().anomalies();
    List<String> headers =
        Stream.concat(
                data.identifier().map(Html::escape).stream(),
                Stream.of("Row", "Surprise", "Cluster", "What is odd"))
            .toList();
    return Html.section(
        "outliers",
        "The strangest rows",
        anomalies.isEmpty()
            ? "No row is an outlier."
            : "At a surprise of 3, one ordinary row in a thousand is as strange, and at 6 one in a"
                + " million. Outliers that lie together are listed once. Rows count from 1.",
        anomalies.isEmpty()
            ? ""
            : Html.list(
                headers,
                anomalies.stream().map(each -> cells(each, data.identifier().isPresent()))),
        true);
  }

  static String surprise(double value) {
    return value < 100 ? String.format(Locale.ROOT, "%.1f", value) : "over 100";
  }

  private static List<String> cells(Anomaly anomaly, boolean identified) {
    String advice = anomaly.advice();
    return Stream.of(
            Html.escape(Objects.toString(anomaly.id(), "")),
            anomaly.row() == null
                ? "<b>" + Html.count(anomaly.rows()) + " rows</b>"
                : anomaly.row().toString(),
            surprise(anomaly.surprise()),
            Html.cluster(anomaly.cluster()),
            Html.escape(anomaly.reason())
                + (advice == null ? "" : "<br><small>" + Html.escape(advice) + "</small>"))
        .skip(identified ? 0 : 1)
        .toList();
  }
}
