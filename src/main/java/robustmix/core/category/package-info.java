/**
 * Categorical features: their levels, their codes in a block, and their term in a cluster's
 * density.
 */
package robustmix.core.category;
