package robustmix.explain.report;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import robustmix.error.Words;
import robustmix.explain.describe.Trust;
import robustmix.explain.drift.Comparison;
import robustmix.fit.Fit;

/**
 * The HTML report. It has no script and fetches nothing, and its style cannot leak into a notebook.
 */
public final class Page {
  private static final String STYLE =
      """
      .robustmix{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1040px;margin:auto;padding:12px 20px;
      display:grid;grid-template-columns:repeat(auto-fit,minmax(min(380px,100%),1fr));gap:4px 28px;overflow-wrap:anywhere}
      .robustmix>*{min-width:0}
      .robustmix .wide{grid-column:1/-1}
      .robustmix h1{font-size:24px;margin:8px 0}
      .robustmix h2{font-size:17px;margin:18px 0 2px}
      .robustmix p{margin:0 0 6px;color:#555}
      .robustmix svg{width:100%;height:auto;max-width:1000px}
      .robustmix table{border-collapse:collapse}
      .robustmix th,.robustmix td{padding:3px 18px 3px 0;text-align:left;border-bottom:1px solid #e8e8e8}
      .robustmix th,.robustmix td:not(:last-child){white-space:nowrap}
      .robustmix .verdict{color:#222;font-size:16px;margin:8px 0 10px}
      .robustmix .doubtful{padding:8px 12px;background:#fff6e0;border-left:4px solid #E69F00}
      .robustmix td{vertical-align:top}
      .robustmix small{color:#555}
      .robustmix summary{cursor:pointer;margin:6px 0}
      .robustmix pre{overflow-x:auto;background:#f6f6f6;padding:8px;font-size:13px}
      .robustmix .grid{overflow-x:auto;margin-bottom:10px}
      .robustmix .grid th,.robustmix .grid td{padding:3px 9px;white-space:nowrap;line-height:1.25}
      .robustmix .grid tr>:first-child{position:sticky;left:0;background:#fff;padding-left:0;white-space:normal;min-width:7em;max-width:22em}
      @media(max-width:600px){.robustmix{padding:4px;font-size:13px}
      .robustmix #clusters{overflow-x:auto}
      .robustmix #clusters svg{min-width:640px}
      .robustmix .grid tr>:first-child{max-width:9em}
      .robustmix .list{width:100%}
      .robustmix .list tr{display:flex;flex-wrap:wrap;border-bottom:1px solid #e8e8e8}
      .robustmix .list th,.robustmix .list td:nth-child(n){border:0;flex:1 1 0;padding-right:6px;white-space:normal}
      .robustmix .list tr>:last-child:nth-child(n){flex-basis:100%}}
      .robustmix ul{margin:0;padding:8px 8px 8px 28px;background:#fff6e0;border-left:4px solid #E69F00}
      """;

  /** The clusters that are listed before the rest is folded away. */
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
   */
  public static String html(
      ReportData data,
      @Nullable History history,
      @Nullable Comparison drift,
      List<String> warnings) {
    Subject subject = data.subject();
    Digest digest = data.digest();
    boolean numbers = !subject.values().categories().areAll();
    String verdict = data.description().trust().map(Trust::verdict).orElse("");
    Predicate<String> told =
        each -> !verdict.isEmpty() && (each.equals(verdict) || each.startsWith(Fit.UNSTABLE));
    StringBuilder page = new StringBuilder();
    page.append(Overview.of(data))
        .append(drift == null ? "" : DriftSection.of(drift))
        .append(warnings(warnings.stream().filter(told.negate()).toList()))
        .append(new ProfileTable(data).section())
        .append(numbers ? new ClusterMap(subject, digest.sample).section(digest) : "")
        .append(Listings.rules(data))
        .append(Listings.anomalies(data))
        .append(model(subject, digest, history == null ? List.of() : history.fit().choices()))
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
    return around(page.toString());
  }

  /** The page of some sections. */
  static String around(String sections) {
    return "<!DOCTYPE html>\n"
        + "<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\""
        + " content=\"width=device-width\"><link rel=\"icon\" href=\"data:,\">"
        + (TITLE + "<style>\n" + STYLE + "</style></head><body><div class=\"robustmix\">\n")
        + sections
        + "</div></body></html>\n";
  }

  private static String model(Subject subject, Digest digest, List<String> choices) {
    String facts =
        String.format(
            Locale.ROOT,
            "Method “%s” on %s, with %s %s. Rows are outliers by the %s rule.%s",
            Html.escape(subject.values().method()),
            Words.count(subject.names().size(), "feature"),
            subject.values().categories().areAll()
                ? "categorical"
                : subject.mixture().family().name(),
            subject.pieces().clustering().unions().isNone() ? "clusters" : "pieces",
            subject.rule(),
            digest.marginalized > 0
                ? " "
                    + Html.count(digest.marginalized)
                    + " rows lack cells, and are scored on the others."
                : "");
    String chosen = "<p>Chosen: " + Html.escape(String.join("; ", Fit.abridged(choices))) + ".</p>";
    return Html.section(
        "model", "The model's details", facts, choices.isEmpty() ? "" : chosen, true);
  }

  static String warnings(List<String> warnings) {
    String items =
        warnings.stream()
            .map(each -> "<li>" + Html.escape(each) + "</li>")
            .collect(Collectors.joining("", "<ul>", "</ul>"));
    return warnings.isEmpty() ? "" : Html.section("warnings", "Warnings", "", items, true);
  }
}
