package robustmix.method.trimming;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.rows.Block;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.core.rows.RowBuffer;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Mixture;

/**
 * Adds up the rows above a bracket. Unless the bracket is exact, it also returns the rows inside
 * it.
 *
 * @param withHistogram whether to bin all scores, so as to try again with a narrow bracket if the
 *     threshold is not among those rows
 * @param soft EMT's scores and posterior weights, not TCLUST's scores and hard assignment
 * @param withLikelihood whether to sum log f even where it is not the score
 */
record TrimPass(
    Mixture mixture, boolean soft, boolean withLikelihood, Bracket bracket, boolean withHistogram)
    implements Pass<TrimPass.Result> {

  /** A megabyte of rows from inside the bracket bounds what a partition sends to the driver. */
  private static final int BORDER_NUMBERS = 1 << 17;

  record Result(KeptSums kept, RowBuffer border, @Nullable ScoreHistogram histogram)
      implements Serializable {}

  /** Writes the scores of a scored block. */
  static void scores(BlockScorer scorer, boolean soft, double[] out) {
    if (soft) {
      scorer.logDensity(out);
    } else {
      System.arraycopy(scorer.top(), 0, out, 0, out.length);
    }
  }

  @Override
  public Result over(Iterator<Block> blocks) {
    BlockScorer scorer = new BlockScorer(mixture);
    List<MomentAccumulator> moments = mixture.accumulators();
    RowBuffer border = new RowBuffer(mixture.dimension(), BORDER_NUMBERS);
    ScoreHistogram histogram = withHistogram ? new ScoreHistogram(bracket) : null;
    double[] scores = Block.lanes();
    double[] spare = Block.lanes();
    double[] kept = Block.lanes();
    double objective = 0;
    double logLikelihood = 0;
    while (blocks.hasNext()) {
      Block block = blocks.next();
      scores(scorer.score(block), soft, scores);
      keep(block, scores, kept, spare, border);
      if (histogram != null) {
        histogram.add(scores, block);
      }
      objective += Kernels.ACTIVE.dot(scores, 0, block.slots(), kept);
      if (withLikelihood) {
        scorer.logDensity(scores);
        logLikelihood += Kernels.ACTIVE.dot(scores, 0, block.slots(), kept);
      }
      BlockScorer.Shares add = (j, share) -> moments.get(j).add(block, share);
      if (soft) {
        scorer.shareSoftly(kept, add);
      } else {
        scorer.shareHard(kept, add);
      }
    }
    List<Moments> sums = moments.stream().map(MomentAccumulator::result).toList();
    return new Result(new KeptSums(objective, logLikelihood, sums), border, histogram);
  }

  /** Writes each row's kept weight, and sets the undecided rows aside. */
  private void keep(
      Block block, double[] scores, double[] kept, double[] inside, RowBuffer border) {
    Kernels kernels = Kernels.ACTIVE;
    int slots = block.slots();
    kernels.keepUpTo(block.weights(), slots, scores, bracket.high(), kept);
    kernels.keepUpTo(block.weights(), slots, scores, Math.nextDown(bracket.low()), inside);
    kernels.addScaled(kept, slots, -1, inside, inside);
    kernels.addScaled(block.weights(), slots, -1, kept, kept);
    if (bracket.isExact()) {
      kernels.addScaled(kept, slots, bracket.tieShare(), inside, kept);
    } else if (kernels.sum(inside, slots) > 0) {
      for (int i = 0; i < block.rows(); i++) {
        if (inside[i] > 0) {
          border.add(block, i, inside[i]);
        }
      }
    }
  }

  @Override
  public Result merge(Result earlier, Result later) {
    earlier.border.addAll(later.border);
    if (earlier.histogram != null && later.histogram != null) {
      earlier.histogram.addAll(later.histogram);
    }
    return new Result(earlier.kept.plus(later.kept), earlier.border, earlier.histogram);
  }

  @Override
  public String description() {
    return "trim the least likely rows and update the clusters";
  }
}
