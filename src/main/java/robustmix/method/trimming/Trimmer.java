package robustmix.method.trimming;

import java.util.Arrays;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.error.BadInputException;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Mixture;

/** Keeps exactly a given weight of the rows, those of highest score, without sorting them. */
record Trimmer(Mixture mixture, boolean soft, boolean withLikelihood) {
  /** Each pass narrows the bracket at least eightfold, and to its own rows; this is never near. */
  private static final int MAX_PASSES = 100;

  /** After a miss with no histogram to go by, the bracket grows by this factor. */
  private static final double WIDENING = 30;

  /**
   * The kept rows.
   *
   * @param threshold the score of the least likely row that is kept, wholly or in part
   * @param foreseen whether the guess held it, so that one pass was enough
   */
  record Cut(double threshold, KeptSums kept, boolean foreseen) {}

  /**
   * One pass if the guess holds the threshold and few rows besides; otherwise usually two.
   *
   * @param confident whether the first pass may do without a histogram, which is a third of its
   *     cost
   */
  Cut keep(Rows rows, double wanted, Bracket guess, boolean confident) {
    if (rows.local().isPresent()) {
      return keepInMemory(rows.local().get(), wanted, 0);
    }
    Bracket bracket = guess;
    for (int pass = 0; !bracket.isExact(); pass++) {
      checkProgress(pass);
      TrimPass.Result result =
          rows.aggregate(
              new TrimPass(mixture, soft, withLikelihood, bracket, pass > 0 || !confident));
      LocalRows border = result.border().rows();
      double missing = wanted - result.kept().weights().sum();
      double rounding = wanted * Quantiles.ROUNDING;
      if (missing > rounding && missing <= border.weight() + rounding) {
        Cut rest = keepInMemory(border, missing, rounding);
        return new Cut(rest.threshold, result.kept().plus(rest.kept), pass == 0);
      }
      ScoreHistogram histogram = result.histogram();
      bracket =
          histogram == null
              ? Bracket.around(bracket.middle(), WIDENING * bracket.reach())
              : histogram.narrow(wanted);
    }
    return cutAt(bracket, rows);
  }

  static void checkProgress(int pass) {
    if (pass >= MAX_PASSES) {
      throw new BadInputException(
          "The rows changed from one pass to the next. Checkpoint the input if it is random.");
    }
  }

  /** The wanted weight may be too high by {@code rounding}, which must not cost another row. */
  private Cut keepInMemory(LocalRows rows, double wanted, double rounding) {
    BlockScorer scorer = new BlockScorer(mixture);
    double[] losses = rows.perRow((block, out) -> TrimPass.scores(scorer.score(block), soft, out));
    Arrays.setAll(losses, i -> -losses[i]);
    double limit = Quantiles.atWeight(losses, rows.weights(), wanted - rounding);
    double above = 0;
    double tied = 0;
    for (int i = 0; i < losses.length; i++) {
      above += losses[i] < limit ? rows.weight(i) : 0;
      tied += losses[i] == limit ? rows.weight(i) : 0;
    }
    return cutAt(Bracket.at(-limit, wanted - above, tied), rows);
  }

  private Cut cutAt(Bracket exact, Rows rows) {
    return new Cut(
        exact.low(),
        rows.aggregate(new TrimPass(mixture, soft, withLikelihood, exact, false)).kept(),
        false);
  }
}
