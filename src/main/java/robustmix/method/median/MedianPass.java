package robustmix.method.median;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.Block;
import robustmix.core.rows.BlockBuilder;
import robustmix.core.rows.Gatherer;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Mixture;

/**
 * The posterior under the current mixture, and each cluster's sums under it.
 *
 * @param unit the weight of one row
 * @param reach the d² from every cluster beyond which a row is shared by the weights α, since its
 *     posterior would give all such rows to the widest cluster; may be infinite
 * @param floor the least that a row's log-density counts in the objective
 */
record MedianPass(
    Mixture mixture,
    List<Medians> medians,
    MedianSolver solver,
    double unit,
    double floor,
    double reach)
    implements Pass<MedianPass.Result> {

  /** The stochastic gradient takes about this many blocks of steps, however few the rows. */
  private static final int LEAST_BLOCKS = 32;

  /** The weights are Σ τ over the rows within reach. */
  record Result(double objective, Point weights, List<MedianSolver.Sums> sums)
      implements Serializable {}

  @Override
  public Result over(Iterator<Block> partition) {
    Iterator<Block> blocks = solver == MedianSolver.ASG ? scrambled(partition) : partition;
    BlockScorer scorer = new BlockScorer(mixture);
    List<MedianSolver.Accumulator> sums =
        medians.stream().map(each -> solver.accumulator(each, unit)).toList();
    List<Gatherer> gatherers =
        sums.stream().map(sink -> new Gatherer(mixture.dimension(), sink)).toList();
    double[] weights = new double[mixture.k()];
    double[] logDensities = Block.lanes();
    boolean[] served = new boolean[mixture.k()];
    double[] near = Block.lanes();
    double[] far = Block.lanes();
    double[] floors = Block.lanes();
    Arrays.fill(floors, floor);
    double objective = 0;
    while (blocks.hasNext()) {
      Block block = blocks.next();
      scorer.score(block).logDensity(logDensities);
      Kernels.ACTIVE.max(floors, block.slots(), logDensities);
      objective += Kernels.ACTIVE.dot(logDensities, 0, block.slots(), block.weights());
      scorer.nearest(near);
      Kernels.ACTIVE.keepUpTo(block.weights(), block.slots(), near, reach, near);
      Kernels.ACTIVE.addScaled(block.weights(), block.slots(), -1, near, far);
      boolean anyFar = Kernels.ACTIVE.sum(far, block.slots()) > 0;
      Arrays.fill(served, false);
      scorer.shareSoftly(
          near,
          (j, posterior) -> {
            weights[j] += Kernels.ACTIVE.sum(posterior, block.slots());
            Kernels.ACTIVE.addScaled(
                posterior, block.slots(), mixture.get(j).weight(), far, posterior);
            gatherers.get(j).add(block, posterior);
            served[j] = true;
          });
      for (int j = 0; anyFar && j < served.length; j++) {
        if (!served[j]) {
          Kernels.ACTIVE.affine(far, block.slots(), mixture.get(j).weight(), 0, near);
          gatherers.get(j).add(block, near);
        }
      }
    }
    gatherers.forEach(Gatherer::flush);
    return new Result(
        objective, Point.of(weights), sums.stream().map(MedianSolver.Accumulator::result).toList());
  }

  /**
   * A stochastic gradient would follow the drift of sorted rows. A small partition is run through
   * several times with a part of each weight, so that a heavy row acts as its copies would. Holds
   * the partition in memory.
   */
  private Iterator<Block> scrambled(Iterator<Block> partition) {
    List<Block> blocks = new ArrayList<>();
    partition.forEachRemaining(blocks::add);
    long slots = (long) blocks.size() * Block.CAPACITY;
    if (slots == 0) {
      return Collections.emptyIterator();
    }
    int rounds = Math.max(1, LEAST_BLOCKS / blocks.size());
    long stride = Seeds.stride(slots);
    BlockBuilder builder = new BlockBuilder(mixture.dimension());
    return IntStream.range(0, rounds * blocks.size())
        .mapToObj(
            b -> {
              for (long i = (long) b * Block.CAPACITY; !builder.isFull(); i++) {
                long slot = i * stride % slots;
                Block source = blocks.get((int) (slot / Block.CAPACITY));
                int row = (int) (slot % Block.CAPACITY);
                builder.add(source.row(row), source.weights()[row] / rounds);
              }
              return builder.take();
            })
        .iterator();
  }

  @Override
  public Result merge(Result earlier, Result later) {
    return new Result(
        earlier.objective + later.objective,
        earlier.weights.plus(later.weights),
        Moments.zip(earlier.sums, later.sums, MedianSolver.Sums::plus));
  }

  @Override
  public String description() {
    return "update the medians and median covariations";
  }
}
