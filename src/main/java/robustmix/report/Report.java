package robustmix.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import robustmix.ml.RobustMixtureModel;
import robustmix.ml.RobustMixtureSummary;

/**
 * The HTML report. It has no script and fetches nothing, and its style cannot leak into a notebook.
 */
public final class Report {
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

  private Report() {}

  /** A page about a model and some data, with the fit's charts and warnings if it has a summary. */
  public static String html(RobustMixtureModel model, Dataset<?> data) {
    return html(model, data, model.hasSummary() ? List.of(model.summary().warnings()) : List.of());
  }

  /** The same, with these warnings in place of the fit's own. */
  public static String html(RobustMixtureModel model, Dataset<?> data, List<String> warnings) {
    Clusters clusters = Clusters.of(model);
    Digest digest = Digest.of(model, data);
    StringBuilder page = new StringBuilder();
    page.append("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")
        .append(
            "<meta name=\"viewport\" content=\"width=device-width\"><link rel=\"icon\""
                + " href=\"data:,\">")
        .append(
            "<title>robustmix report</title><style>\n"
                + STYLE
                + "</style></head><body><div class=\"robustmix\">\n")
        .append(overview(model, digest))
        .append(warnings(warnings))
        .append(new ClusterMap(clusters, digest.sample).section(digest.rows))
        .append(Charts.profiles(clusters))
        .append(Charts.uncertainty(digest))
        .append(Charts.distances(digest, Digest.cutOff(model)));
    if (model.hasSummary()) {
      RobustMixtureSummary summary = model.summary();
      page.append(Charts.criteria(summary.candidates().collectAsList(), model.getK()))
          .append(Charts.trimmingCurves(summary.trimmingCurves().collectAsList()))
          .append(Charts.convergence(summary.objectiveHistory(), summary.converged()));
    }
    return page.append(WorstOutliers.section(clusters, digest.worst))
        .append("</div></body></html>\n")
        .toString();
  }

  private static String overview(RobustMixtureModel model, Digest digest) {
    long scored = Arrays.stream(digest.sizes).sum();
    long outliers = Arrays.stream(digest.outliers).sum();
    String facts =
        String.format(
            Locale.ROOT,
            "%,d rows%s, %d feature(s), method “%s”, %s clusters. %,d rows (%s) are outliers by the"
                + " %s rule.",
            scored,
            scored < digest.rows ? " (and " + (digest.rows - scored) + " incomplete)" : "",
            model.numFeatures(),
            Html.escape(model.method()),
            model.family(),
            outliers,
            Html.percent((double) outliers / Math.max(1, scored)),
            model.getOutlierShare() > 0 ? "outlier share's" : model.getOutlierRule());
    String[] choices = model.hasSummary() ? model.summary().choices() : new String[0];
    String chosen =
        choices.length == 0
            ? ""
            : "<p>Chosen: " + Html.escape(String.join("; ", choices)) + ".</p>";
    double[] weights = model.weights();
    String table =
        Html.table(
            List.of("Cluster", "Weight", "Regular rows", "Outliers"),
            IntStream.range(0, model.getK())
                .mapToObj(
                    j ->
                        List.of(
                            "<span style=\"color:" + Plot.colour(j) + "\">●</span> " + j,
                            Html.percent(weights[j]),
                            Html.number((double) (digest.sizes[j] - digest.outliers[j])),
                            Html.number((double) digest.outliers[j]))));
    return "<header class=\"wide\"><h1>"
        + model.getK()
        + (model.getK() == 1 ? " cluster" : " clusters")
        + "</h1><p>"
        + facts
        + "</p>"
        + chosen
        + table
        + "</header>\n";
  }

  private static String warnings(List<String> warnings) {
    String items =
        warnings.stream()
            .map(each -> "<li>" + Html.escape(each) + "</li>")
            .collect(Collectors.joining("", "<ul>", "</ul>"));
    return warnings.isEmpty() ? "" : Html.section("warnings", "Warnings", "", items, true);
  }
}
