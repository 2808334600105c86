package robustmix.explain.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.error.Words;
import robustmix.explain.drift.Comparison;
import robustmix.fit.Clumps;
import robustmix.fit.Fit;
import robustmix.model.mixture.Mixture;

/**
 * The HTML report. It has no script and fetches nothing, and its style cannot leak into a notebook.
 */
public final class Page {
  private static final String STYLE =
      """
      .robustmix{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1040px;margin:auto;padding:12px 20px;
      display:grid;grid-template-columns:repeat(auto-fit,minmax(min(380px,100%),1fr));gap:4px 28px;overflow-wrap:anywhere}
      .robustmix .wide{grid-column:1/-1}
      .robustmix h1{font-size:24px;margin:8px 0}
      .robustmix h2{font-size:17px;margin:18px 0 2px}
      .robustmix p{margin:0 0 6px;color:#555}
      .robustmix svg{width:100%;height:auto;max-width:1000px}
      .robustmix table{border-collapse:collapse}
      .robustmix th,.robustmix td{padding:3px 18px 3px 0;text-align:left;border-bottom:1px solid #e8e8e8}
      .robustmix th,.robustmix td:not(:last-child){white-space:nowrap}
      .robustmix ul{margin:0;padding:8px 8px 8px 28px;background:#fff6e0;border-left:4px solid #E69F00}
      """;

  /** The clusters, or clumps, that are listed before the rest is folded away. */
  static final int SHOWN = 20;

  private static final String TITLE = "<title>robustmix report</title>";

  private Page() {}

  /** Whether a file that starts so is one of these pages. */
  public static boolean isOne(String opening) {
    return opening.contains(TITLE);
  }

  /**
   * A page about a model and some data.
   *
   * @param history null for a model that was loaded or made from values
   * @param drift null unless the data was compared with the training data
   * @param identifiers the columns whose cells the digest kept
   * @param certain whether the user named the first of them, which then identifies the rows in any
   *     case
   */
  public static String html(
      Subject subject,
      Digest digest,
      @Nullable History history,
      @Nullable Comparison drift,
      List<String> warnings,
      List<String> identifiers,
      boolean certain) {
    boolean numbers = !subject.values().categories().areAll();
    StringBuilder page = new StringBuilder();
    page.append("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")
        .append(
            "<meta name=\"viewport\" content=\"width=device-width\"><link rel=\"icon\""
                + " href=\"data:,\">")
        .append(TITLE + "<style>\n" + STYLE + "</style></head><body><div class=\"robustmix\">\n")
        .append(overview(subject, digest, history == null ? List.of() : history.fit().choices()))
        .append(drift == null ? "" : DriftSection.of(drift))
        .append(warnings(warnings))
        .append(history == null ? "" : clumps(history.fit().clumps()))
        .append(numbers ? new ClusterMap(subject, digest.sample).section(digest) : "")
        .append(numbers ? new Profiles(subject).section() : "")
        .append(Charts.uncertainty(digest))
        .append(numbers ? Charts.distances(digest, subject.cutOff()) : "");
    if (history != null) {
      Fit fit = history.fit();
      page.append(Charts.criteria(fit.scores(), fit.chosen().k()))
          .append(Charts.trimmingCurves(history.curves()))
          .append(
              Charts.convergence(
                  fit.objectives().stream().mapToDouble(each -> each).toArray(), fit.converged()));
    }
    OptionalInt identifier =
        certain ? OptionalInt.of(0) : Identifiers.chosen(digest, identifiers.size());
    return page.append(WorstOutliers.section(subject, digest, identifiers, identifier))
        .append("</div></body></html>\n")
        .toString();
  }

  private static String overview(Subject subject, Digest digest, List<String> choices) {
    Mixture mixture = subject.mixture();
    long scored = Arrays.stream(digest.sizes).sum();
    long outliers = Arrays.stream(digest.outliers).sum();
    String facts =
        String.format(
            Locale.ROOT,
            "%,d rows%s, %s, method “%s”, %s %s. %s%,d rows (%s) are outliers by" + " the %s rule.",
            scored,
            scored < digest.rows ? " (and " + (digest.rows - scored) + " incomplete)" : "",
            Words.count(subject.names().size(), "feature"),
            Html.escape(subject.values().method()),
            subject.values().categories().areAll() ? "categorical" : mixture.family().name(),
            subject.pieces().clustering().unions().isNone() ? "clusters" : "pieces",
            digest.marginalized > 0
                ? Html.number((double) digest.marginalized)
                    + " rows lack cells, and are scored on the others. "
                : "",
            outliers,
            Html.percent((double) outliers / Math.max(1, scored)),
            subject.rule());
    String chosen =
        choices.isEmpty()
            ? ""
            : "<p>Chosen: " + Html.escape(String.join("; ", Fit.abridged(choices))) + ".</p>";
    Portraits portraits = new Portraits(subject);
    BiFunction<Integer, Integer, String> rows =
        (from, to) ->
            Html.table(
                List.of("Cluster", "Weight", "Regular rows", "Outliers", "What sets it apart"),
                IntStream.range(from, to)
                    .mapToObj(
                        j ->
                            List.of(
                                "<span style=\"color:" + Plot.colour(j) + "\">●</span> " + j,
                                Html.percent(mixture.get(j).weight()),
                                Html.number((double) (digest.sizes[j] - digest.outliers[j])),
                                Html.number((double) digest.outliers[j]),
                                portraits.of(j))));
    int shown = Math.min(SHOWN, mixture.k());
    String table =
        rows.apply(0, shown)
            + (shown == mixture.k()
                ? ""
                : "<details><summary>"
                    + Words.count(
                        mixture.k() - shown,
                        mixture.isLargestFirst() ? "smaller cluster" : "further cluster")
                    + "</summary>"
                    + rows.apply(shown, mixture.k())
                    + "</details>");
    String title = Words.count(mixture.k(), "cluster");
    return "<header class=\"wide\"><h1>"
        + title
        + "</h1><p>"
        + facts
        + "</p>"
        + chosen
        + table
        + "</header>\n";
  }

  private static String clumps(List<Clumps.Found> clumps) {
    String items =
        clumps.stream()
            .limit(SHOWN)
            .map(each -> "<p>" + Html.escape(each.description()) + ".</p>")
            .collect(Collectors.joining());
    return clumps.isEmpty()
        ? ""
        : Html.section(
            "clumps",
            "Clumps",
            "Tight groups among the training data's outliers. Each may be a fault, or a segment too"
                + " small to be a cluster.",
            items,
            true);
  }

  private static String warnings(List<String> warnings) {
    String items =
        warnings.stream()
            .map(each -> "<li>" + Html.escape(each) + "</li>")
            .collect(Collectors.joining("", "<ul>", "</ul>"));
    return warnings.isEmpty() ? "" : Html.section("warnings", "Warnings", "", items, true);
  }
}
