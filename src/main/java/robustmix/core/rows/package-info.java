/**
 * Rows packed in blocks, in memory or behind {@link robustmix.core.rows.Rows}, and passes over
 * them.
 */
package robustmix.core.rows;
