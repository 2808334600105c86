/** Ways to start: K-Tau, Genie, and seeded and random starts. */
package robustmix.start;
