package robustmix.method.start;

import java.util.Arrays;
import java.util.stream.IntStream;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Thinning;

/** Rows in the coordinates of some metric, and how crowded each row's surroundings are. */
public final class Neighbourhood {
  /**
   * Fewer rows may lie together by chance. The distance of so many measures density, as in K-Tau.
   */
  public static final int FEWEST = 10;

  /**
   * The sparsest rows have no say in a start; real data seldom has more outliers than this leaves
   * out.
   */
  static final double DENSE = 0.92;

  /** Neighbours are sought among this many rows, of which a 2% cluster still has twice ten. */
  private static final int REFERENCE_ROWS = 1000;

  private final LocalRows rows;
  private final double[] sparseness;

  public Neighbourhood(LocalRows rows) {
    this.rows = rows;
    long copies = Math.max(1, Math.round(rows.count())); // A few shares may be less than one row.
    LocalRows reference = Thinning.resample(rows, (int) Math.min(REFERENCE_ROWS, copies));
    int rank = Math.min(FEWEST + 1, reference.length());
    this.sparseness =
        IntStream.range(0, rows.length())
            .parallel()
            .mapToDouble(i -> Quantiles.smallest(reference.squaredDistances(rows.point(i)), rank))
            .toArray();
  }

  public LocalRows rows() {
    return rows;
  }

  /** The squared distance of a row from its tenth neighbour. */
  public double sparseness(int row) {
    return sparseness[row];
  }

  /** The weights of the densest share of the rows, and 0 for the rest. */
  public double[] denseWeights(double share) {
    double[] weights = rows.weights();
    double limit = Quantiles.of(sparseness, weights, share);
    Arrays.setAll(weights, i -> sparseness[i] <= limit ? weights[i] : 0);
    return weights;
  }
}
