package robustmix.fit;

import robustmix.core.math.Seeds;
import robustmix.core.rows.Draw;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.SplitRows;
import robustmix.core.rows.Thinning;
import robustmix.core.threads.Cancellation;
import robustmix.method.Acceleration;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.search.StepSearch;

/**
 * Brings a start near the fixed point on growing samples, so that all rows have only the last of
 * the way to go. It runs on the driver.
 */
final class WarmUp {
  /** The larger sample has this share of the rows, if the driver can afford them. */
  private static final double SHARE = 0.1;

  /** A sample must have so many times the rows of the last to be worth its steps. */
  private static final int LEAST_GROWTH = 4;

  /** With no more steps than these on the first sample, the clusters hardly overlap. */
  private static final int EASY = 8;

  /**
   * A sample's weights are right to about 1 / √n, and slow steps are a small part of the way that
   * is left.
   */
  private static final double ACCURACY = 0.003;

  private WarmUp() {}

  /** The start, moved if its method allows. */
  static Estimate of(Estimate start, Data data, Acceleration acceleration, long seed) {
    LocalRows sample = data.sample().rows();
    if (start.movable().isEmpty() || data.rows().size() < (long) LEAST_GROWTH * sample.length()) {
      return start;
    }
    Iteration first = converged(start, sample, acceleration);
    Estimate nearer = first.estimate().movable().orElseThrow().reopened();
    int size =
        (int) Math.min(SHARE * data.rows().size(), Limits.affordableSample(sample.dimension()));
    if (first.objectives().size() <= EASY || size < LEAST_GROWTH * sample.length()) {
      return nearer;
    }
    Thinning thinning = Thinning.to(size, data.rows(), Seeds.mix(seed, -3));
    Draw.Origin byValue = block -> Double.doubleToLongBits(block.get(0, 0));
    LocalRows larger =
        data.rows()
            .aggregate(new Draw("draw a larger sample", sample.dimension(), byValue, thinning))
            .rows();
    return converged(nearer, larger, acceleration).estimate().movable().orElseThrow().reopened();
  }

  private static Iteration converged(Estimate start, LocalRows rows, Acceleration acceleration) {
    double tolerance = ACCURACY / Math.sqrt(rows.length());
    return Cancellation.onAllCores(
        () ->
            acceleration.run(
                start, new SplitRows(rows), StepSearch.MAX_STEPS, tolerance, step -> {}));
  }
}
