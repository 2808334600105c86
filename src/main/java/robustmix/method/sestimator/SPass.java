package robustmix.method.sestimator;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Mixture;

/**
 * The sums of one S iteration.
 *
 * @param reach for each cluster, the d² beyond which a row has no part in it; may be infinite
 */
record SPass(Mixture mixture, Point blur, double lossScale, Point reach)
    implements Pass<SPass.Sums> {

  /**
   * For each cluster.
   *
   * @param weights Σ τ
   * @param losses Σ τ ρ
   * @param moments under the weights τ W
   */
  record Sums(Point weights, Point losses, List<Moments> moments) implements Serializable {}

  @Override
  public Sums over(Iterator<Block> blocks) {
    BlockScorer scorer = new BlockScorer(mixture, blur);
    List<MomentAccumulator> moments = mixture.accumulators();
    double[] weights = new double[mixture.k()];
    double[] losses = new double[mixture.k()];
    while (blocks.hasNext()) {
      Block block = blocks.next();
      int slots = block.slots();
      scorer
          .score(block)
          .shareSoftly(
              block.weights(),
              (j, posterior) -> {
                Kernels.ACTIVE.keepUpTo(
                    posterior, slots, scorer.distances(j), reach.get(j), posterior);
                double weight = Kernels.ACTIVE.sum(posterior, slots);
                if (weight > 0) {
                  weights[j] += weight;
                  losses[j] +=
                      Kernels.ACTIVE.loss(
                          scorer.distances(j), slots, lossScale, posterior, posterior);
                  moments.get(j).add(block, posterior);
                }
              });
    }
    return new Sums(
        Point.of(weights),
        Point.of(losses),
        moments.stream().map(MomentAccumulator::result).toList());
  }

  @Override
  public Sums merge(Sums earlier, Sums later) {
    return new Sums(
        earlier.weights.plus(later.weights),
        earlier.losses.plus(later.losses),
        Moments.zip(earlier.moments, later.moments, Moments::plus));
  }

  @Override
  public String description() {
    return "update the S-estimates";
  }
}
