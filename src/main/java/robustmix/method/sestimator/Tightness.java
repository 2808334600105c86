package robustmix.method.sestimator;

import java.util.Arrays;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Mixture;

/** The S-estimator's own measure of a mixture: how small its clusters' cores are. */
public final class Tightness {
  private Tightness() {}

  /** Σ αⱼ (log αⱼ − ½ log |Σⱼ| − p log sⱼ), with sⱼ the M-scale of cluster j over all rows. */
  public static double of(Mixture mixture, LocalRows rows) {
    double[][] distances = new double[mixture.k()][rows.length()];
    double[][] posteriors = new double[mixture.k()][rows.length()];
    BlockScorer scorer = new BlockScorer(mixture);
    for (int b = 0; b < rows.blocks().size(); b++) {
      Block block = rows.blocks().get(b);
      int first = b * Block.CAPACITY;
      scorer
          .score(block)
          .shareSoftly(
              block.weights(),
              (j, posterior) -> {
                System.arraycopy(posterior, 0, posteriors[j], first, block.rows());
                System.arraycopy(scorer.distances(j), 0, distances[j], first, block.rows());
              });
    }
    double sum = 0;
    for (int j = 0; j < mixture.k(); j++) {
      double share = Arrays.stream(posteriors[j]).sum() / rows.weight();
      if (share > 0) {
        double scale = MScale.squared(distances[j], posteriors[j], rows.dimension());
        sum +=
            share
                * (mixture.get(j).withWeight(share).height()
                    - rows.dimension() / 2.0 * Math.log(scale));
      }
    }
    return sum;
  }
}
