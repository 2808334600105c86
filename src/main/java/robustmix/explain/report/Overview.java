package robustmix.explain.report;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.error.Words;
import robustmix.explain.describe.DescriptionValues;
import robustmix.explain.describe.Trust;

/** The top of the page: the clusters, and how far to trust them. */
final class Overview {
  private Overview() {}

  static String of(ReportData data) {
    Digest digest = data.digest();
    int k = digest.sizes.length;
    long scored = Arrays.stream(digest.sizes).sum();
    long outliers = Arrays.stream(digest.outliers).sum();
    String facts =
        String.format(
            Locale.ROOT,
            "A cluster is a group of similar rows. Outliers fit no cluster well, and are counted"
                + " with the likeliest: there %s %,d (%s).%s",
            outliers == 1 ? "is" : "are",
            outliers,
            Html.percent((double) outliers / Math.max(1, scored)),
            scored < digest.rows
                ? String.format(
                    Locale.ROOT,
                    " Another %,d rows are incomplete, and left out.",
                    digest.rows - scored)
                : "");
    int shown = Math.min(Page.SHOWN, k);
    String further =
        Words.count(
            k - shown,
            data.subject().mixture().isLargestFirst() ? "smaller cluster" : "further cluster");
    return String.format(
        Locale.ROOT,
        "<header class=\"wide\"><h1>%s in %,d rows</h1><p>%s</p>%s%s%s</header>\n",
        Words.count(k, "cluster"),
        scored,
        facts,
        data.description()
            .trust()
            .map(
                trust ->
                    "<p class=\"verdict"
                        + (trust.doubtful() ? " doubtful" : "")
                        + "\">"
                        + Html.escape(trust.verdict())
                        + "</p>")
            .orElse(
                "<p>Whether other rows would give the same clusters has not been tested."
                    + " <code>robustmix describe</code> does that.</p>"),
        table(data, 0, shown),
        shown == k ? "" : Html.details(further, table(data, shown, k)));
  }

  private static String table(ReportData data, int from, int to) {
    DescriptionValues description = data.description();
    Optional<Point> stability =
        description.trust().map(Trust::stability).filter(each -> each.size() > 1);
    Point shares = description.shares();
    return Html.list(
        Stream.of(
                Stream.of("Cluster", "Rows", "Share", "Outliers"),
                stability.map(any -> "Stability").stream(),
                Stream.of("What sets it apart"))
            .flatMap(each -> each)
            .toList(),
        IntStream.range(from, to)
            .mapToObj(
                j ->
                    Stream.of(
                            Stream.of(
                                Html.cluster(j),
                                Html.count(data.digest().sizes[j]),
                                Html.percent(shares.get(j)),
                                Html.count(data.digest().outliers[j])),
                            stability
                                .map(
                                    each ->
                                        String.format(
                                            Locale.ROOT,
                                            "%.2f <small>%s</small>",
                                            each.get(j),
                                            Trust.word(each.get(j))))
                                .stream(),
                            Stream.of(Html.escape(description.portraits().get(j))))
                        .flatMap(each -> each)
                        .toList()));
  }
}
