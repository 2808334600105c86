package robustmix.model.feature;

import java.util.Arrays;
import java.util.OptionalDouble;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.model.shape.Shape;

/**
 * Wide rows of one length, such as embeddings and TF-IDF. Their columns share a unit, and only
 * angles mean anything. A variance for each column would let the rarest words decide, and a size
 * for each cluster lets one take all unusual rows.
 */
public final class Directions {
  /**
   * Most squared lengths differ by less than this share of what independent columns would give
   * them.
   */
  private static final double EVEN = 0.3;

  private Directions() {}

  /** The length of most rows; empty unless they are such rows. */
  static OptionalDouble length(LocalRows rows) {
    if (rows.dimension() <= Shape.NARROW || rows.hasHoles() || rows.length() == 0) {
      return OptionalDouble.empty();
    }
    double[] squares = rows.squaredDistances(Point.zero(rows.dimension()));
    double usual = Quantiles.median(squares);
    // Rows that lie far from the origin have much the same length too, but hardly differ in it.
    Point mean =
        Point.of(rows.dimension(), f -> Arrays.stream(rows.column(f)).average().orElseThrow());
    double spread = Quantiles.median(rows.squaredDistances(mean));
    return Arrays.stream(squares)
                .filter(
                    square ->
                        Math.abs(square - usual)
                            < EVEN * Math.min(usual, spread) / Math.sqrt(rows.dimension()))
                .count()
            > squares.length / 2
        ? OptionalDouble.of(Math.sqrt(usual))
        : OptionalDouble.empty();
  }

  /** Whether most cells are 0, as for words. */
  public static boolean areSparse(Sample sample) {
    return sample.columns().stream().filter(column -> column.median() == 0).count()
        > sample.dimension() / 2;
  }
}
