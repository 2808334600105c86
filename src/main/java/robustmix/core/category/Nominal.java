package robustmix.core.category;

import org.apache.commons.math3.special.Gamma;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/** The term of a categorical column: each level has a share of its own. */
public record Nominal() implements Term {
  private static final Point MULTIPLES = Point.of(1, 2, 4, 16, 64);

  /** A start has too few rows for more levels than the commonest so many. */
  private static final int STATES = 100;

  @Override
  public Point fitted(Point shares, Point overall) {
    return shares;
  }

  /** By the Dirichlet-multinomial law. */
  @Override
  public double evidence(Point counts, Point overall, double strength) {
    double sum = 0;
    for (int l = 0; l < counts.size(); l++) {
      double count = counts.get(l);
      double lent = strength * overall.get(l);
      sum +=
          count > Quantiles.ROUNDING
              ? Gamma.logGamma(count + lent)
                  - Gamma.logGamma(lent)
                  - count * Math.log(overall.get(l))
              : 0;
    }
    return sum - Gamma.logGamma(counts.sum() + strength) + Gamma.logGamma(strength);
  }

  @Override
  public Point multiples() {
    return MULTIPLES;
  }

  @Override
  public int state(int level) {
    return level <= STATES ? level : -1;
  }
}
