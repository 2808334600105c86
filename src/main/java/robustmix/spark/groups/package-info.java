/**
 * Work on each group of a table, and the table of its results. Nothing here grows on the driver
 * with the number of groups.
 */
package robustmix.spark.groups;
