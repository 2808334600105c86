/** Delimited text: its dialect, header and records, and how numbers are spelt in it. */
package robustmix.cli.io.text;
