package robustmix.method.sestimator;

import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/** The S-estimator mixture as published. */
public record PublishedMethod() implements Method {
  @Override
  public Estimate begin(Mixture start, Sample sample) {
    return SEstimate.plain(Mixture.gaussian(start.components()), Support.Minimal.of(sample));
  }

  /** Its start is Euclidean. */
  @Override
  public boolean dependsOnUnits() {
    return true;
  }
}
