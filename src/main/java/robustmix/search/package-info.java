/** Which of two fits is the better: the search for a start, and the choice of k. */
package robustmix.search;
