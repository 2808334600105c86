/** A model's values in Spark's terms: given, shown, sampled and saved. */
package robustmix.spark.values;
