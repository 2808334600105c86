package robustmix.select;

import java.util.List;
import java.util.function.Supplier;
import robustmix.feature.Sample;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.mixture.Mixture;

/** How a {@link Tournament} is held for one method. */
interface Rules {
  /** A round: each candidate takes some steps, and the best go on. */
  record Round(int steps, int survivors) {}

  /** A mixture in the search, with its method's objective on the sample. */
  record Candidate(Mixture mixture, double objective) {}

  Method method();

  /** The first iterate on a sample out of so many rows. It may be less exact than the method's. */
  Estimate explore(Mixture start, Sample sample, double allRows);

  /** Starts to be made in parallel. The first survives every round. */
  List<Supplier<Mixture>> starts(Search.Task task, Sample part, int k);

  /** The rounds before the survivors run to convergence. */
  List<Round> rounds(int starts);

  /** By which candidates are ranked; larger is better. */
  default double merit(Candidate candidate, Sample sample) {
    return Objective.of(candidate.mixture, method(), sample).merit();
  }

  /** Further starts suggested by the best fit so far. */
  List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed);
}
