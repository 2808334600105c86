/** Small immutable linear algebra, quantiles and assignment. Nothing here knows of clusters. */
package robustmix.core.math;
