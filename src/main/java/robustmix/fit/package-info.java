/** A fit from top to bottom: prepare, search, iterate, summarise. No Spark here. */
package robustmix.fit;
