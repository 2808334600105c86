package robustmix.core.rows;

import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/** Adds up one cluster's moments over the blocks of a partition. */
public final class MomentAccumulator implements Accumulator {
  /** Shared by the clusters of a pass, so that it stays in cache. */
  private static final ThreadLocal<double[]> SCRATCH = ThreadLocal.withInitial(() -> new double[0]);

  private final Point centre;
  private final double[] origin;
  private final double[] sums;
  private final double[] scratch;
  private final Gatherer gatherer;

  public MomentAccumulator(Point centre) {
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

  @Override
  public void add(double[] row, double weight) {
    gatherer.add(row, weight);
  }

  @Override
  public void add(Uncertainty cells, double weight) {
    for (int cell = 0; cell < cells.count(); cell++) {
      int at = Kernels.momentsOffset(cells.feature(cell)) + 1;
      for (int other = 0; other <= cell; other++) {
        sums[at + cells.feature(other)] += weight * cells.covariance(cell, other);
      }
    }
  }

  @Override
  public void add(Block block, double[] weights) {
    gatherer.add(block, weights);
  }

  /** Adds rows that are already gathered. */
  public void addDense(double[] values, int slots, double[] weights) {
    Kernels.ACTIVE.moments(values, slots, weights, origin, scratch, sums);
  }

  @Override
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
