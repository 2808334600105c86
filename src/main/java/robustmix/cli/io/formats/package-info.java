/** The formats other than delimited text. */
package robustmix.cli.io.formats;
