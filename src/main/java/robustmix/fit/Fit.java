package robustmix.fit;

import java.io.Serializable;
import java.util.List;
import robustmix.feature.Subspace;
import robustmix.feature.Warps;
import robustmix.math.Point;
import robustmix.mixture.Clustering;
import robustmix.select.Score;

/**
 * A finished fit, in the user's units.
 *
 * @param clustering on the subspace's independent features
 * @param warps of those features, after which the clustering holds
 * @param choices what the method chose, in words
 * @param sizes the rows predicted to be in each cluster, outliers included
 * @param objectives at the start of each iteration on all rows
 * @param objective of the result: the trimmed objective, or else the log-likelihood of its score
 * @param scores of every k that was tried; {@code chosen} is among them
 */
public record Fit(
    Clustering clustering,
    Subspace subspace,
    Warps warps,
    List<String> choices,
    Point sizes,
    Point outliers,
    List<Double> objectives,
    boolean converged,
    double objective,
    double logLikelihood,
    Score chosen,
    List<Score> scores,
    List<String> warnings)
    implements Serializable {
  public Fit withOutliers(Point others) {
    return new Fit(
        clustering,
        subspace,
        warps,
        choices,
        sizes,
        others,
        objectives,
        converged,
        objective,
        logLikelihood,
        chosen,
        scores,
        warnings);
  }
}
