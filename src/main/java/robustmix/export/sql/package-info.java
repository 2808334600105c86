/** A model's formula as one query. */
package robustmix.export.sql;
