package robustmix.method.median;

import java.util.function.IntFunction;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;

/**
 * The median mixture.
 *
 * @param family the clusters' law for a number of features
 */
public record MedianMethod(
    IntFunction<Family> family, MedianSolver solver, VarianceSolver varianceSolver)
    implements Method {
  /** Draws behind the final covariances, whose eigenvalues they give to about 0.1%. */
  private static final int DRAWS = 1 << 14;

  /** Draws in the search: a pass over them must cost less than one over the sample. */
  private static final int SEARCH_DRAWS = 1 << 10;

  @Override
  public Estimate begin(Mixture start, Sample sample) {
    return estimate(start, solver, varianceSolver, DRAWS, sample.regulariser());
  }

  /** All solvers seek the same fixed point, so the search uses the quickest. */
  public Estimate explore(Mixture start, Sample sample) {
    return estimate(
        start,
        MedianSolver.WEISZFELD,
        VarianceSolver.FIXED_POINT,
        SEARCH_DRAWS,
        sample.regulariser());
  }

  private Estimate estimate(
      Mixture start,
      MedianSolver medians,
      VarianceSolver variances,
      int draws,
      Regulariser regulariser) {
    Family law = family.apply(start.dimension());
    return MedianEstimate.at(
        new MedianEstimate.Setting(medians, variances, Draws.of(law, draws), regulariser),
        new Mixture(law, start.components()));
  }

  @Override
  public boolean dependsOnUnits() {
    return true;
  }
}
