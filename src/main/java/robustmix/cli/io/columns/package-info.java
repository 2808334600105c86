/** What a table's columns hold, and which of them are the features. */
package robustmix.cli.io.columns;
