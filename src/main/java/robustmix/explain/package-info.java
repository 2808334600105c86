/** What is said of a fitted model: its report, and the drift of later rows. */
package robustmix.explain;
