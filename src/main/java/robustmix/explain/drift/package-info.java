/**
 * How new rows differ from a model's training rows: one pass takes a census of them, and the driver
 * judges it.
 */
package robustmix.explain.drift;
