package robustmix.search;

import java.io.Serializable;

/**
 * The {@link Objective} of one fit; larger is better.
 *
 * @param merit ranks fits of the same k
 * @param bic the same less the charge for large doubtful clusters; it chooses k
 * @param icl that, with no entropy free of charge
 */
public record Score(int k, double logLikelihood, double merit, double bic, double icl)
    implements Serializable {
  Score charged(double price) {
    return new Score(k, logLikelihood, merit - price, bic - price, icl - price);
  }

  /** From the sample in the units of the fit to all rows in the user's. */
  public Score extended(double factor, double gain) {
    return new Score(
        k,
        factor * logLikelihood + gain,
        factor * merit + gain,
        factor * bic + gain,
        factor * icl + gain);
  }
}
