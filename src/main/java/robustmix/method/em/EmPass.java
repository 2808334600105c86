package robustmix.method.em;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Statistics;
import robustmix.model.feature.Fences;
import robustmix.model.feature.Ties;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Mixture;

/**
 * The E-step and its sums. The mixture's last component is the noise.
 *
 * @param blur what the intervals of tied values add to each component's d²
 * @param thorough whether the pass gathers all that a choice needs: entropies, intervals and tails
 * @param ties of each column
 * @param levels the number of those of all categorical columns
 * @param negligible a posterior up to this adds nothing to the moments, which spares most of their
 *     cost
 * @param fences that leave remote rows out; null if there are none among the rows
 * @param reach the d² beyond which a row has no say in a cluster
 */
public record EmPass(
    Mixture mixture,
    Point blur,
    boolean thorough,
    List<Ties> ties,
    int levels,
    double negligible,
    @Nullable Fences fences,
    double reach)
    implements Pass<EmPass.Sums> {
  /**
   * For each component, but for the first two and the last.
   *
   * @param weight of the rows that were not left out
   * @param entropies −Σ τ log τ, with the second τ among the clusters alone
   * @param weights Σ τ
   * @param moments under the weights τ u
   * @param intervals Σ τ times the variance of each cell's interval
   * @param levels Σ τ for each level of the categorical columns; 0 for the noise, which has the
   *     overall shares
   */
  public record Sums(
      double weight,
      double logLikelihood,
      Point entropies,
      Point weights,
      List<Statistics> moments,
      List<Point> intervals,
      List<Point> levels,
      Tails tails)
      implements Serializable {}

  public EmPass within(double other) {
    return new EmPass(mixture, blur, thorough, ties, levels, negligible, fences, other);
  }

  private double reachOf(int component) {
    return component < mixture.k() - 1 ? reach : Double.POSITIVE_INFINITY;
  }

  @Override
  public Sums over(Iterator<Block> blocks) {
    Adder adder = new Adder();
    blocks.forEachRemaining(adder::add);
    return new Sums(
        adder.weight,
        adder.logLikelihood,
        Point.of(adder.entropies),
        Point.of(adder.weights),
        adder.moments.stream().map(Accumulator::result).toList(),
        Arrays.stream(adder.intervals).map(Point::of).toList(),
        Arrays.stream(adder.counts).map(Point::of).toList(),
        adder.tails);
  }

  private final class Adder {
    private final Kernels kernels = Kernels.ACTIVE;
    private final BlockScorer scorer = new BlockScorer(mixture, blur);
    private final List<Accumulator> moments =
        mixture.components().stream().map(each -> each.shape().accumulator(each.mean())).toList();
    private final double[] weights = new double[mixture.k()];
    private final double[][] intervals = new double[mixture.k()][ties.size()];
    private final double[][] counts = new double[mixture.k()][levels + 1];
    private final Tails tails = new Tails(mixture.dimension());
    private final int[] tied =
        IntStream.range(0, ties.size()).filter(f -> thorough && !ties.get(f).isEmpty()).toArray();
    private final double[][] cells = new double[tied.length][Block.CAPACITY];
    private final double[] logDensities = Block.lanes();
    private final double[] clustered = Block.lanes();
    private final double[] spare = Block.lanes();
    private final double[] kept = Block.lanes();

    private double weight;
    private double logLikelihood;
    private final double[] entropies = new double[mixture.k()];

    void add(Block block) {
      if (fences != null) {
        fences.weights(block, kept);
      }
      double[] own = fences == null ? block.weights() : kept;

      scorer.score(block).logDensity(logDensities);
      weight += kernels.sum(own, block.slots());
      logLikelihood += kernels.dot(logDensities, 0, block.slots(), own);
      for (int t = 0; t < tied.length; t++) {
        for (int i = 0; i < block.rows(); i++) {
          cells[t][i] = ties.get(tied[t]).variance(block.get(i, tied[t]));
        }
      }
      if (thorough) {
        logDensityOfClusters(block);
      }
      scorer.shareSoftly(own, (j, posterior) -> add(block, j, posterior));
    }

    private void logDensityOfClusters(Block block) {
      int slots = block.slots();
      Arrays.fill(clustered, Quantiles.ROUNDING);
      Arrays.fill(spare, 1);
      scorer.shareSoftly(
          spare,
          (j, share) ->
              kernels.addScaled(clustered, slots, j < mixture.k() - 1 ? 1 : 0, share, clustered));
      kernels.log(clustered, slots, clustered);
      kernels.addScaled(clustered, slots, 1, logDensities, clustered);
    }

    private void add(Block block, int j, double[] posterior) {
      int slots = block.slots();
      if (thorough && j < mixture.k() - 1) {
        kernels.addScaled(clustered, slots, -1, scorer.logJoint(j), spare);
        entropies[j] += kernels.dot(spare, 0, slots, posterior);
        tails.add(
            scorer.distances(j),
            posterior,
            block.rows(),
            block.hasHoles() ? scorer.marginals()::cells : row -> mixture.dimension());
      }
      if (negligible > 0) {
        kernels.addScaled(logDensities, slots, -1, scorer.logJoint(j), spare);
        kernels.keepUpTo(posterior, slots, spare, -Math.log(negligible), posterior);
      }
      if (Double.isFinite(reachOf(j))) {
        kernels.keepUpTo(posterior, slots, scorer.distances(j), reach, posterior);
      }
      weights[j] += kernels.sum(posterior, slots);
      Codes codes = block.codes();
      if (codes != null && levels > 0 && j < mixture.k() - 1) {
        codes.count(posterior, block.rows(), counts[j]);
      }
      for (int t = 0; t < tied.length; t++) {
        intervals[j][tied[t]] += kernels.dot(cells[t], 0, slots, posterior);
      }
      if (block.hasHoles()) {
        scorer.marginals().add(block, j, posterior, scorer.distances(j), moments.get(j));
      } else {
        mixture.family().weigh(scorer.distances(j), slots, posterior, spare);
        moments.get(j).add(block, posterior);
      }
    }
  }

  @Override
  public Sums merge(Sums earlier, Sums later) {
    return new Sums(
        earlier.weight + later.weight,
        earlier.logLikelihood + later.logLikelihood,
        earlier.entropies.plus(later.entropies),
        earlier.weights.plus(later.weights),
        Moments.zip(earlier.moments, later.moments, Statistics::merged),
        Moments.zip(earlier.intervals, later.intervals, Point::plus),
        Moments.zip(earlier.levels, later.levels, Point::plus),
        earlier.tails.plus(later.tails));
  }

  @Override
  public String description() {
    return "update the clusters and the noise";
  }
}
