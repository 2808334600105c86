/**
 * Clusters of any shape: pieces that cover the rows, the links between them, their unions, and
 * whether those beat ellipses.
 */
package robustmix.search.union;
