package robustmix.mixture;

import java.io.Serializable;
import java.util.Iterator;
import robustmix.kernel.Kernels;
import robustmix.math.Point;
import robustmix.rows.Block;
import robustmix.rows.Pass;
import robustmix.rows.Rows;

/**
 * The weight that each cluster is given, and how much of that is outlying.
 *
 * @param logLikelihood Σ log f over all rows
 */
public record ClusterCounts(Point sizes, Point outliers, double logLikelihood)
    implements Serializable {

  public static ClusterCounts of(Rows rows, Mixture mixture, OutlierRule rule) {
    return rows.aggregate(new Counting(mixture, rule));
  }

  private record Counting(Mixture mixture, OutlierRule rule) implements Pass<ClusterCounts> {
    @Override
    public ClusterCounts over(Iterator<Block> blocks) {
      BlockScorer scorer = new BlockScorer(mixture);
      double[] sizes = new double[mixture.k()];
      double[] outliers = new double[mixture.k()];
      double[] lanes = Block.lanes();
      double logLikelihood = 0;
      while (blocks.hasNext()) {
        Block block = blocks.next();
        int slots = block.slots();
        scorer.scoreFully(block).logDensity(lanes);
        logLikelihood += Kernels.ACTIVE.dot(lanes, 0, slots, block.weights());
        scorer.shareHard(block.weights(), (j, won) -> sizes[j] += Kernels.ACTIVE.sum(won, slots));
        rule.outliers(scorer, block, lanes);
        scorer.shareHard(lanes, (j, won) -> outliers[j] += Kernels.ACTIVE.sum(won, slots));
      }
      return new ClusterCounts(Point.of(sizes), Point.of(outliers), logLikelihood);
    }

    @Override
    public ClusterCounts merge(ClusterCounts earlier, ClusterCounts later) {
      return new ClusterCounts(
          earlier.sizes.plus(later.sizes),
          earlier.outliers.plus(later.outliers),
          earlier.logLikelihood + later.logLikelihood);
    }

    @Override
    public String description() {
      return "count the rows and outliers of each cluster";
    }
  }
}
