package robustmix.explain.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.fit.Limits;
import robustmix.model.feature.UserCluster;
import robustmix.model.mixture.ModelScorer;

/** The table of the most distant rows, with the features that make them so. */
final class WorstOutliers {
  private static final int FEATURES = 3;

  /** A feature is named if it makes at least this share of the largest one's part. */
  private static final double NOTABLE = 0.2;

  /** If the features named make less than this share of the distance, it lies in many. */
  private static final double DIFFUSE = 0.25;

  private WorstOutliers() {}

  /** The identifier is a position among the columns whose cells the digest kept. */
  static String section(
      Subject subject, Digest digest, List<String> columns, OptionalInt identifier) {
    List<String> headers =
        new ArrayList<>(List.of("Row", "Distance", "Nearest cluster", "What sets it apart"));
    identifier.ifPresent(column -> headers.add(0, Html.escape(columns.get(column))));
    Stream<List<String>> rows =
        digest.worst.stream()
            .map(
                row ->
                    Stream.concat(
                            identifier.stream()
                                .mapToObj(column -> Html.escape(row.labels().get(column))),
                            describe(subject, row))
                        .toList());
    return digest.worst.isEmpty()
        ? Html.section("outliers", "The worst outliers", "No row is an outlier.", "", true)
        : Html.section(
            "outliers",
            "The worst outliers",
            "Rows count from 1. The features named add most to the distance from the nearest"
                + " cluster.",
            Html.table(headers, rows),
            true);
  }

  private static Stream<String> describe(Subject subject, Digest.Outlier row) {
    ModelScorer.Result result =
        subject
            .scorer()
            .score(
                row.features().map(Limits::tamed).toArray(),
                new ModelScorer.Extras(false, false, true));
    Point parts = Objects.requireNonNull(result.contributions());
    int nearest = result.prediction().nearest();
    UserCluster cluster = subject.values().clusters().get(nearest);
    int[] named =
        Arrays.stream(Quantiles.order(parts.times(-1).toArray()))
            .limit(FEATURES)
            .filter(f -> parts.get(f) > 0 && parts.get(f) >= NOTABLE * parts.max())
            .toArray();
    String reasons =
        Arrays.stream(named)
            .mapToObj(
                f ->
                    "<b>"
                        + Html.escape(subject.names().get(f))
                        + "</b> is "
                        + reason(subject, cluster, f, row.features().get(f)))
            .collect(Collectors.joining("; "));
    return Stream.of(
        Long.toString(row.index() + 1),
        Html.number(row.distance()),
        Integer.toString(nearest),
        parts.select(named).sum() < DIFFUSE * parts.sum()
            ? "Many features, each a little."
            : reasons);
  }

  private static String reason(Subject subject, UserCluster cluster, int feature, double value) {
    Categories categories = subject.values().categories();
    int index = categories.index(feature);
    return categories
        .at(feature)
        .map(
            column ->
                column.levelOf(value).map(Html::escape).orElse("a rare value")
                    + " (hardly ever in this cluster)")
        .or(
            () ->
                subject
                    .date(index, value)
                    .flatMap(
                        date ->
                            subject
                                .date(index, cluster.mean().get(index))
                                .map(usual -> date + " (usually about " + usual + ")")))
        .orElseGet(
            () ->
                Html.number(value)
                    + " (usually "
                    + Html.number(cluster.mean().get(index))
                    + " ± "
                    + Html.number(Math.sqrt(cluster.covariance().get(index, index)))
                    + ")");
  }
}
