package robustmix.fit;

import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;
import robustmix.core.rows.Rows;
import robustmix.method.trimming.TrimmedMean;
import robustmix.model.mixture.ModelScorer;

/** Flags a stated share of the rows: those with the highest outlier scores. */
public final class ShareCut {
  private ShareCut() {}

  /**
   * The score of the strangest row that is not flagged. As many rows as the share allows lie above
   * it; rows that tie on it all stay.
   *
   * @param rows in all the user's features
   */
  public static double threshold(Rows rows, ModelScorer scorer, double share) {
    double flagged = Math.floor(rows.count() * share * (1 + Quantiles.ROUNDING)) * rows.unit();
    Rows calmness =
        rows.mapped(
            1,
            block -> {
              double[] scores = Block.lanes();
              for (int i = 0; i < block.rows(); i++) {
                scores[i] =
                    scorer
                        .score(block, i, ModelScorer.Extras.SCORE)
                        .map(result -> -result.outlierScore())
                        .orElse(0.0);
              }
              return block.withCompleteValues(scores);
            });
    return -TrimmedMean.cut(calmness, rows.weight() - flagged);
  }
}
