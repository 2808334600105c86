package robustmix.method;

import robustmix.core.rows.Rows;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/** The mathematics of a clustering method. Where it starts is not its concern. */
public interface Method {
  /** The first iterate from a mixture of any family. The sample shows the columns' resolution. */
  Estimate begin(Mixture start, Sample sample);

  /** Whether its clusters have tails of their own, so that it flags only gross rows and cells. */
  default boolean choosesTails() {
    return false;
  }

  /**
   * Whether a row that is repeated very often may count for less. The papers' methods count every
   * copy.
   */
  default boolean discountsRepeats() {
    return false;
  }

  /** Whether rescaling one column changes the clusters. */
  boolean dependsOnUnits();

  /** The number of free parameters. */
  default double parameters(int k, int dimension) {
    return k * (dimension + 1.0) * (dimension + 2) / 2 - 1;
  }

  /** The weight of the rows that the method's objective sums over. */
  default double countedWeight(Rows rows) {
    return rows.weight();
  }

  /** Refuses data too small for the method. */
  default void check(Rows rows, int k) {}

  /** For a start that is one of its own results. */
  default Method resuming() {
    return this;
  }
}
