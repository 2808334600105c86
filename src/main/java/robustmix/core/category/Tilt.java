package robustmix.core.category;

import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * The overall shares of some bins, times exp(a z + b z²) of their scores z. That moves and narrows
 * a column's own law as it would a Gaussian. But no mixture of such laws fits better than the
 * column itself, so its skew or its steps can never make a cluster.
 */
public final class Tilt {
  private static final int MAX_STEPS = 30;

  /** In log-likelihood for each row. */
  private static final double TOLERANCE = 1e-12;

  private final double[] scores;
  private final double[] overall;
  private final double mean;
  private final double square;

  private Tilt(Point scores, Point overall, Point wanted) {
    this.scores = scores.toArray();
    this.overall = overall.toArray();
    this.mean = wanted.dot(scores) / wanted.sum();
    this.square = wanted.dot(scores.times(scores)) / wanted.sum();
  }

  /** The one with the sum, the mean and the variance of the wanted shares. Scores lie within ±1. */
  public static Point of(Point scores, Point overall, Point wanted) {
    if (scores.size() <= 3) {
      return wanted;
    }
    // No bin becomes impossible.
    return new Tilt(scores, overall, wanted)
        .likeliest()
        .plus(overall.times(Quantiles.ROUNDING))
        .times(wanted.sum());
  }

  /** By Newton's method, whose steps are halved until they gain. */
  private Point likeliest() {
    double[] shares = new double[scores.length];
    double a = 0;
    double b = 0;
    double best = evaluate(a, b, shares);
    for (int step = 0; step < MAX_STEPS; step++) {
      double[] moments = new double[5];
      for (int i = 0; i < shares.length; i++) {
        double term = shares[i];
        for (int power = 0; power < moments.length; power++, term *= scores[i]) {
          moments[power] += term;
        }
      }
      double first = moments[2] - moments[1] * moments[1] + TOLERANCE;
      double both = moments[3] - moments[1] * moments[2];
      double second = moments[4] - moments[2] * moments[2] + TOLERANCE;
      double toMean = mean - moments[1];
      double toSquare = square - moments[2];
      double determinant = first * second - both * both;
      double towardsA = (second * toMean - both * toSquare) / determinant;
      double towardsB = (first * toSquare - both * toMean) / determinant;
      double gain = towardsA * toMean + towardsB * toSquare;
      if (!(gain > TOLERANCE && Double.isFinite(gain))) {
        break;
      }
      double length = 1;
      double next = evaluate(a + towardsA, b + towardsB, shares);
      while (!(next >= best) && length > 0) {
        length /= 2;
        next = evaluate(a + length * towardsA, b + length * towardsB, shares);
      }
      a += length * towardsA;
      b += length * towardsB;
      best = next;
    }
    return Point.of(shares);
  }

  /** Writes the shares, and returns the wanted rows' mean log-likelihood but for a constant. */
  private double evaluate(double a, double b, double[] shares) {
    double top = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < shares.length; i++) {
      shares[i] = (a + b * scores[i]) * scores[i];
      top = Math.max(top, shares[i]);
    }
    double total = 0;
    for (int i = 0; i < shares.length; i++) {
      shares[i] = overall[i] * Math.exp(shares[i] - top);
      total += shares[i];
    }
    for (int i = 0; i < shares.length; i++) {
      shares[i] /= total;
    }
    return a * mean + b * square - top - Math.log(total);
  }
}
