/**
 * What a model makes of some rows, told from the rows themselves: profiles, importance, rules,
 * stability and anomalies. One pass makes a {@link robustmix.explain.describe.Tabulation}, and the
 * driver works out the rest from it, without Spark.
 */
package robustmix.explain.describe;
