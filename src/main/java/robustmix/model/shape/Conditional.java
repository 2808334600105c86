package robustmix.model.shape;

import robustmix.core.rows.Uncertainty;

/** One cluster given the observed cells of a row. */
public interface Conditional extends Uncertainty {
  /** Over the observed cells. */
  double squaredDistance();

  /** Of the covariance of the observed cells. */
  double logDeterminant();

  /** The conditional mean of a missing cell. */
  double mean(int cell);
}
