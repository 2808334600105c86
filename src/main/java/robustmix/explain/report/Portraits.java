package robustmix.explain.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.fit.LevelFigures;
import robustmix.model.feature.Bins;
import robustmix.model.feature.Warp;
import robustmix.model.mixture.Component;

/** Each cluster in a sentence, by the features that set it apart from the other clusters. */
final class Portraits {
  private static final int FEATURES = 3;

  /**
   * A feature is named if the cluster differs by this much from the rest, in their joint deviation.
   */
  private static final double NOTABLE = 0.5;

  private final Subject subject;
  private final Point centre;
  private final Point total;

  Portraits(Subject subject) {
    this.subject = subject;
    this.centre = subject.mixture().mean();
    this.total = subject.totalVariances();
  }

  /** As HTML. */
  String of(int cluster) {
    Component own = subject.mixture().get(cluster);
    double share = own.weight();
    if (own.isEmpty() || share > 1 - Quantiles.ROUNDING) {
      return own.isEmpty() ? "Empty." : "All regular rows.";
    }
    Point gaps = own.mean().minus(centre).times(1 / (1 - share));
    Point variances = own.shape().variances();
    Point contrasts =
        Point.of(
            gaps.size(),
            f -> {
              double others =
                  (total.get(f) - share * variances.get(f)) / (1 - share)
                      - share * Math.pow(gaps.get(f), 2);
              return gaps.get(f) / Math.sqrt(variances.get(f) + Math.max(0, others));
            });
    int[] strongest = Quantiles.order(contrasts.map(each -> -Math.abs(each)).toArray());
    long notable =
        Arrays.stream(strongest).filter(f -> Math.abs(contrasts.get(f)) >= NOTABLE).count();
    List<LevelFigures.Share> traits = new LevelFigures(subject.values()).traits(cluster);
    String levels =
        traits.stream()
            .limit(FEATURES)
            .map(each -> each.inWords(text -> "<b>" + Html.escape(text) + "</b>"))
            .collect(Collectors.joining("; ", "", traits.isEmpty() ? "" : "."));
    if (notable == 0) {
      return traits.isEmpty() ? "Between the others: no single feature sets it apart." : levels;
    }
    List<String> parts =
        Arrays.stream(strongest)
            .limit(Math.min(FEATURES, notable))
            .mapToObj(f -> phrase(cluster, f, contrasts.get(f) > 0))
            .toList();
    String rest =
        notable > FEATURES ? "; it also differs in " + (notable - FEATURES) + " more" : "";
    String sentence =
        parts.size() == 1
            ? parts.get(0)
            : String.join(", ", parts.subList(0, parts.size() - 1))
                + " and "
                + parts.get(parts.size() - 1);
    return Character.toUpperCase(sentence.charAt(0))
        + sentence.substring(1)
        + rest
        + (traits.isEmpty() ? "." : ". " + levels);
  }

  /** With the cluster's middle, to the digits that its deviation gives a meaning. */
  private String phrase(int cluster, int coordinate, boolean high) {
    Component own = subject.mixture().get(cluster);
    Warp warp = subject.values().warps().columns().get(coordinate);
    double exact = warp.invert(own.mean().get(coordinate));
    double deviation = own.deviation(coordinate) / Math.exp(warp.logSlope(exact));
    double unit = Math.pow(10, Math.floor(Math.log10(deviation / 2)));
    double middle = Math.rint(exact / unit) * unit;
    String name = " <b>" + Html.escape(subject.name(coordinate)) + "</b> (";
    Optional<String> date = subject.date(subject.feature(coordinate), exact);
    if (date.isPresent()) {
      return (high ? "late" : "early") + name + "about " + date.get() + ")";
    }
    String figure =
        subject
            .bins(coordinate)
            .filter(bins -> bins.kind() == Bins.Kind.FLAG)
            .map(
                bins -> {
                  double shown = bins.means().get(high ? 1 : 0);
                  double other = bins.means().get(high ? 0 : 1);
                  return Html.number(shown)
                      + " in "
                      + Html.percent((exact - other) / (shown - other))
                      + " of its rows";
                })
            .orElse("about " + Html.number(middle));
    return (high ? "high" : "low") + name + figure + ")";
  }
}
