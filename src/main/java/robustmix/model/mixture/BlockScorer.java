package robustmix.model.mixture;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;
import robustmix.core.category.Levels;
import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.Box;
import robustmix.model.shape.Rulers;
import robustmix.model.shape.Shape;

/**
 * The E-step for one block at a time, in the log domain. It owns its lane arrays and overwrites
 * them with each block, so each partition of a pass makes its own. Clusters whose posterior is
 * negligible throughout a block of neighbours are skipped.
 */
public final class BlockScorer {
  private static final Kernels KERNELS = Kernels.ACTIVE;

  private final Family family;
  private final Shape.Ruler[] rulers;

  /** For bounding boxes, so only where blocks have them. */
  private final QuadraticForm[] forms;

  private final double[] heights;
  private final double[][] distances;
  private final double[][] logJoint;
  private final double[][] relative;
  private final double[] top = Block.lanes();
  private final double[] total = Block.lanes();
  private final double[] normalised = Block.lanes();
  private final double[] derived = Block.lanes();
  private final double[] bounds = new double[2];
  private final double[] ceilings;
  private @Nullable Separation separation;

  /** Clusters that share their directions are measured for less than it costs to skip them. */
  private final boolean separable;

  /** The first {@code activeCount} are the clusters that matter to this block. */
  private final int[] active;

  private int activeCount;

  /** For each level, 1 if it is foreign to some cluster. Made when it is first needed. */
  private double @Nullable [] foreign;

  private int slots;
  private boolean exponentiated;

  private final Point blur;
  private final Mixture mixture;
  private @Nullable BlockMarginals marginals;

  public BlockScorer(Mixture mixture) {
    this(mixture, Point.zero(mixture.k()));
  }

  /**
   * For rows that stand for intervals: {@code blur} is what their width adds to each cluster's d².
   */
  public BlockScorer(Mixture mixture, Point blur) {
    this.blur = blur;
    this.mixture = mixture;

    family = mixture.family();
    rulers = new Rulers(mixture.means(), mixture.shapes()).forBlocks().toArray(Shape.Ruler[]::new);
    separable =
        mixture.k() > 1
            && !(family instanceof Laplace)
            && !mixture.get(0).shape().form().isLowRank();
    forms =
        mixture.components().stream()
            .limit(mixture.dimension() <= Box.MAX_FEATURES ? mixture.k() : 0)
            .map(Component::form)
            .toArray(QuadraticForm[]::new);
    heights = mixture.components().stream().mapToDouble(Component::height).toArray();
    distances = new double[mixture.k()][Block.CAPACITY];
    logJoint = new double[mixture.k()][Block.CAPACITY];
    relative = new double[mixture.k()][Block.CAPACITY];
    ceilings = new double[mixture.k()];
    active = new int[mixture.k()];
  }

  /** Moves on to a block. */
  public BlockScorer score(Block block) {
    choose(block.box());
    return measure(
        block,
        block.box() == null && block.holdsNeighbours() && separable
            ? keepNeighboursOfHomes(block)
            : j -> false);
  }

  /** The same, with the distances from every cluster that is not empty, however far. */
  public BlockScorer scoreFully(Block block) {
    choose(null);
    return measure(block, j -> false);
  }

  /** Scores the active clusters, of which some have their distances already. */
  private BlockScorer measure(Block block, IntPredicate measured) {
    slots = block.slots();
    exponentiated = false;
    Codes codes = block.codes();

    if (block.hasHoles()) {
      marginals().load(block);
    }
    for (int a = 0; a < activeCount; a++) {
      int j = active[a];
      if (block.hasHoles()) {
        marginals().measure(block, j, blur.get(j), distances[j], logJoint[j]);
      } else {
        family.logDensities(
            measured.test(j) ? distances[j] : measureFrom(j, block),
            slots,
            heights[j],
            logJoint[j]);
      }
      if (codes != null) {
        mixture.get(j).levels().addTo(codes, block.rows(), logJoint[j]);
      }
      if (a == 0) {
        System.arraycopy(logJoint[j], 0, top, 0, slots);
      } else {
        KERNELS.max(logJoint[j], slots, top);
      }
    }
    return this;
  }

  /** Of a block with holes. */
  public BlockMarginals marginals() {
    if (marginals == null) {
      marginals = new BlockMarginals(mixture);
    }
    return marginals;
  }

  int slots() {
    return slots;
  }

  private double[] measureFrom(int cluster, Block block) {
    rulers[cluster].measure(block, distances[cluster]);
    if (blur.get(cluster) > 0) {
      KERNELS.affine(distances[cluster], block.slots(), 1, blur.get(cluster), distances[cluster]);
    }
    return distances[cluster];
  }

  /** Returns the homes, which it has measured. */
  private IntPredicate keepNeighboursOfHomes(Block block) {
    Separation own = separation == null ? new Separation(mixture) : separation;
    separation = own;
    own.findHomes(block, home -> measureFrom(home, block));
    int kept = 0;
    for (int a = 0; a < activeCount; a++) {
      if (own.isHome(active[a]) || !own.excludes(active[a], block)) {
        active[kept++] = active[a];
      }
    }
    activeCount = kept;
    return own::isHome;
  }

  private void choose(@Nullable Box box) {
    double assured = -Double.MAX_VALUE; // Every row's top score is at least this.
    for (int j = 0; j < rulers.length; j++) {
      ceilings[j] = heights[j];
      if (box != null) {
        box.bound(forms[j], bounds);
        ceilings[j] += family.logDensity(bounds[0]);
        assured = Math.max(assured, heights[j] + family.logDensity(bounds[1] + blur.get(j)));
      }
    }
    activeCount = 0;
    for (int j = 0; j < rulers.length; j++) {
      if (ceilings[j] >= assured + Kernels.NEGLIGIBLE_LOG) {
        active[activeCount++] = j;
      }
    }
  }

  /** The squared Mahalanobis distances d² from a cluster that was not skipped. */
  public double[] distances(int cluster) {
    return distances[cluster];
  }

  /** For the outlier rule: adds their {@link Component#foreignness} to the distances. */
  void addForeignness(Block block) {
    Codes codes = block.codes();
    if (codes == null) {
      return;
    }
    if (foreign == null) {
      foreign =
          Levels.foreignToAny(
              mixture.components().stream().map(Component::levels).toList(), codes.levels());
    }
    double[] cells = codes.sums(foreign, block.rows());
    for (int i = 0; i < cells.length; i++) {
      for (int a = 0; cells[i] > 0 && a < activeCount; a++) {
        distances[active[a]][i] += mixture.get(active[a]).foreignness(codes.row(i), family);
      }
    }
  }

  /** The clusters that were not skipped. */
  public int[] near() {
    return Arrays.copyOf(active, activeCount);
  }

  /** log(α f) of a cluster that was not skipped. */
  public double[] logJoint(int cluster) {
    return logJoint[cluster];
  }

  /** The greatest log(α f) of any cluster. */
  public double[] top() {
    return top;
  }

  /** Writes the least d² from any cluster that was not skipped. */
  public void nearest(double[] out) {
    System.arraycopy(distances[active[0]], 0, out, 0, slots);
    for (int a = 1; a < activeCount; a++) {
      KERNELS.min(distances[active[a]], slots, out);
    }
  }

  /** Writes log Σ α f. */
  public void logDensity(double[] out) {
    if (activeCount == 1) {
      System.arraycopy(top, 0, out, 0, slots);
      return;
    }
    exponentiate();
    KERNELS.log(total, slots, out);
    KERNELS.addScaled(out, slots, 1, top, out);
  }

  /** Receives a cluster's part of the rows' weights, in an array that it may overwrite. */
  public interface Shares {
    void accept(int cluster, double[] weights);
  }

  /** Divides the weights by the posterior τ among the clusters that were not skipped. */
  public void shareSoftly(double[] weights, Shares shares) {
    if (activeCount == 1) {
      System.arraycopy(weights, 0, derived, 0, slots);
      shares.accept(active[0], derived);
      return;
    }
    exponentiate();
    KERNELS.divide(weights, slots, total, normalised);
    for (int a = 0; a < activeCount; a++) {
      KERNELS.multiply(relative[active[a]], slots, normalised, derived);
      shares.accept(active[a], derived);
    }
  }

  /** Gives each row's whole weight to its likeliest cluster, the first of them on a tie. */
  public void shareHard(double[] weights, Shares shares) {
    System.arraycopy(weights, 0, normalised, 0, slots);
    for (int a = 0; a < activeCount; a++) {
      KERNELS.claim(logJoint[active[a]], slots, top, normalised, derived);
      shares.accept(active[a], derived);
    }
  }

  private void exponentiate() {
    if (!exponentiated) {
      Arrays.fill(total, 0);
      for (int a = 0; a < activeCount; a++) {
        KERNELS.exponentials(logJoint[active[a]], slots, top, relative[active[a]], total);
      }
      exponentiated = true;
    }
  }
}
