/** Rows packed in blocks, in memory or behind {@link robustmix.rows.Rows}, and passes over them. */
package robustmix.rows;
