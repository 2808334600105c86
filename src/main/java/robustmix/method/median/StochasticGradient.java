package robustmix.method.median;

import java.util.Arrays;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Block;

/** The averaged stochastic gradient for the median m and for V, from the current estimates. */
final class StochasticGradient implements MedianSolver.Accumulator {
  /** Steps shrink as this power of the weight seen; the theory allows any between ½ and 1. */
  private static final double DECAY = 0.75;

  private final double[] origin;
  private final double radius;
  private final double norm;

  /** The iterates and their weighted sums; the median is held as an offset from its start. */
  private final double[] median;

  private final double[][] covariation;
  private final double[] medianSum;
  private final double[][] covariationSum;
  private final double[] offset;
  private final double unit;
  private double seen;

  StochasticGradient(Medians start, double unit) {
    int dimension = start.median().size();
    this.unit = unit;
    origin = start.median().toArray();
    radius = start.radius();
    norm = start.covariation().frobeniusNorm();
    median = new double[dimension];
    medianSum = new double[dimension];
    offset = new double[dimension];
    covariation = new double[dimension][dimension];
    covariationSum = new double[dimension][dimension];
    for (int f = 0; f < dimension; f++) {
      int row = f;
      Arrays.setAll(covariation[row], column -> start.covariation().get(row, column));
    }
  }

  @Override
  public void accept(double[] values, int slots, double[] weights) {
    for (int i = 0; i < slots; i++) {
      if (weights[i] > 0) {
        for (int f = 0; f < offset.length; f++) {
          offset[f] = values[f * Block.CAPACITY + i] - origin[f];
        }
        step(weights[i] / unit);
      }
    }
  }

  /** Both move towards the row by a length that does not depend on how far it is, never past it. */
  private void step(double weight) {
    seen += weight;
    double rate = weight * Math.pow(1 + seen, -DECAY);
    double squaredLength = 0;
    double squaredGap = 0;
    for (int f = 0; f < offset.length; f++) {
      squaredLength += Math.pow(offset[f] - median[f], 2);
      for (int g = 0; g <= f; g++) {
        double gap = offset[f] * offset[g] - covariation[f][g];
        squaredGap += (f == g ? 1 : 2) * gap * gap;
      }
    }
    double medianShare =
        Math.min(1, rate * radius / (Math.sqrt(squaredLength) + Double.MIN_NORMAL));
    double share =
        Math.min(1, rate * norm / Math.max(Math.sqrt(squaredGap), Medians.LEAST_GAP * norm));
    for (int f = 0; f < offset.length; f++) {
      median[f] += medianShare * (offset[f] - median[f]);
      medianSum[f] += weight * median[f];
      for (int g = 0; g <= f; g++) {
        covariation[f][g] += share * (offset[f] * offset[g] - covariation[f][g]);
        covariationSum[f][g] += weight * covariation[f][g];
      }
    }
  }

  @Override
  public MedianSolver.Sums result() {
    return new Sums(seen, Point.of(medianSum), Symmetric.of(covariationSum));
  }

  private record Sums(double weight, Point offsets, Symmetric covariations)
      implements MedianSolver.Sums {
    @Override
    public Sums plus(MedianSolver.Sums sums) {
      Sums other = (Sums) sums;
      return new Sums(
          weight + other.weight,
          offsets.plus(other.offsets),
          covariations.plus(other.covariations));
    }

    @Override
    public Medians update(Medians current) {
      return new Medians(
          current.median().plus(offsets.times(1 / weight)), covariations.times(1 / weight));
    }
  }
}
