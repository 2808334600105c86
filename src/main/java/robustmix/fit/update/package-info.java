/**
 * A new model from an old one and new rows alone: births, and then EM in which the old rows'
 * statistics take part.
 */
package robustmix.fit.update;
