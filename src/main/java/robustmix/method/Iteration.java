package robustmix.method;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import robustmix.error.Cancellation;
import robustmix.rows.Rows;

/**
 * The outcome of the iteration loop, which every method shares.
 *
 * @param objectives the objective at the start of each iteration
 */
public record Iteration(Estimate estimate, List<Double> objectives, boolean converged) {

  /** A tolerance of 0 runs exactly {@code maxSteps} iterations. */
  public static Iteration run(
      Estimate start, Rows rows, int maxSteps, double tolerance, IntConsumer beforeStep) {
    Estimate estimate = start;
    List<Double> objectives = new ArrayList<>();
    boolean converged = false;
    while (!converged && objectives.size() < maxSteps) {
      Cancellation.check();
      beforeStep.accept(objectives.size() + 1);
      Estimate.Step step = estimate.step(rows);
      objectives.add(step.objective());
      converged = tolerance > 0 && step.next().mixture().isWithin(tolerance, estimate.mixture());
      estimate = step.next();
    }
    return new Iteration(estimate, List.copyOf(objectives), converged);
  }
}
