package robustmix.search;

import java.util.Optional;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Mixture;

/** Finds where a method starts, for each k, on the sample and on all the driver's cores. */
public interface Search {
  /**
   * What is to be searched.
   *
   * @param allRows the count of the rows that the sample was drawn from
   * @param starts empty for the search's own default
   */
  record Task(Sample sample, double allRows, int largestK, Optional<Integer> starts, long seed) {
    /** Starts are tried on this many rows, or ten for each of the k (p + 1) that a fit needs. */
    private static final int PART_ROWS = 2000;

    Sample part(Sample whole, int k) {
      return whole.thin(
          Math.max(PART_ROWS, 10 * k * (sample.dimension() + 1)), Seeds.mix(seed, -1));
    }

    /**
     * Of the starts: all up to k p² = 2,048 (8 clusters of 16 features), then ever fewer. In many
     * dimensions clusters overlap less, so there are fewer optima to tell apart.
     */
    static double affordableShare(int k, int dimension) {
      return Math.min(1, 1 / Math.sqrt(k * (double) dimension * dimension / 2048));
    }

    /** Unless the user says. */
    int affordable(int most, int least, int k) {
      return starts.orElse((int) Math.max(least, most * affordableShare(k, sample.dimension())));
    }
  }

  /**
   * The best start for one k, and its {@link Objective} on the sample. It lives in the warped
   * coordinates.
   */
  record Found(Mixture start, Score score, Warps warps) {
    public Found(Mixture start, Score score) {
      this(start, score, Warps.none(start.dimension()));
    }

    /** The likeliest cluster of each row of a sample that has not been warped. */
    public double[] labels(Sample sample) {
      return start.likeliest((LocalRows) warps.apply(sample.rows(), sample));
    }
  }

  /** The number of starts, for all methods but those that trim. */
  int STARTS = 12;

  /** The result depends neither on the number of cores, nor on the other k. */
  Found find(int k);

  /** A quick fit in given coordinates, whose score shows whether a k is worth {@link #find}. */
  default Found scout(int k, Warps warps) {
    return find(k);
  }

  /** Where the iterations start once a k has won. */
  default Mixture conclude(Found winner) {
    return winner.start;
  }

  /** Whether it may transform the columns. */
  default boolean transforms() {
    return false;
  }

  /**
   * A start that the user gives, in its own transformations, or if it has none in any that fit
   * better; empty if it stays in the user's units.
   */
  default Optional<Found> transformed(Mixture given, Warps warps) {
    return Optional.empty();
  }

  /** Perfect if this search does not test it. */
  default Stability stability(Found found) {
    return Stability.perfect();
  }

  /** Present if the search on all rows may go on from this one's results. */
  default Optional<Growable> growable() {
    return Optional.empty();
  }

  /** What the search on all rows asks of that on the sample. */
  interface Growable {
    /** From a start in some coordinates to its optimum on the sample. */
    Found settled(Mixture start, Warps warps);

    /** The same clusters, in the coordinates that suit them. */
    default Found rescaled(Found found) {
      return found;
    }
  }

  /** Whether the start may be moved on samples before it meets all rows. */
  default boolean allowsWarmUp() {
    return true;
  }

  /** The winner's score, now that the fit has its result. */
  default Score finalScore(Found winner, Mixture result) {
    return winner.score;
  }
}
