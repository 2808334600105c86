/** What a fitted model is: mixtures, their shapes, and the features that they are of. */
package robustmix.model;
