package robustmix.core.kernel;

/**
 * The hot loops. {@code x} is a block's values, {@code n} a multiple of {@link Slots#TILE}, and
 * other arrays are lane arrays unless said otherwise. An output may be one of the inputs. No kernel
 * uses an operation whose rounding depends on whether the JIT compiler has reached it.
 */
public interface Kernels {
  /** The kernels of this JVM. */
  Kernels ACTIVE = KernelChoice.choose();

  /**
   * A posterior below e to this power (1e-10) is zero, and its row skips that cluster's moments.
   */
  double NEGLIGIBLE_LOG = -23;

  /** The doubles in one vector; 1 for the scalar kernels. */
  int lanes();

  /** The quadratic form at each row. */
  void distances(double[] x, int n, QuadraticForm form, double[] out);

  /** The squared Euclidean distance of each row from a centre. */
  void euclidean(double[] x, int n, double[] centre, double[] out);

  /** The same with a factor on each feature's square. */
  void scaledEuclidean(double[] x, int n, double[] centre, double[] factors, double[] out);

  /** The sum of {@code weights * (x[offset..] - centre)²}. */
  double centredSquares(double[] x, int offset, int n, double centre, double[] weights);

  /** Every form of the bundle at one row. */
  void rowDistances(double[] row, FormBundle forms, double[] out);

  /** The dot product of each row with the coefficients. */
  void combine(double[] x, int n, double[] coefficients, double[] out);

  /**
   * For each direction, of which there are a multiple of four, {@code direction · (x − centre)}.
   */
  void project(double[] x, int n, double[] centre, double[][] directions, double[][] out);

  /** Conditions one group of a bundle on a row's observed cells; see {@link Sweep}. */
  void sweep(Sweep sweep, int group);

  /** Whether {@code (values − origin)² > squares + margin} at every row. */
  boolean allBeyond(double[] values, int n, double origin, double[] squares, double margin);

  /** {@code out = base + factor * values}. */
  void addScaled(double[] base, int n, double factor, double[] values, double[] out);

  /** {@code out = offset + factor * values}. */
  void affine(double[] values, int n, double factor, double offset, double[] out);

  void multiply(double[] left, int n, double[] right, double[] out);

  void divide(double[] left, int n, double[] right, double[] out);

  /** {@code best = max(best, values)}. */
  void max(double[] values, int n, double[] best);

  /** {@code best = min(best, values)}. */
  void min(double[] values, int n, double[] best);

  /** The same, and {@code which = index} wherever {@code best} fell. */
  void argMin(double[] values, int n, int index, double[] best, double[] which);

  /** {@code out = keys <= limit ? values : 0}. */
  void keepUpTo(double[] values, int n, double[] keys, double limit, double[] out);

  /** Moves the {@code unclaimed} weight of rows whose score is the top one to {@code out}. */
  void claim(double[] scores, int n, double[] top, double[] unclaimed, double[] out);

  /** {@code out = exp(scores - top)}, zero where negligible, and {@code total += out}. */
  void exponentials(double[] scores, int n, double[] top, double[] out, double[] total);

  /** The natural logarithm of positive normal numbers. */
  void log(double[] values, int n, double[] out);

  /**
   * Writes {@code values / sqrt(squares)}, or 0 where the square is at most {@code least}, and
   * returns the sum of the values that were so left out.
   */
  double overRoot(double[] values, int n, double[] squares, double least, double[] out);

  /**
   * Writes {@code weights / sqrt(max(least, lengths² − 2 forms + squaredNorm))}. With ‖y‖², yᵀ V y
   * and ‖V‖² the root is ‖y yᵀ − V‖, so no row needs a matrix of its own.
   */
  void overMatrixGap(
      double[] weights,
      int n,
      double[] lengths,
      double[] forms,
      double squaredNorm,
      double least,
      double[] out);

  /** The sum of {@code weights * (x[offset..] - centre)}. */
  double centredDot(double[] x, int offset, int n, double centre, double[] weights);

  /** The dot product of a lane array with the one that starts at an offset in {@code x}. */
  default double dot(double[] x, int offset, int n, double[] weights) {
    return centredDot(x, offset, n, 0, weights);
  }

  double sum(double[] values, int n);

  /**
   * Writes {@code weights * W(u)} and returns the sum of {@code weights * ρ(u)}, for {@code u =
   * scale * squared} and the functions of {@link Loss}.
   */
  double loss(double[] squared, int n, double scale, double[] weights, double[] out);

  /**
   * Adds the weighted moments of {@code y = x - centre} to {@code sums}: the weight, then for each
   * feature f the sum of y[f] and the sums of y[f] y[0..f].
   *
   * @param scratch room for {@link #scratchSize} numbers
   */
  void moments(
      double[] x, int n, double[] weights, double[] centre, double[] scratch, double[] sums);

  static int scratchSize(int dimension) {
    return dimension <= 2 ? Slots.CAPACITY : (dimension + 4) * Slots.CAPACITY;
  }

  /** Where the sums of feature f start in the result of {@link #moments}; -1 is the weight. */
  static int momentsOffset(int feature) {
    return (feature + 1) * (feature + 2) / 2;
  }
}
