/** A model's values as named fields, and those as bytes. What is stored stays readable. */
package robustmix.fit.stored;
