package robustmix.search.grow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.method.start.Metrics;
import robustmix.method.start.Neighbourhood;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Gaussian;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;

/**
 * Tight groups among the rows that no cluster explains: an ellipsoid is grown from the densest row,
 * and kept if the shell around it holds clearly fewer rows.
 */
public final class Births {
  /** Of a Gaussian, the ellipsoid holds this share. */
  private static final double LEVEL = 0.995;

  /** Its shell has the same volume, but reaches at least this much further in d². */
  private static final double THINNEST = 1.3;

  /**
   * So many rows are tried as seeds; a group of {@link Neighbourhood#FEWEST} among {@link
   * Strata#MOST} nearly always has one.
   */
  private static final int SEEDS = 2500;

  /** The search ends after so many seeds in a row have failed. */
  private static final int FAILURES = 30;

  private static final int MAX_STEPS = 25;

  private final LocalRows rows;
  private final List<Group> clusters;
  private final Regulariser regulariser;
  private final double widest;
  private final double radius;

  /**
   * Where a large neighbour's tail fills the shell, the ellipsoid of nine tenths may still stand
   * out.
   */
  private final double core;

  private final double[] left;

  /** A group may be so wide, as {@link Group#width} has it. */
  private Births(LocalRows rows, List<Group> clusters, Regulariser regulariser, double widest) {
    this.rows = rows;
    this.clusters = clusters;
    this.regulariser = regulariser;
    this.widest = widest;
    this.radius = new Gaussian(rows.dimension()).squaredRadius(LEVEL);
    this.core = new Gaussian(rows.dimension()).squaredRadius(0.9);
    this.left = rows.weights();
  }

  public static List<Group> among(
      LocalRows rows, List<Group> clusters, Regulariser regulariser, double widest) {
    return rows.length() < Neighbourhood.FEWEST
        ? List.of()
        : new Births(rows, clusters, regulariser, widest).all();
  }

  private List<Group> all() {
    Covariance within = regulariser.bound(Group.mixture(clusters).pooledCovariance());
    LocalRows whitened = Metrics.whitened(rows, within);
    // Neighbours are counted among a part, so that with more rows a seed starts with more of them.
    int stride = Math.max(1, rows.length() / Strata.MOST);
    LocalRows some = whitened.where(i -> i % stride == 0);
    int seeds = Math.min(SEEDS, rows.length());
    IntUnaryOperator row = seed -> (int) ((long) seed * rows.length() / seeds);
    double[] sparseness =
        IntStream.range(0, seeds)
            .parallel()
            .mapToDouble(
                seed ->
                    Quantiles.smallest(
                        some.squaredDistances(whitened.point(row.applyAsInt(seed))),
                        Neighbourhood.FEWEST))
            .toArray();
    List<Group> born = new ArrayList<>();
    int failures = 0;
    for (int seed : Quantiles.order(sparseness)) {
      if (left[row.applyAsInt(seed)] > 0 && failures < FAILURES) {
        Optional<Group> group =
            grown(
                Group.within(
                    rows,
                    whitened.squaredDistances(whitened.point(row.applyAsInt(seed))),
                    sparseness[seed]));
        group.ifPresent(born::add);
        failures = group.isPresent() ? 0 : failures + 1;
      }
    }
    return born;
  }

  /** Whatever comes of it, its rows seed no other. */
  private Optional<Group> grown(double[] first) {
    double[] members = first;
    double[] distances = first;
    Group group = null;
    boolean apart = true;
    for (int step = 0; step < MAX_STEPS && apart; step++) {
      group = new Group(rows, Group.fitted(rows, members, regulariser), true);
      Component own = group.core();
      apart =
          group.width() <= widest
              && clusters.stream()
                  .allMatch(each -> own.squaredDistance(each.core().mean()) > radius);
      distances = rows.squaredDistances(own.form());
      double[] next = Group.within(rows, distances, radiusFor(members));
      if (!apart || Arrays.equals(next, members)) {
        break;
      }
      members = next;
    }
    double[] inside = members;
    boolean fresh =
        IntStream.range(0, left.length).filter(i -> inside[i] > 0 && left[i] > 0).count()
            >= Neighbourhood.FEWEST;
    Arrays.setAll(left, i -> inside[i] > 0 || first[i] > 0 ? 0 : left[i]);
    return apart
            && fresh
            && group != null
            && (standsOut(group, distances, radiusFor(inside)) || standsOut(group, distances, core))
        ? Optional.of(Group.of(rows.where(i -> inside[i] > 0), regulariser, true))
        : Optional.empty();
  }

  /** The densest few rows of a group make too tight an ellipsoid for its others. */
  private double radiusFor(double[] members) {
    return radius * Math.pow(1 + Neighbourhood.FEWEST / Math.max(1, Group.members(members)), 2);
  }

  /**
   * In a flat patch, or on a slope, the shell around an ellipsoid would hold at least as many rows.
   */
  private boolean standsOut(Group group, double[] distances, double edge) {
    double inside = within(group, distances, edge);
    double shell =
        within(group, distances, edge * Math.max(THINNEST, Math.pow(2, 2.0 / rows.dimension())))
            - inside;
    double seen = Group.members(Group.within(rows, distances, edge));
    return (inside - shell) * Math.sqrt(seen / inside / (inside + shell)) > Valley.EVIDENCE;
  }

  /** The rows within a d² of a group, those of the clusters too. */
  private double within(Group group, double[] distances, double edge) {
    QuadraticForm form = group.core().form();
    return Point.of(Group.within(rows, distances, edge)).sum()
        + clusters.stream()
            .map(Group::rows)
            .mapToDouble(own -> Point.of(Group.within(own, own.squaredDistances(form), edge)).sum())
            .sum();
  }
}
