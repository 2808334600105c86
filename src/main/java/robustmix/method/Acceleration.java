package robustmix.method;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;
import robustmix.model.mixture.Mixture;

/**
 * The iteration loop with {@link Anderson}'s moves between the steps. It ends at a plain step that
 * is within the tolerance, so at a fixed point of the plain steps. What it learns of them on a
 * sample serves it on more rows.
 */
public final class Acceleration {
  /**
   * A good move may lengthen the next step so much, since it overshoots in the directions that
   * settle fast.
   */
  private static final double SETBACK = 2;

  private @Nullable Anderson anderson;

  /**
   * A move is undone if the objective has fallen, or where there is none, if the next step is far
   * longer.
   */
  public Iteration run(
      Estimate start, Rows rows, int maxSteps, double tolerance, IntConsumer beforeStep) {
    if (start.movable().isEmpty() || maxSteps == 0) {
      return Iteration.run(start, rows, maxSteps, tolerance, beforeStep);
    }
    Movable estimate = start.movable().get().prepared(rows);
    Movable plain = estimate; // The end of the last step that was kept.
    Anderson history = anderson == null ? new Anderson(estimate.state()) : anderson;
    anderson = history;
    history.changeRows();
    List<Double> objectives = new ArrayList<>();
    double lastLength = 0;
    boolean moved = false;
    while (objectives.size() < maxSteps) {
      Cancellation.check();
      beforeStep.accept(objectives.size() + 1);
      Estimate.Step step = estimate.step(rows);
      Movable next = step.next().movable().orElseThrow();
      double length = history.length(estimate.state(), next.state());
      if (moved) {
        double last = objectives.get(objectives.size() - 1);
        boolean undone =
            !(estimate.ascends() ? step.objective() >= last : length <= SETBACK * lastLength);
        if (undone || (!estimate.ascends() && length > lastLength)) {
          history.distrust();
        }
        if (undone) {
          objectives.add(last);
          estimate = plain;
          moved = false;
          continue;
        }
      }
      objectives.add(step.objective());
      plain = next;
      if (plain.mixture().isWithin(tolerance, estimate.mixture())) {
        return new Iteration(plain, List.copyOf(objectives), true);
      }
      lastLength = length;
      history.remember(estimate.state(), plain.state());
      Optional<Mixture> beyond = history.beyond(plain.state());
      moved = beyond.isPresent();
      estimate = moved ? plain.at(beyond.get()) : plain;
    }
    return new Iteration(plain, List.copyOf(objectives), false);
  }
}
