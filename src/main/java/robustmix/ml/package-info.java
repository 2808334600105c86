/**
 * Robust model-based clustering for Spark ML: five estimators, the model they return, and an
 * evaluator. Start with {@link robustmix.ml.AdaptiveMixture} or {@link
 * robustmix.ml.RobustGaussianMixture}. This package is public API.
 *
 * @serial exclude
 */
package robustmix.ml;
