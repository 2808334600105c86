/** The vector loops and their scalar twin. They know arrays, and nothing of rows or clusters. */
package robustmix.core.kernel;
