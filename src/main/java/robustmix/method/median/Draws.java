package robustmix.method.median;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.apache.commons.math3.special.Erf;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.model.mixture.Family;

/**
 * Fixed draws of the squared coordinates U² of a family, for the expectations that link the
 * eigenvalues λ of the covariance to the eigenvalues δ of V. Every iteration uses the same ones, or
 * EM would never settle. They are a Sobol sequence, which errs far less than random draws.
 */
final class Draws {
  /** Quantiles of the family's variance factor; each costs a search for a root. */
  private static final int STRATA = 1024;

  /** Enough for the draws of a search and of its final iterations, in a few fits at once. */
  private static final int REMEMBERED = 8;

  private static final Map<Key, Draws> RECENT = new ConcurrentHashMap<>();

  private record Key(Family family, int count) {}

  private final LocalRows squares;

  private Draws(Family family, int count) {
    int dimension = family.dimension();
    Point variances = Point.of(STRATA, i -> family.varianceQuantile((i + 0.5) / STRATA));
    SobolSequenceGenerator sobol = new SobolSequenceGenerator(dimension + 1);
    LocalRows.Builder builder = new LocalRows.Builder(dimension);
    for (int i = 0; i < count; i++) {
      double[] uniform = sobol.nextVector();
      double variance = variances.get((int) (uniform[0] * STRATA));
      builder.add(
          Point.of(
                  dimension,
                  f -> 2 * variance * Math.pow(Erf.erfInv(uniform[f + 1] + 0.5 / count), 2))
              .toArray(),
          1);
    }
    squares = builder.build();
  }

  /** The count is a power of two, for which the sequence is balanced. */
  static Draws of(Family family, int count) {
    if (RECENT.size() > REMEMBERED) {
      RECENT.clear();
    }
    return RECENT.computeIfAbsent(new Key(family, count), key -> new Draws(family, count));
  }

  int count() {
    return squares.length();
  }

  double[] get(int index) {
    return squares.row(index);
  }

  /**
   * E[U² h] / E[h] for each coordinate, where with a = λ U², h = ((Σa)² − 2 Σaδ + Σδ²)^−½. The
   * eigenvalues belong together when δ is λ times this.
   */
  Point tiltedSquares(Point lambda, Point delta) {
    Kernels kernels = Kernels.ACTIVE;
    double[] variances = lambda.toArray();
    double[] products = Point.of(lambda.size(), l -> lambda.get(l) * delta.get(l)).toArray();
    double squaredNorm = delta.dot(delta);
    double[] traces = Block.lanes();
    double[] h = Block.lanes();
    double[] sums = new double[lambda.size()];
    double total = 0;
    for (Block block : squares.blocks()) {
      int slots = block.slots();
      kernels.combine(block.values(), slots, variances, traces);
      kernels.combine(block.values(), slots, products, h);
      kernels.overMatrixGap(
          block.weights(), slots, traces, h, squaredNorm, Medians.leastSquaredGap(squaredNorm), h);
      total += kernels.sum(h, slots);
      for (int l = 0; l < sums.length; l++) {
        sums[l] += kernels.dot(block.values(), l * Block.CAPACITY, slots, h);
      }
    }
    return Point.of(sums).times(1 / total);
  }
}
