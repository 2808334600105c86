package robustmix.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Thinning;
import robustmix.error.Words;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.Binning;
import robustmix.model.feature.ColumnProfile;
import robustmix.model.feature.FeatureMap;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;
import robustmix.search.grow.Births;
import robustmix.search.grow.Group;

/**
 * The tight groups among a fit's outliers, found as births are, and described in the user's units.
 */
public final class Clumps {
  /** A value so many times another is described by that factor. */
  private static final double FACTOR = 3;

  /**
   * In all features and the user's units.
   *
   * @param centre the medians of its rows
   * @param spread their deviations, from the median absolute ones; 0 for a feature that is left
   *     out. A binned feature has the mean and the deviation of the cluster that they resemble.
   */
  public record Found(long rows, Point centre, Point spread, String description)
      implements Serializable {}

  private final FeatureMap map;
  private final Mixture mixture;
  private final Warps warps;

  /** The mixture, and all rows that it is given, are in the warped coordinates. */
  public Clumps(FeatureMap map, Mixture mixture, Warps warps) {
    this.map = map;
    this.mixture = mixture;
    this.warps = warps;
  }

  /** Among the outliers that a pass has counted. The predicate tells the sample's regular rows. */
  public static List<Found> of(
      Data data, Mixture mixture, Warps warps, ClusterCounts counts, IntPredicate regular) {
    LocalRows sample = data.sample().rows();
    double factor = data.rows().count() / sample.weight();
    Clumps clumps = new Clumps(data.map(), mixture, warps);
    return clumps
        .groups(
            counts.flagged().rows(data.rows().unit()).complete(),
            counts.flagged().weight() / data.rows().unit(),
            sample.reweighted(i -> regular.test(i) ? factor * sample.weight(i) : 0),
            data.sample().regulariser())
        .stream()
        .map(clumps::described)
        .toList();
  }

  /**
   * The largest first, from some of so many outliers. The regular rows are weighted to stand for
   * all.
   */
  List<Group> groups(LocalRows some, double flagged, LocalRows regular, Regulariser regulariser) {
    // As copies: one row is a clump too, if it weighs far more than most.
    double rows = some.weight() / Math.max(1, Math.min(usualWeight(some), usualWeight(regular)));
    if (rows < Neighbourhood.FEWEST) {
      return List.of();
    }
    LocalRows copies =
        Thinning.resample(
            some, (int) Math.min(rows, Math.max(some.length(), 20 * Neighbourhood.FEWEST)));
    LocalRows outliers = copies.reweighted(i -> flagged / copies.length());
    List<Group> clusters = new ArrayList<>(Group.of(mixture, regular.weight() + flagged));
    clusters.set(0, new Group(regular, clusters.get(0).core(), false));
    return Births.among(outliers, clusters, regulariser, Double.POSITIVE_INFINITY).stream()
        .sorted(Comparator.comparingDouble(each -> -each.count()))
        .toList();
  }

  private static double usualWeight(LocalRows rows) {
    double[] weights =
        IntStream.range(0, rows.length()).mapToDouble(rows::weight).filter(w -> w > 0).toArray();
    return weights.length == 0 ? 1 : Quantiles.median(weights);
  }

  public Found described(Group group) {
    LocalRows rows = group.rows().map(this::toUsers);
    Point centre = Point.of(rows.dimension(), f -> Quantiles.median(rows.column(f)));
    Point spread =
        Point.of(
            rows.dimension(),
            f ->
                ColumnProfile.MAD_TO_DEVIATION
                    * Quantiles.median(
                        Point.of(rows.column(f))
                            .map(value -> Math.abs(value - centre.get(f)))
                            .toArray()));
    Function<Component, Point> gaps =
        cluster ->
            Point.of(
                rows.dimension(),
                f ->
                    Math.pow(
                        (group.core().mean().get(f) - cluster.mean().get(f)) / cluster.deviation(f),
                        2));
    // Its rows may be those of the cluster that they resemble in all features but one.
    Component like =
        mixture.components().stream()
            .filter(each -> !each.isEmpty())
            .min(
                Comparator.<Component>comparingDouble(each -> withoutGreatest(gaps.apply(each)))
                    .thenComparingDouble(each -> gaps.apply(each).max()))
            .orElseThrow();
    int feature = Quantiles.argMax(gaps.apply(like).toArray());
    double usual = toUsers(like.mean()).get(feature);
    double ratio = centre.get(feature) / usual;
    DoubleFunction<Optional<String>> date =
        at -> map.dates().shown(map.feature(feature), at, like.deviation(feature));
    Optional<String> dates =
        date.apply(centre.get(feature))
            .flatMap(own -> date.apply(usual).map(other -> own + ", where " + other + " is usual"));
    String value =
        ratio >= FACTOR
                && Math.abs(usual)
                    > Math.abs(
                        toUsers(like.mean().plus(like.shape().variances().map(Math::sqrt)))
                                .get(feature)
                            - usual)
            ? Words.number(ratio, 2) + " times the usual"
            : Words.beside(centre.get(feature), usual, 4)
                + ", where "
                + Words.beside(usual, centre.get(feature), 4)
                + " is usual";
    long count = Math.round(group.count());
    Binning binning = map.binning();
    return new Found(
        count,
        map.lift(centre, like.levels()),
        map.subspace()
            .widened(binning.merged(spread, c -> Math.sqrt(binning.variance(like.levels(), c)))),
        Words.count(count, "outlier")
            + " lie together; their "
            + map.name(feature)
            + " is about "
            + dates.orElse(value));
  }

  private static double withoutGreatest(Point values) {
    return Arrays.stream(values.toArray()).sorted().limit(values.size() - 1L).sum();
  }

  private Point toUsers(Point point) {
    return map.units().toUsers(warps.invert(point));
  }
}
