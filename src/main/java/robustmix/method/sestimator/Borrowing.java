package robustmix.method.sestimator;

import java.util.Arrays;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Prior;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Scatter;

/**
 * The prior and the tails that the sample shows.
 *
 * @param floors for each cluster, from its own ties
 * @param widest for each cluster, the mean variance of its cells' intervals
 */
record Borrowing(
    Prior prior, Regulariser common, List<Regulariser> floors, List<Point> widest, Family tails)
    implements Support {
  /** Around a spike, this share of a cluster is its own, and the rest may be outliers. */
  private static final double OWN = 0.85;

  /** That share of a Gaussian lies within so many deviations. */
  private static final double OWN_DEVIATIONS = 1.44;

  /** The groups are the sample's rows by their clusters in the fit. */
  static Borrowing of(NoisyMixture fit, Sample sample, List<LocalRows> groups) {
    Regulariser common = sample.regulariser();
    Prior prior = Prior.moderate(sample.dimension()).chosen(fit.scatters(sample), common);

    return new Borrowing(
        prior,
        common,
        groups.stream()
            .map(
                group ->
                    new Regulariser(
                        Point.of(
                            sample.dimension(),
                            f ->
                                Math.max(
                                    common.floor().get(f),
                                    sample.columns().get(f).ties().isPoint()
                                        ? 0
                                        : spikeFloor(group, f)))))
            .toList(),
        fit.intervals(),
        fit.clusters().family());
  }

  /**
   * An S-estimate shrinks onto a value that half of its rows share, and would flag all the others.
   */
  private static double spikeFloor(LocalRows group, int feature) {
    if (group.length() == 0) {
      return 0;
    }
    double[] column = group.column(feature);
    double[] weights = group.weights();
    double median = Quantiles.of(column, weights, 0.5);
    Arrays.setAll(column, i -> Math.abs(column[i] - median));
    double tied =
        Point.of(column.length, i -> column[i] == 0 ? weights[i] : 0).sum() - group.unit();
    return Math.pow(
        Math.max(0, tied / group.weight()) * Quantiles.of(column, weights, OWN) / OWN_DEVIATIONS,
        2);
  }

  @Override
  public List<Symmetric> borrowed(List<Scatter> scatters) {
    return prior.estimates(scatters, common);
  }

  /**
   * A cluster that is all one value has no use for an interval, so none exceeds twice its
   * deviation.
   */
  @Override
  public Point intervals(int cluster, Symmetric covariance) {
    return Point.of(
        covariance.size(), f -> Math.min(widest.get(cluster).get(f), 4 * covariance.get(f, f)));
  }

  @Override
  public Regulariser floor(int cluster) {
    return floors.get(cluster);
  }

  /** The rows that a cluster's covariance is worth: its own, and what the pool can lend. */
  double rowsBehind(Point counts, int cluster) {
    double others = counts.sum() - counts.get(cluster) + prior.fromDiagonal();
    return counts.get(cluster) + 1 / (1 / prior.loan(tails.dimension()) + 1 / others);
  }

  @Override
  public Mixture finished(Mixture mixture, Rows rows) {
    return new Reweighting(this).apply(mixture, rows);
  }

  @Override
  public boolean allowsAcceleration() {
    return true;
  }
}
