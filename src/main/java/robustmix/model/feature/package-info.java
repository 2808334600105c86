/** The user's columns, what the sample shows of them, and the map to the coordinates of a fit. */
package robustmix.model.feature;
