package robustmix.select;

import java.io.Serializable;

/** The criteria of one k; larger is better. */
public record Score(int k, double logLikelihood, double bic, double icl) implements Serializable {}
