package robustmix.select;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import robustmix.feature.Sample;
import robustmix.math.Quantiles;
import robustmix.method.Estimate;
import robustmix.mixture.Mixture;

/** How a {@link Tournament} is held for one method. */
public interface Rules {
  /** A round: each candidate takes some steps, and the best go on. */
  record Round(int steps, int survivors) {}

  /** A mixture in the search, with its method's objective on the sample. */
  record Candidate(Mixture mixture, double objective) {}

  /** The first iterate on a sample out of so many rows. It may be less exact than the method's. */
  Estimate explore(Mixture start, Sample sample, double allRows);

  /** The number of starts unless the user says; fewer where each costs more. */
  int defaultStarts(int k, int dimension);

  /** Starts to be made in parallel. The first survives every round. */
  List<Supplier<Mixture>> starts(Sample sample, int k, int count, long seed);

  /** The rounds before the survivors run to convergence. */
  List<Round> rounds(int starts);

  /** The candidates, best first. The first one given is the incumbent. */
  List<Candidate> rank(Sample sample, List<Candidate> candidates);

  /** Further starts suggested by the best fit so far. */
  List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed);

  /** Candidates in descending order of a merit for each. */
  static List<Candidate> byMerit(List<Candidate> candidates, double[] merits) {
    return Arrays.stream(Quantiles.order(Arrays.stream(merits).map(merit -> -merit).toArray()))
        .mapToObj(candidates::get)
        .toList();
  }

  /**
   * All of {@code most} up to k p² = 2,048 (8 clusters of 16 features), then ever fewer. In many
   * dimensions clusters overlap less, so there are fewer optima to tell apart.
   */
  static int affordable(int most, int least, int k, int dimension) {
    double cost = Math.sqrt(k * (double) dimension * dimension / 2048);
    return (int) Math.max(least, Math.min(most, most / cost));
  }
}
