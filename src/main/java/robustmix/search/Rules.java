package robustmix.search;

import java.util.List;
import java.util.function.Supplier;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/**
 * What a method gives a {@link StepSearch}: its proposals and, where they are not the usual ones,
 * its step and its score.
 */
public interface Rules {
  /** Each candidate takes so many steps, and so many go on. */
  record Heat(int steps, int survivors) {}

  /** A mixture in the search, with its method's objective on the sample. */
  record Candidate(Mixture mixture, double objective) {}

  Method method();

  /** Starts to be made in parallel. The first survives every heat. */
  List<Supplier<Mixture>> starts(Search.Task task, Sample part, int k);

  /** The first iterate on a sample out of so many rows. It may be less exact than the method's. */
  default Estimate explore(Mixture start, Sample sample, double allRows) {
    return method().begin(start, sample);
  }

  /** By which candidates are ranked; larger is better. */
  default double merit(Candidate candidate, Sample sample) {
    return Objective.of(candidate.mixture, method(), sample).merit();
  }

  /** Before the survivors run to convergence. */
  default List<Heat> heats(int starts) {
    return List.of(new Heat(5, 1));
  }

  /** Further starts suggested by the best fit so far. */
  default List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed) {
    return List.of();
  }

  default Search search(Search.Task task) {
    return FewRowsSearch.or(new StepSearch(this, task), task);
  }
}
