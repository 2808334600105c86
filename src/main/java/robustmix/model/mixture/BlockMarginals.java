package robustmix.model.mixture;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;
import robustmix.model.shape.Completion;
import robustmix.model.shape.Holes;

/**
 * A mixture on the cells that a block's rows have. For one thread, which moves it from block to
 * block.
 */
public final class BlockMarginals {
  private final Mixture mixture;
  private final List<Completion> completions;
  private final Holes holes;
  private final @Nullable Family[] laws;
  private final double[] logDeterminants = Block.lanes();
  private final double[] pulls = Block.lanes();

  BlockMarginals(Mixture mixture) {
    this.mixture = mixture;
    this.completions = Completion.of(mixture.means(), mixture.shapes());
    this.holes = new Holes(mixture.dimension());
    this.laws = new Family[mixture.dimension() + 1];
  }

  void load(Block block) {
    holes.load(block);
  }

  /** How many cells a row has. */
  public int cells(int row) {
    return holes.cells(row);
  }

  /** Writes a cluster's d², to which the blur is added, and its log(α f). */
  void measure(Block block, int cluster, double blur, double[] distances, double[] logJoint) {
    int rows = block.rows();
    int slots = block.slots();
    double logWeight = Math.log(mixture.get(cluster).weight());
    completions.get(cluster).measure(block, holes, distances, logDeterminants);
    Kernels.ACTIVE.affine(distances, slots, 1, blur, distances);
    // The slots past the last row must stay finite, whatever they were given.
    Arrays.fill(distances, rows, slots, 0);
    law(cells(0)).logDensities(distances, slots, logWeight, logJoint);
    for (int i = 0; !holes.areEven() && i < rows; i++) {
      logJoint[i] = logWeight + law(cells(i)).logDensity(distances[i]);
    }
    Kernels.ACTIVE.addScaled(logJoint, slots, -0.5, logDeterminants, logJoint);
  }

  private Family law(int cells) {
    Family law = laws[cells];
    if (law == null) {
      law = mixture.family().in(cells);
      laws[cells] = law;
    }
    return law;
  }

  /**
   * Adds the rows that a cluster claims. The expected products are those of the completed row,
   * under the pull of its observed cells, plus the covariance of the missing ones.
   */
  public void add(
      Block block, int cluster, double[] claims, double[] distances, Accumulator moments) {
    Family family = mixture.family();
    double most = family.mostWeight();
    Arrays.fill(pulls, 0);
    for (int i = 0; i < block.rows(); i++) {
      double weight = family.weight(distances[i], cells(i));
      pulls[i] = claims[i] * (weight < most ? weight : most);
    }
    completions.get(cluster).add(block, holes, pulls, claims, moments);
  }
}
