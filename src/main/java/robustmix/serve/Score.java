package robustmix.serve;

import java.util.Locale;
import robustmix.model.mixture.ModelScorer;

/** What a model says of one row, by the names of its result columns. */
public final class Score {
  private final ModelScorer.Result result;

  Score(ModelScorer.Result result) {
    this.result = result;
  }

  /** The likeliest cluster, also for an outlier. */
  public int prediction() {
    return result.prediction().cluster();
  }

  /** Of that cluster. */
  public double probability() {
    return result.prediction().probabilities()[prediction()];
  }

  /** Of each cluster. */
  public double[] probabilities() {
    return result.prediction().probabilities().clone();
  }

  public boolean outlier() {
    return result.prediction().outlier();
  }

  /** The least Mahalanobis distance from any cluster, or any piece of one. */
  public double distance() {
    return result.prediction().distance();
  }

  /** The log of the mixture's density. */
  public double logDensity() {
    return result.prediction().logDensity();
  }

  /** For ranking anomalies: larger is stranger. */
  public double outlierScore() {
    return result.outlierScore();
  }

  /** −log₁₀ of the share of regular rows expected to be as strange. */
  public double surprise() {
    return result.surprise();
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "cluster %d (probability %.3f), distance %.2f, surprise %.1f%s",
        prediction(),
        probability(),
        distance(),
        surprise(),
        outlier() ? ", an outlier" : "");
  }
}
