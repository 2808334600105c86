package robustmix.method.sestimator;

import robustmix.feature.Sample;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.mixture.Mixture;

/**
 * The S-estimator mixture.
 *
 * @param refine false for the published procedure; true to leave far rows out, challenge the K-Tau
 *     start, and reweight
 */
public record SEstimatorMethod(boolean refine) implements Method {
  @Override
  public Estimate begin(Mixture start, Sample sample) {
    return new SEstimate(
        Mixture.gaussian(start.components()), sample.regulariser(), refine, 0, refine);
  }

  /** Only the published procedure relies on its Euclidean start. */
  @Override
  public boolean dependsOnUnits() {
    return !refine;
  }
}
