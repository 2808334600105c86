package robustmix.rows;

import robustmix.kernel.Kernels;
import robustmix.math.Point;
import robustmix.math.Symmetric;

/** Adds up one cluster's moments over the blocks of a partition. */
public final class MomentAccumulator {
  /** Shared by the clusters of a pass, so that it stays in cache. */
  private static final ThreadLocal<double[]> SCRATCH = ThreadLocal.withInitial(() -> new double[0]);

  private final Point centre;
  private final double[] origin;
  private final double[] sums;
  private final double[] scratch;
  private final Gatherer gatherer;

  private final boolean diagonal;

  public MomentAccumulator(Point centre) {
    this(centre, false);
  }

  /** If {@code diagonal}, the products of different features are left at 0, and cost nothing. */
  public MomentAccumulator(Point centre, boolean diagonal) {
    this.diagonal = diagonal;
    int dimension = centre.size();
    this.centre = centre;
    this.origin = centre.toArray();
    this.sums = new double[Kernels.momentsOffset(dimension)];
    if (SCRATCH.get().length != Kernels.scratchSize(dimension)) {
      SCRATCH.set(new double[Kernels.scratchSize(dimension)]);
    }
    this.scratch = SCRATCH.get();
    this.gatherer = new Gatherer(dimension, this::addDense);
  }

  /** Adds the block's rows under these weights, most of which may be zero. */
  public void add(Block block, double[] weights) {
    gatherer.add(block, weights);
  }

  /** Adds rows that are already gathered. */
  public void addDense(double[] values, int slots, double[] weights) {
    if (!diagonal) {
      Kernels.ACTIVE.moments(values, slots, weights, origin, scratch, sums);
      return;
    }
    sums[0] += Kernels.ACTIVE.sum(weights, slots);
    for (int f = 0; f < origin.length; f++) {
      int at = Kernels.momentsOffset(f);
      sums[at] += Kernels.ACTIVE.centredDot(values, f * Block.CAPACITY, slots, origin[f], weights);
      sums[at + 1 + f] +=
          Kernels.ACTIVE.centredSquares(values, f * Block.CAPACITY, slots, origin[f], weights);
    }
  }

  public Moments result() {
    gatherer.flush();
    int dimension = centre.size();
    return new Moments(
        centre,
        sums[0],
        Point.of(dimension, f -> sums[Kernels.momentsOffset(f)]),
        Symmetric.of(dimension, (f, g) -> sums[Kernels.momentsOffset(f) + 1 + g]));
  }
}
