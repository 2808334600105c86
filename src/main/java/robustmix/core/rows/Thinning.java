package robustmix.core.rows;

import java.io.Serializable;
import robustmix.core.math.Seeds;

/**
 * Poisson sampling in proportion to weight. Kept rows are weighted so that sums over them are
 * unbiased up to one factor and add up to about the size of the sample.
 *
 * @param rate the expected number of draws for each unit of weight
 */
public record Thinning(double rate, long seed) implements Serializable {
  public static Thinning to(int size, Rows rows, long seed) {
    return new Thinning(size / rows.weight(), seed);
  }

  /** The weight in the sample of the row at an index, or 0 if it is not drawn. */
  public double weight(long index, double weight) {
    double expected = rate * weight;
    return Seeds.uniform(seed, index) < expected ? Math.max(1, expected) : 0;
  }

  /** Rows of weight 1, each repeated in proportion to its weight: systematic resampling. */
  public static LocalRows resample(LocalRows rows, int size) {
    LocalRows.Builder builder = new LocalRows.Builder(rows.dimension());
    double due = 0.5;
    for (int i = 0; i < rows.length(); i++) {
      for (due += size * rows.weight(i) / rows.weight(); due >= 1; due--) {
        builder.add(rows.row(i), 1);
      }
    }
    return builder.build();
  }
}
