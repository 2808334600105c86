/** Student clusters, a noise component and a covariance prior, fitted by one EM. */
package robustmix.method.adaptive;
