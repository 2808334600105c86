package robustmix.method;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;

/**
 * The outcome of the iteration loop, which every method shares.
 *
 * @param objectives the objective at the start of each iteration
 */
public record Iteration(Estimate estimate, List<Double> objectives, boolean converged) {
  /** Progress is averaged over so many steps: about one round of an estimate that circles. */
  private static final int WINDOW = 10;

  /** When to stop, from a step's two ends and the objectives so far. */
  public interface Rule {
    boolean holds(Estimate before, Estimate after, List<Double> objectives);
  }

  /** A tolerance of 0 runs exactly {@code maxSteps} iterations. */
  public static Iteration run(
      Estimate start, Rows rows, int maxSteps, double tolerance, IntConsumer beforeStep) {
    Rule settled =
        (before, after, objectives) -> {
          boolean stalled =
              before.mayCircle() && gain(objectives) < tolerance * rows.weight() * rows.dimension();
          return tolerance > 0
              && (stalled || after.mixture().isWithin(tolerance, before.mixture()));
        };
    return until(settled, start, rows, maxSteps, beforeStep);
  }

  public static Iteration until(
      Rule rule, Estimate start, Rows rows, int maxSteps, IntConsumer beforeStep) {
    Estimate estimate = start;
    List<Double> objectives = new ArrayList<>();
    boolean converged = false;
    while (!converged && objectives.size() < maxSteps) {
      Cancellation.check();
      beforeStep.accept(objectives.size() + 1);
      Estimate.Step step = estimate.step(rows);
      objectives.add(step.objective());
      converged = rule.holds(estimate, step.next(), objectives);
      estimate = step.next();
    }
    return new Iteration(estimate, List.copyOf(objectives), converged);
  }

  /** What a step has gained of late; infinite while there are too few to tell. */
  private static double gain(List<Double> objectives) {
    int end = objectives.size();
    return end < 2 * WINDOW
        ? Double.POSITIVE_INFINITY
        : IntStream.range(end - WINDOW, end)
                .mapToDouble(i -> objectives.get(i) - objectives.get(i - WINDOW))
                .sum()
            / (WINDOW * WINDOW);
  }
}
