/** Pieces, the tree that joins them, and the starts: from those, K-Tau, Genie and at random. */
package robustmix.method.start;
