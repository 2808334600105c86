package robustmix.model.mixture;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.FormBundle;
import robustmix.core.math.Point;
import robustmix.model.shape.Rulers;

/** Scores single rows. Immutable, so threads may share one. */
public final class PointScorer {
  /** e to this power changes no sum that holds 1, so it is not computed. */
  private static final double UNDER_ROUNDING = -37;

  private final Mixture mixture;
  private final Family family;
  private final UnaryOperator<double[]> forms;
  private final double[] heights;
  private final OutlierRule rule;

  /**
   * What a model says of one row.
   *
   * @param distance the least Mahalanobis distance from any cluster that is not empty
   * @param bayesFactor TCLUST's Remark 3: at most 0, and near 0 where the decision is doubtful
   * @param nearest the cluster at that distance
   */
  @SuppressWarnings("ArrayRecordComponent") // Made for each row and handed on; a copy would show.
  public record Prediction(
      int cluster,
      double[] probabilities,
      boolean outlier,
      double distance,
      double logDensity,
      double bayesFactor,
      int nearest) {}

  public PointScorer(Mixture mixture, OutlierRule rule) {
    this.mixture = mixture;
    this.family = mixture.family();
    this.forms = squaredDistances(mixture);
    this.heights = mixture.components().stream().mapToDouble(Component::height).toArray();
    this.rule = rule;
  }

  /** From a row to its d² from each cluster, perhaps followed by padding. */
  static UnaryOperator<double[]> squaredDistances(Mixture mixture) {
    return mixture.isCompact()
        ? new Rulers(mixture.means(), mixture.shapes())::at
        : new FormBundle(mixture.components().stream().map(Component::form).toList())::at;
  }

  public Prediction predict(double[] row) {
    return predict(row, new int[0]);
  }

  /** From its numbers and the codes of its categorical cells. */
  Prediction predict(double[] row, int[] codes) {
    double[] distances = forms.apply(row);
    double[] joints = new double[heights.length];
    for (int j = 0; j < joints.length; j++) {
      joints[j] = heights[j] + family.logDensity(distances[j]);
    }
    return decide(distances, joints, codes, null);
  }

  /** For the row that the marginals have selected, which has so many cells. */
  Prediction predict(Marginals row, int cells, int[] codes) {
    double[] distances = Point.of(heights.length, j -> row.given(j).squaredDistance()).toArray();
    return decide(
        distances,
        Point.of(heights.length, j -> row.logJoint(j, distances[j])).toArray(),
        codes,
        // Without a number, only a foreign level is outside.
        rule.marginal().squared(Math.max(1, cells)));
  }

  /** The cluster that is nearest by these distances, among those that are not empty. */
  private int nearest(double[] distances) {
    int nearest = -1;
    for (int j = 0; j < heights.length; j++) {
      if (heights[j] > Double.NEGATIVE_INFINITY
          && (nearest < 0 || distances[j] < distances[nearest])) {
        nearest = j;
      }
    }
    return nearest;
  }

  /**
   * Turns the values of log(α f) into the probabilities, in place. The radii are for a row that
   * lacks cells.
   */
  private Prediction decide(
      double[] distances, double[] shares, int[] codes, @Nullable Point radii) {
    for (int j = 0; codes.length > 0 && j < shares.length; j++) {
      shares[j] += mixture.get(j).levels().logTilt(codes);
      distances[j] += mixture.get(j).foreignness(codes, family);
    }

    double top = Double.NEGATIVE_INFINITY;
    double second = top;
    int cluster = 0;
    for (int j = 0; j < shares.length; j++) {

      if (shares[j] > top) {
        second = top;
        top = shares[j];
        cluster = j;
      } else if (shares[j] > second) {
        second = shares[j];
      }
    }
    double total = 0;
    for (int j = 0; j < shares.length; j++) {
      double gap = shares[j] - top;
      shares[j] = gap == 0 ? 1 : gap < UNDER_ROUNDING ? 0 : Math.exp(gap);
      total += shares[j];
    }
    double logDensity = top;
    if (total > 1) {
      logDensity += Math.log(total);
      for (int j = 0; j < shares.length; j++) {
        shares[j] /= total;
      }
    }
    // Half the excess of d² is what a Gaussian's log-density falls short of that on its edge.
    double inside =
        radii == null
            ? 0
            : Point.of(
                        shares.length,
                        j ->
                            heights[j] > Double.NEGATIVE_INFINITY
                                ? radii.get(j) - distances[j]
                                : -Double.MAX_VALUE)
                    .max()
                / 2;
    boolean outlier = radii == null ? rule.isOutlier(distances, top, logDensity) : inside < 0;
    Trimming trimming = rule.trimming();
    double bayesFactor =
        !outlier || trimming == null
            ? Math.max(-Double.MAX_VALUE, second - top)
            : radii != null ? inside : (trimming.soft() ? logDensity : top) - trimming.threshold();
    int nearest = nearest(distances);
    return new Prediction(
        cluster, shares, outlier, Math.sqrt(distances[nearest]), logDensity, bayesFactor, nearest);
  }
}
