package robustmix.search.grow;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Rows;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;

/**
 * A cluster in the search, with a sample of its rows.
 *
 * @param core a Gaussian through them that strays do not move; its weight counts all the cluster's
 *     rows
 * @param added whether it must pass the {@link SizeLine} unasked, as one that a move has made must
 */
public record Group(LocalRows rows, Component core, boolean added) {

  /**
   * The share of the rows that makes the first two estimates of a core, and the level of the last.
   */
  private static final double NEAREST = 0.75;

  private static final double LEVEL = 0.99;

  public static Group of(LocalRows rows, Regulariser regulariser, boolean added) {
    Gaussian law = new Gaussian(rows.dimension());
    Component core = fitted(rows, rows.weights(), regulariser);
    for (int step = 0; step < 3; step++) {
      double[] distances = rows.squaredDistances(core.form());
      double scale = Quantiles.of(distances, rows.weights(), 0.5) / law.squaredRadius(0.5);
      double radius =
          step < 2
              ? Quantiles.of(distances, rows.weights(), NEAREST)
              : scale * law.squaredRadius(LEVEL);
      core = fitted(rows, within(rows, distances, radius), regulariser);
    }
    return new Group(rows, core.withWeight(rows.weight()), added);
  }

  static double[] within(LocalRows rows, double[] distances, double radius) {
    double[] weights = new double[distances.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = distances[i] <= radius ? rows.weight(i) : 0;
    }
    return weights;
  }

  /**
   * Of the rows of positive weight. The fewer they are, the more it leans on its diagonal and
   * allows for new rows.
   */
  static Component fitted(LocalRows rows, double[] weights, Regulariser regulariser) {
    Moments moments = rows.moments(weights, rows.point(Quantiles.argMax(weights)));
    double count = members(weights);
    double doubt = rows.dimension() / (count + rows.dimension());
    Symmetric scatter = moments.covariance();
    return new Component(
        moments.weight(),
        moments.mean(),
        regulariser.bound(
            scatter
                .blend(1 - doubt * doubt, Symmetric.diagonal(scatter.diagonal()), doubt * doubt)
                .times(1 + doubt)));
  }

  /** The number of rows of positive weight. */
  static double members(double[] weights) {
    int count = 0;
    for (double weight : weights) {
      count += weight > 0 ? 1 : 0;
    }
    return count;
  }

  static LocalRows together(List<LocalRows> pieces) {
    LocalRows.Builder builder = new LocalRows.Builder(pieces.get(0).dimension());
    pieces.forEach(
        piece ->
            IntStream.range(0, piece.length())
                .forEach(i -> builder.add(piece.row(i), piece.weight(i))));
    return builder.build().withUnit(1);
  }

  /** A mixture's clusters among so many rows, of which none is sampled yet. */
  public static List<Group> of(Mixture mixture, double count) {
    LocalRows none = new LocalRows.Builder(mixture.dimension()).build();
    return mixture.components().stream()
        .filter(each -> !each.isEmpty())
        .map(
            each ->
                new Group(
                    none,
                    each.withCovariance(each.covariance()).withWeight(each.weight() * count),
                    false))
        .toList();
  }

  /** With the shares of levels of the cluster that it came from. */
  Group like(Group earlier) {
    return new Group(rows, core.withLevels(earlier.core.levels()), added);
  }

  /** As a cluster of these rows, with its share of them as its weight. */
  public Component among(Rows all) {
    return core.withWeight(count() / all.count());
  }

  public double count() {
    return core.weight();
  }

  /** The mean of the logarithms of its deviations. */
  double width() {
    return core.shape().logDeterminant() / 2 / core.mean().size();
  }

  public static Mixture mixture(List<Group> groups) {
    return Mixture.gaussian(groups.stream().map(Group::core).toList());
  }
}
