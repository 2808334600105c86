package robustmix.explain.describe;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import robustmix.core.category.Cells;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/** Each cluster in a sentence, by the features that set its rows apart from the others'. */
final class Portraits {
  private static final int FEATURES = 3;

  /**
   * A feature is named if a cluster's share of some level or range differs by this from the
   * others'.
   */
  private static final double NOTABLE = 0.25;

  private final Described subject;
  private final Profiles profiles;
  private final Importance importance;
  private final double[] weights;
  private final Map<Integer, Optional<Point>> flags = new HashMap<>();

  Portraits(Described subject, Profiles profiles, Importance importance) {
    this.subject = subject;
    this.profiles = profiles;
    this.importance = importance;
    this.weights = SampledRow.weights(subject.regular(), subject.k());
  }

  String of(int cluster) {
    double share = weights[cluster] / Arrays.stream(weights).sum();
    if (!(share > 0 && share < 1)) {
      return share > 0 ? "all regular rows" : "no regular rows";
    }
    Point strengths =
        Point.of(
            subject.width(),
            f ->
                subject.category(f).isEmpty()
                    ? importance.contrasts().get(f).get(cluster).gap()
                    : level(cluster, f)
                        .map(level -> excess(cluster, f, level) / (1 - share))
                        .orElse(0.0));
    String traits =
        Arrays.stream(Quantiles.order(strengths.times(-1).toArray()))
            .limit(FEATURES)
            .filter(f -> strengths.get(f) >= NOTABLE)
            .mapToObj(
                f ->
                    level(cluster, f)
                        .map(level -> ofLevel(cluster, f, level))
                        .orElseGet(() -> ofNumber(cluster, f)))
            .collect(Collectors.joining("; "));
    return traits.isEmpty() ? "between the others, with no single feature to set it apart" : traits;
  }

  /** The one that it has most in excess. */
  private Optional<String> level(int cluster, int feature) {
    return Optional.ofNullable(profiles.of(cluster, feature).levels())
        .flatMap(
            levels ->
                levels.keySet().stream()
                    .max(Comparator.comparingDouble(level -> excess(cluster, feature, level))));
  }

  private double excess(int cluster, int feature, String level) {
    return profiles.of(cluster, feature).share(level) - profiles.overall(feature).share(level);
  }

  private String ofLevel(int cluster, int feature, String level) {
    return ofShare(
        feature,
        level,
        profiles.of(cluster, feature).share(level),
        profiles.overall(feature).share(level));
  }

  private String ofShare(int feature, String level, double share, double overall) {
    return String.format(
        Locale.ROOT,
        "%s %s %s (%s, against %s overall)",
        subject.names().get(feature),
        share > 0.5 ? "mostly" : "often",
        level,
        Profiles.percent(share),
        Profiles.percent(overall));
  }

  private String ofNumber(int cluster, int feature) {
    double mean = Objects.requireNonNull(profiles.of(cluster, feature).mean());
    double overall = Objects.requireNonNull(profiles.overall(feature).mean());
    Contrast contrast = importance.contrasts().get(feature).get(cluster);
    boolean high = contrast.shift() > 0;
    Optional<Point> flag = flags.computeIfAbsent(feature, subject::flag);
    if (flag.isPresent()) {
      double value = flag.get().get(high ? 1 : 0);
      double other = flag.get().get(high ? 0 : 1);
      return ofShare(
          feature,
          Cells.nameOf(value),
          (mean - other) / (value - other),
          (overall - other) / (value - other));
    }
    String side = subject.dates().has(feature) ? high ? "late" : "early" : high ? "high" : "low";
    // In a skewed column, most of a cluster may lie above the others and its mean still below.
    return String.format(
        Locale.ROOT,
        "%s %s (mean %s, against %s overall)",
        contrast.isShifted() && high == (mean > overall)
            ? side
            : contrast.inner() ? "middling" : "widely spread",
        subject.names().get(feature),
        profiles.shown(feature, mean),
        profiles.shown(feature, overall));
  }
}
