package robustmix.explain.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import robustmix.error.Words;

/**
 * What a model for each group found in a table.
 *
 * @param groupBy the names of the key's columns
 * @param fallbackGroups those that the model of all rows scores
 * @param rows those with results
 * @param groups the first few: those with a warning, and then by their share of outliers
 * @param anomalies the most surprising outliers of all groups
 */
public record GroupReport(
    List<String> groupBy,
    List<String> columns,
    long numGroups,
    long fallbackGroups,
    long rows,
    long outliers,
    List<Group> groups,
    List<Anomaly> anomalies,
    List<String> warnings) {
  /** Its k is null if it falls back. */
  public record Group(
      List<@Nullable String> key,
      long rows,
      @Nullable Integer k,
      long outliers,
      List<String> warnings) {}

  /** Rows count from 1. */
  public record Anomaly(List<@Nullable String> key, long row, double surprise, String reason) {}

  private static final int PRINTED_GROUPS = 10;
  private static final int PRINTED_ANOMALIES = 5;

  private static String name(List<@Nullable String> key) {
    return key.stream()
        .map(value -> value == null ? "(none)" : Identifiers.label(value))
        .collect(Collectors.joining(", "));
  }

  private String headline() {
    return String.format(
        Locale.ROOT,
        "%s by %s in %s; %s (%s)",
        Words.count(numGroups, "group"),
        Words.list(groupBy),
        Words.count(rows, "row"),
        Words.count(outliers, "outlier"),
        Html.percent(outliers / Math.max(1.0, (double) rows)));
  }

  private String fallbacks() {
    return fallbackGroups == 0
        ? "Each has a model of its own."
        : fallbackGroups
            + " of them "
            + (fallbackGroups == 1 ? "is" : "are")
            + " scored by the model of all rows.";
  }

  /** For the console. */
  public List<String> lines() {
    List<Group> first = groups.stream().limit(PRINTED_GROUPS).toList();
    String header = String.join(", ", groupBy);
    int width =
        Math.max(
            header.length(),
            first.stream().mapToInt(group -> name(group.key).length()).max().orElse(1));
    String format = "%-" + width + "s  %8s  %3s  %8s  %8s";
    List<String> lines =
        new ArrayList<>(
            List.of(
                headline(),
                fallbacks(),
                "",
                format.formatted(header, "rows", "k", "outliers", "warnings")));
    for (Group group : first) {
      lines.add(
          format.formatted(
              name(group.key),
              group.rows,
              Objects.toString(group.k, "-"),
              group.outliers,
              group.warnings.size()));
    }
    if (numGroups > first.size()) {
      lines.add("and " + (numGroups - first.size()) + " more");
    }
    if (!anomalies.isEmpty()) {
      lines.addAll(List.of("", "The strangest rows:"));
      anomalies.stream()
          .limit(PRINTED_ANOMALIES)
          .forEach(
              each ->
                  lines.add(
                      "  Row " + each.row + " (" + name(each.key) + "): " + each.reason + "."));
    }
    return lines;
  }

  public String html() {
    String header = Html.escape(String.join(", ", groupBy));
    return Page.around(
        "<header class=\"wide\"><h1>"
            + Html.escape(headline())
            + "</h1><p>"
            + fallbacks()
            + " The features are "
            + Html.escape(Words.list(columns))
            + ".</p></header>"
            + Page.warnings(warnings)
            + Html.section(
                "outliers",
                "The strangest rows",
                anomalies.isEmpty()
                    ? "No row is an outlier."
                    : "Each is judged against its own group. At a surprise of 3, one ordinary row"
                        + " in a thousand is as strange, and at 6 one in a million. Rows count"
                        + " from 1.",
                anomalies.isEmpty()
                    ? ""
                    : Html.list(
                        List.of(header, "Row", "Surprise", "What is odd"),
                        anomalies.stream().map(GroupReport::cells)),
                true)
            + Html.section(
                "groups",
                "The groups",
                "Those with warnings come first, and then those with the largest share of outliers."
                    + (numGroups > groups.size()
                        ? " These are the first " + groups.size() + "; groups.csv has all."
                        : ""),
                Html.list(
                    List.of(header, "Rows", "Clusters", "Outliers", "Warnings"),
                    groups.stream().map(GroupReport::cells)),
                true));
  }

  private static List<String> cells(Anomaly anomaly) {
    return List.of(
        Html.escape(name(anomaly.key)),
        Long.toString(anomaly.row),
        Listings.surprise(anomaly.surprise),
        Html.escape(anomaly.reason));
  }

  private static List<String> cells(Group group) {
    return List.of(
        Html.escape(name(group.key)),
        Html.count(group.rows),
        Objects.toString(group.k, "-"),
        Html.count(group.outliers)
            + " ("
            + Html.percent(group.outliers / Math.max(1.0, (double) group.rows))
            + ")",
        Html.escape(String.join(" ", group.warnings)));
  }
}
