/** A cluster's covariance, and what keeps its estimate usable. */
package robustmix.model.shape;
