package robustmix.explain.report;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.error.Words;
import robustmix.explain.describe.Importance;
import robustmix.explain.describe.Profile;
import robustmix.explain.describe.Profiles;

/** The most important features, cluster by cluster, with the figures of their rows. */
final class ProfileTable {
  private static final int FEATURES = 20;

  /** So many fit across a page. Further clusters get further tables. */
  private static final int CLUSTERS = 8;

  private final ReportData data;
  private final Profiles profiles;
  private final Importance importance;
  private final int[] features;

  ProfileTable(ReportData data) {
    this.data = data;
    profiles = data.description().profiles();
    importance = data.description().importance();
    features = importance.ranking().limit(FEATURES).toArray();
  }

  String section() {
    int k = data.digest().sizes.length;
    int width = data.subject().names().size();
    String further =
        IntStream.iterate(CLUSTERS, j -> j < k, j -> j + CLUSTERS)
            .mapToObj(j -> table(j, Math.min(k, j + CLUSTERS)))
            .collect(Collectors.joining());
    return Html.section(
        "profiles",
        "What sets the clusters apart",
        "Importance runs from 0 to 1, and says how much a row's cluster depends on the column. Each"
            + " cell has the mean of the cluster's rows with the range of their middle half, or"
            + " their commonest value. Outliers are left out. Orange is above the other clusters,"
            + " and blue below."
            + (width > FEATURES
                ? " These are the " + FEATURES + " most important of " + width + " columns."
                : ""),
        table(0, Math.min(k, CLUSTERS))
            + (further.isEmpty()
                ? ""
                : Html.details(Words.count(k - CLUSTERS, "further cluster"), further)),
        true);
  }

  private String table(int from, int to) {
    StringBuilder table =
        new StringBuilder(
            "<div class=\"grid\"><table><tr><th>Column<br><small>Importance</small></th>");
    IntStream.range(from, to).forEach(j -> table.append("<th>" + Html.cluster(j) + "</th>"));
    table.append("<th>All</th></tr>\n");
    for (int f : features) {
      table.append(
          String.format(
              Locale.ROOT,
              "<tr><td>%s<br><small>%.2f</small></td>",
              Html.escape(data.subject().names().get(f)),
              importance.values().get(f)));
      IntStream.range(from, to)
          .forEach(
              j ->
                  table.append(
                      cell(f, profiles.of(j, f), importance.contrasts().get(f).get(j).shift())));
      table.append(cell(f, profiles.overall(f), 0)).append("</tr>\n");
    }
    return table.append("</table></div>").toString();
  }

  private String cell(int feature, Profile profile, double contrast) {
    Map<String, Double> levels = profile.levels();
    Double missing = profile.missing();
    String lacking =
        missing == null || missing < 0.005 ? "" : Profiles.percent(missing) + " missing";
    if (levels == null) {
      String low = profiles.shown(feature, profile.q1());
      String high = profiles.shown(feature, profile.q3());
      return cell(
          contrast,
          profiles.shown(feature, profile.mean()),
          low.equals(high) ? "" : low + " to " + high,
          lacking);
    }
    return levels.keySet().stream()
        .findFirst()
        .map(
            level ->
                cell(
                    Math.max(0, profile.share(level) - profiles.overall(feature).share(level)),
                    Html.escape(Identifiers.label(level)),
                    Profiles.percent(profile.share(level)),
                    lacking))
        .orElseGet(() -> cell(0, "-", lacking));
  }

  /** The contrast runs from −1 to 1. */
  private static String cell(double contrast, String figure, String... notes) {
    long opacity = Math.round(128 * Math.min(1, Math.abs(contrast)));
    return (opacity < 16
            ? "<td>"
            : String.format(
                Locale.ROOT,
                "<td style=\"background:%s%02x\">",
                Plot.colour(contrast > 0 ? 1 : 4),
                opacity))
        + figure
        + Stream.of(notes)
            .filter(note -> !note.isEmpty())
            .map(note -> "<br><small>" + note + "</small>")
            .collect(Collectors.joining())
        + "</td>";
  }
}
