/** Reading users' tables as they really are, and writing results without losing anything. */
package robustmix.cli.io;
