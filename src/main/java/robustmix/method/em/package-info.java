/**
 * The EM of clusters and a noise component. It is the adaptive method, and scores the starts of all
 * the others.
 */
package robustmix.method.em;
