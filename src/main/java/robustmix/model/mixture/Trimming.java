package robustmix.model.mixture;

import java.io.Serializable;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Point;

/**
 * What a trimmed fit keeps so as to treat new rows alike.
 *
 * @param threshold the score of the least likely kept row
 * @param soft whether a row's score is log Σ α f (EMT), not max log α f (TCLUST)
 * @param inflation for each cluster, the factor that undoes the shrinking of its covariance
 */
public record Trimming(double threshold, boolean soft, Point inflation) implements Serializable {
  /** Rows are scored by other arithmetic when predicted; the last kept row must stay kept. */
  private static final double SLACK = 1e-8;

  /**
   * The threshold cuts cluster j at some d² = q in units of its trimmed covariance. If the true
   * covariance is c times that, the cut is at q / c, and c is the consistency factor there.
   */
  public static Trimming of(Mixture mixture, double threshold, boolean soft, double trim) {
    int dimension = mixture.dimension();
    if (trim == 0) {
      return new Trimming(threshold, soft, Point.of(mixture.k(), j -> 1));
    }
    // Where the cut is too tight for any Gaussian: as if the cluster had lost thrice its share.
    double most =
        ChiSquare.consistencyFactor(
            dimension, ChiSquare.quantile(dimension, (1 - trim) / (1 + 2 * trim)));
    return new Trimming(
        threshold,
        soft,
        Point.of(
            mixture.k(),
            j -> {
              double cut =
                  2 * (mixture.get(j).height() + mixture.family().logDensity(0) - threshold);
              double factor = 1;
              for (int round = 0; round < 200 && factor < most; round++) {
                factor =
                    cut > dimension ? ChiSquare.consistencyFactor(dimension, cut / factor) : most;
              }
              return Math.min(factor, most);
            }));
  }

  /** Scores below this are trimmed. */
  public double cutOff() {
    return threshold - SLACK * (1 + Math.abs(threshold));
  }
}
