package robustmix.explain.report;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.explain.drift.Census;
import robustmix.explain.drift.Comparison;
import robustmix.fit.Baseline;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.OutlierRule;
import robustmix.spark.Features;

/**
 * A model, as the report and the command line need it.
 *
 * @param values with one component for each cluster
 * @param pieces the same before they were merged
 * @param model as it scores rows
 * @param marginalizes whether rows with missing cells are scored
 * @param rule in words
 * @param flagging the same for a {@link Baseline}
 * @param radii the squared radii of the clusters' ellipsoids
 * @param planeRadii the same for their shadows in a plane
 * @param names of all features
 */
public record Subject(
    ModelValues values,
    ModelValues pieces,
    ModelValues model,
    ModelScorer scorer,
    boolean marginalizes,
    String rule,
    String flagging,
    Point radii,
    Point planeRadii,
    List<String> names)
    implements Serializable {
  /** A share above 0 flags in place of the rule. */
  public static Subject of(
      ModelValues model,
      String column,
      ModelScorer scorer,
      boolean marginalizes,
      OutlierRule.Choice rule,
      double share) {
    ModelValues pieces = model.widened();
    ModelValues values = pieces.merged();
    OutlierRule ellipsoids =
        new OutlierRule.Choice(false, rule.level()).of(model.clustering().merged());
    List<String> names = values.names();
    return new Subject(
        values,
        pieces,
        model,
        scorer,
        marginalizes,
        share > 0 ? "outlier share's" : rule.byTrimming() ? "trimming" : "ellipsoid",
        Baseline.rule(rule, share),
        ellipsoids.squaredRadii(),
        ellipsoids.marginal().squared(2),
        IntStream.range(0, values.width())
            .mapToObj(new Features(column, Features.Layout.VECTOR, names)::name)
            .toList());
  }

  /** Judges a census of new rows. */
  public Comparison compare(Census census) {
    return Comparison.of(model, scorer, names, flagging, census);
  }

  /** The clusters in the independent features, on the scale on which distances are measured. */
  Mixture mixture() {
    return values.clustering().mixture();
  }

  /** The clusters that are not empty. */
  IntStream occupied() {
    return IntStream.range(0, mixture().k()).filter(j -> !mixture().get(j).isEmpty());
  }

  /** The position among the numeric features of an independent one. */
  int feature(int coordinate) {
    return values.independent().get(coordinate);
  }

  String name(int coordinate) {
    return names.get(values.categories().position(feature(coordinate)));
  }

  /** The ellipsoid of the largest cluster; only a trimmed fit's clusters have different ones. */
  double cutOff() {
    return Math.sqrt(radii.get(Quantiles.argMax(mixture().weights().toArray())));
  }

  /** Of all regular rows, on the scale of {@link #mixture}. */
  Point totalVariances() {
    Point centre = mixture().mean();
    return weighted(
        each -> each.shape().variances().plus(each.mean().minus(centre).map(gap -> gap * gap)));
  }

  /** The independent features, those that part the clusters most first. */
  int[] mostTelling() {
    Point total = totalVariances();
    Point within = weighted(each -> each.shape().variances());
    return Quantiles.order(Point.of(total.size(), f -> within.get(f) / total.get(f)).toArray());
  }

  private Point weighted(Function<Component, Point> figure) {
    return mixture().components().stream()
        .map(each -> figure.apply(each).times(each.weight()))
        .reduce(Point::plus)
        .orElseThrow();
  }
}
