package robustmix.search;

import java.util.Optional;
import robustmix.method.Method;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Mixture;

/**
 * The user's start as the only proposal. The steps on all rows begin just there.
 *
 * @param given in the coordinates that the warps make
 * @param chosen whether the columns stay untransformed if there are no warps
 */
public record GivenStart(
    Mixture given, Warps warps, boolean chosen, Method method, Search usual, Task task)
    implements Search {
  @Override
  public Found find(int k) {
    return Optional.of(usual)
        .filter(any -> !(chosen && warps.isNone()))
        .flatMap(search -> search.transformed(given, warps))
        .orElseGet(() -> new Found(given, Objective.of(given, method, task.sample())));
  }

  @Override
  public boolean allowsWarmUp() {
    return false;
  }

  /** Where no search has moved the start, it is the result that must be scored. */
  @Override
  public Score finalScore(Found winner, Mixture result) {
    return winner.warps().isNone() ? Objective.of(result, method, task.sample()) : winner.score();
  }
}
