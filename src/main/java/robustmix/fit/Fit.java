package robustmix.fit;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Ranges;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.Clustering;
import robustmix.search.Score;

/**
 * A finished fit, in the user's units.
 *
 * @param clustering on the subspace's independent features, but for the binned ones
 * @param warps of those features, after which the clustering holds
 * @param ranges of those features, in the regular rows of the sample
 * @param floor the least variance of each of them, once it is warped
 * @param choices what the method chose, in words
 * @param sizes the rows predicted to be in each cluster, outliers included
 * @param objectives at the start of each iteration on all rows
 * @param objective of the result: the trimmed objective, or else the log-likelihood of its score
 * @param scores of every k that was tried; {@code chosen} is among them
 * @param sampled whether the search saw only a sample of the rows
 */
public record Fit(
    Clustering clustering,
    Subspace subspace,
    Binning binning,
    Warps warps,
    Ranges ranges,
    Point floor,
    List<String> choices,
    Point sizes,
    Point outliers,
    List<Clumps.Found> clumps,
    List<Double> objectives,
    boolean converged,
    double objective,
    double logLikelihood,
    Score chosen,
    List<Score> scores,
    boolean sampled,
    List<String> warnings)
    implements Serializable {
  /** How its warning starts if its clusters would not come back. */
  public static final String UNSTABLE = "These clusters are one of several ways to cut the rows";

  /** With other counts, in which this weight is one row. */
  public Fit with(ClusterCounts counts, double unit) {
    return new Fit(
        clustering,
        subspace,
        binning,
        warps,
        ranges,
        floor,
        choices,
        counts.sizes().times(1 / unit),
        counts.outliers().times(1 / unit),
        clumps,
        objectives,
        converged,
        objective,
        logLikelihood,
        chosen,
        scores,
        sampled,
        warnings);
  }

  /** Whether a k lost on the sample, and never met all the rows. */
  public boolean isEstimated(Score score) {
    return sampled && score.k() != chosen.k();
  }

  /** Choices for people: of many columns, the first few. The last two are of the clusters. */
  public static List<String> abridged(List<String> choices) {
    int shown = 10;
    int hidden = choices.size() - shown - 2;
    return hidden < 2
        ? choices
        : Stream.of(
                choices.subList(0, shown),
                List.of(hidden + " more columns"),
                choices.subList(shown + hidden, choices.size()))
            .flatMap(List::stream)
            .toList();
  }
}
