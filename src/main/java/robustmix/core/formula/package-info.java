/**
 * The arithmetic in which a model says how it scores a row, for an engine other than ours to do.
 */
package robustmix.core.formula;
