/** Work on all the driver's cores, and stopping it. */
package robustmix.core.threads;
