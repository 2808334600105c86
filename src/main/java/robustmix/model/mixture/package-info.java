/** Immutable mixtures and what follows from one alone: densities, outlier rules and criteria. */
package robustmix.model.mixture;
