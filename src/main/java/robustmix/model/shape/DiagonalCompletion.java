package robustmix.model.shape;

import java.util.Arrays;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;
import robustmix.core.rows.Uncertainty;

/** Of independent features: a missing cell lies at the mean, and has the feature's own variance. */
final class DiagonalCompletion implements Completion {
  private final Diagonal shape;
  private final double[] centre;
  private final double[] precisions;

  /** And 0 for the spare feature of {@link Holes}. */
  private final double[] logVariances;

  private final double logDeterminant;

  DiagonalCompletion(Point mean, Diagonal shape) {
    this.shape = shape;
    centre = mean.toArray();
    precisions = shape.precisions().toArray();
    logVariances = Arrays.copyOf(shape.variances().map(Math::log).toArray(), mean.size() + 1);
    logDeterminant = Point.of(logVariances).sum();
  }

  @Override
  public void measure(Block block, Holes holes, double[] distances, double[] logDeterminants) {
    holes.fill(centre);
    Kernels.ACTIVE.scaledEuclidean(holes.values, holes.slots(), centre, precisions, distances);
    Arrays.fill(logDeterminants, logDeterminant);
    for (int cell = 0; cell < holes.mostMissing(); cell++) {
      int[] features = holes.missing[cell];
      for (int i = 0; i < holes.rows(); i++) {
        logDeterminants[i] -= logVariances[features[i]];
      }
    }
  }

  @Override
  public void add(Block block, Holes holes, double[] pulls, double[] claims, Accumulator moments) {
    holes.fill(centre);
    moments.add(
        block.withCompleteValues(Arrays.copyOf(holes.values, block.values().length)), pulls);
    double[] lacking = new double[centre.length + 1];
    for (int cell = 0; cell < holes.mostMissing(); cell++) {
      int[] features = holes.missing[cell];
      for (int i = 0; i < holes.rows(); i++) {
        lacking[features[i]] += claims[i];
      }
    }
    moments.add(new Variances(shape.variances().times(Point.of(lacking))), 1);
  }

  /** Of all features. */
  private record Variances(Point sums) implements Uncertainty {
    @Override
    public int count() {
      return sums.size();
    }

    @Override
    public int feature(int cell) {
      return cell;
    }

    @Override
    public double covariance(int cell, int other) {
      return cell == other ? sums.get(cell) : 0;
    }
  }
}
