package robustmix.explain.describe;

import robustmix.core.rows.LocalRows;
import robustmix.fit.ModelValues;

/** Fits rows on the driver as a model was fitted. */
public interface Refitter {
  ModelValues fit(LocalRows rows, long seed);

  /** Whether the model's k was chosen, with one cluster among the choices. */
  boolean triedOneCluster();

  /** Whether one cluster describes the rows better than the model's k does. */
  boolean prefersOneCluster(LocalRows rows);

  /** Whether weights say whom a row stands for, and are no copies. */
  boolean hasSamplingWeights();
}
