/** Rows, kernels, mathematics and threads, on which all else stands. */
package robustmix.core;
