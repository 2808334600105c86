package robustmix.method.trimming;

import java.io.Serializable;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;

/**
 * The weight of the scores in bins that widen geometrically away from the top of a bracket, eight
 * to a doubling. Each bin knows its least and greatest score, so a tie shows at once.
 */
final class ScoreHistogram implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int FRACTION_BITS = 3;

  /** Bins on each side: they resolve distances from 2^-16 to 2^32 times the bracket's width. */
  private static final int SIDE = 48 << FRACTION_BITS;

  private final double origin;
  private final long firstKey;

  /** For each bin, from the highest scores down: weight, least score, greatest score. */
  private final double[] bins = new double[3 * 2 * SIDE];

  ScoreHistogram(Bracket bracket) {
    origin = bracket.high();
    firstKey = key(Math.scalb(bracket.high() - bracket.low(), -16));
    for (int at = 0; at < bins.length; at += 3) {
      bins[at + 1] = Double.POSITIVE_INFINITY;
      bins[at + 2] = Double.NEGATIVE_INFINITY;
    }
  }

  /** The exponent and leading bits of a number's magnitude. */
  private static long key(double value) {
    return (Double.doubleToRawLongBits(value) & Long.MAX_VALUE) >>> (52 - FRACTION_BITS);
  }

  /** Adds a score for each of the block's rows. */
  void add(double[] scores, Block block) {
    for (int i = 0; i < block.rows(); i++) {
      add(scores[i], block.weights()[i]);
    }
  }

  private void add(double score, double weight) {
    double offset = score - origin;
    int ring = Math.max(0, Math.min(SIDE - 1, (int) (key(offset) - firstKey)));
    int below = (int) (Double.doubleToRawLongBits(offset) >> 63); // −1 or 0, without a branch.
    include(3 * (SIDE - 1 - (ring ^ below)), weight, score, score);
  }

  private void include(int at, double weight, double least, double greatest) {
    bins[at] += weight;
    if (least < bins[at + 1]) {
      bins[at + 1] = least;
    }
    if (greatest > bins[at + 2]) {
      bins[at + 2] = greatest;
    }
  }

  void addAll(ScoreHistogram other) {
    for (int at = 0; at < bins.length; at += 3) {
      include(at, other.bins[at], other.bins[at + 1], other.bins[at + 2]);
    }
  }

  /** The scores of the bin in which the weight from the top reaches the wanted amount. */
  Bracket narrow(double wanted) {
    double above = 0;
    int found = 0;
    for (int at = 0; at < bins.length && above < wanted * (1 - Quantiles.ROUNDING); at += 3) {
      if (bins[at] > 0) {
        found = at;
        above += bins[at];
      }
    }
    return bins[found + 1] == bins[found + 2]
        ? Bracket.at(bins[found + 1], wanted - (above - bins[found]), bins[found])
        : new Bracket(bins[found + 1], bins[found + 2], 0);
  }
}
