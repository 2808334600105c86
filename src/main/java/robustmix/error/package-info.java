/** The two ways in which work ends early: bad input, and cancellation. */
package robustmix.error;
