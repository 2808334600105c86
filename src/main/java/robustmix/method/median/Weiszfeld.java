package robustmix.method.median;

import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.core.math.Triangular;
import robustmix.core.rows.Block;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.Moments;

/** One weighted Weiszfeld step for the median m and one for V, from the same rows. */
final class Weiszfeld implements MedianSolver.Accumulator {
  private final double[] median;
  private final QuadraticForm covariation;
  private final double squaredNorm;
  private final double onMedian;
  private final MomentAccumulator products;
  private final double[] pull;
  private final double[] lengths = Block.lanes();
  private final double[] medianWeights = Block.lanes();
  private final double[] productWeights = Block.lanes();
  private double inverseLengths;
  private double weightOnMedian;

  Weiszfeld(Medians current) {
    median = current.median().toArray();
    covariation =
        new QuadraticForm(current.median(), Triangular.root(current.covariation()).orElseThrow());
    squaredNorm = Math.pow(current.covariation().frobeniusNorm(), 2);
    onMedian = current.onMedian();
    products = new MomentAccumulator(current.median());
    pull = new double[median.length];
  }

  @Override
  public void accept(double[] values, int slots, double[] weights) {
    Kernels kernels = Kernels.ACTIVE;
    kernels.euclidean(values, slots, median, lengths);
    kernels.distances(values, slots, covariation, productWeights);
    kernels.overMatrixGap(
        weights,
        slots,
        lengths,
        productWeights,
        squaredNorm,
        Medians.leastSquaredGap(squaredNorm),
        productWeights);
    products.addDense(values, slots, productWeights);

    weightOnMedian += kernels.overRoot(weights, slots, lengths, onMedian * onMedian, medianWeights);
    inverseLengths += kernels.sum(medianWeights, slots);
    for (int f = 0; f < median.length; f++) {
      pull[f] += kernels.centredDot(values, f * Block.CAPACITY, slots, median[f], medianWeights);
    }
  }

  @Override
  public MedianSolver.Sums result() {
    return new Sums(Point.of(pull), inverseLengths, weightOnMedian, products.result());
  }

  /**
   * With y = x − m.
   *
   * @param pull Σ τ y / ‖y‖ over the rows off the median
   * @param inverseLengths Σ τ / ‖y‖ over the same rows
   * @param products the moments under τ / ‖y yᵀ − V‖
   */
  private record Sums(Point pull, double inverseLengths, double weightOnMedian, Moments products)
      implements MedianSolver.Sums {
    @Override
    public Sums plus(MedianSolver.Sums sums) {
      Sums other = (Sums) sums;
      return new Sums(
          pull.plus(other.pull),
          inverseLengths + other.inverseLengths,
          weightOnMedian + other.weightOnMedian,
          products.plus(other.products));
    }

    /** Rows on the median hold it with their weight against the others' pull (Vardi and Zhang). */
    @Override
    public Medians update(Medians current) {
      double force = pull.norm();
      Point move =
          force > weightOnMedian
              ? pull.times((1 - weightOnMedian / force) / inverseLengths)
              : pull.times(0);
      return new Medians(
          current.median().plus(move), products.products().times(1 / products.weight()));
    }
  }
}
