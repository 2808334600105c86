package robustmix.method;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import robustmix.kernel.Rows;
import robustmix.math.Quantiles;
import robustmix.mixture.Mixture;
import robustmix.mixture.Regulariser;
import robustmix.start.Sample;

/** A clustering method, as the search and the iteration loop see it. */
public interface Method {

  /** A round of the search: each candidate takes some steps, and the best go on. */
  record Round(int steps, int survivors) {}

  /** A mixture in the search, with its objective on the sample. */
  record Candidate(Mixture mixture, double objective) {}

  /** The first iterate from a mixture of any family. */
  Estimate begin(Mixture start, Regulariser regulariser);

  /** As {@link #begin}, for the search, where less precision will do. */
  default Estimate explore(Mixture start, Regulariser regulariser) {
    return begin(start, regulariser);
  }

  /** The method to search with on a random sample of {@code drawn} out of {@code all} rows. */
  default Method onSample(double drawn, double all) {
    return this;
  }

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

  /** The number of free parameters, for BIC and ICL. */
  default double parameters(int k, int dimension) {
    return k * (dimension + 1.0) * (dimension + 2) / 2 - 1;
  }

  /** Whether rescaling one column changes the clusters. */
  boolean dependsOnUnits();

  /** Whether the covariance of a cluster with few rows is drawn towards its diagonal. */
  default boolean shrinksSmallClusters() {
    return true;
  }

  /** The weight of the rows that the objective sums over. */
  default double countedWeight(Rows rows) {
    return rows.weight();
  }

  /** Refuses data too small for the method. */
  default void check(Rows rows, int k) {}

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
