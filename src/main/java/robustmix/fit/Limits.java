package robustmix.fit;

import robustmix.error.BadInputException;
import robustmix.feature.ColumnProfile;

/** The sizes and magnitudes that a fit accepts. */
public final class Limits {
  /** The search factorises some thousands of p × p matrices on the driver. */
  public static final int MAX_FEATURES = 512;

  /** The search cuts the sample into 3 k pieces, each of which needs rows. */
  public static final int MAX_CLUSTERS = 256;

  /** k p²: at this size each partition sends 16 MB a pass. */
  public static final long MAX_ENTRIES = 1 << 22;

  /** Larger values count as this, so that their fourth powers over small variances stay finite. */
  public static final double MAX_VALUE = 1e40;

  /** The least spread of a column; its inverse bounds the column's median. */
  public static final double MIN_SPREAD = 1e-30;

  private Limits() {}

  public static void checkSize(int k, int dimension) {
    if (dimension > MAX_FEATURES) {
      throw new BadInputException(
          "There are %d features, and the limit is %d. Reduce them first, for example with PCA.",
          dimension, MAX_FEATURES);
    }
    if (k > MAX_CLUSTERS) {
      throw new BadInputException("k is %d, and the limit is %d.", k, MAX_CLUSTERS);
    }
    if ((long) k * dimension * dimension > MAX_ENTRIES) {
      throw new BadInputException(
          "k is %d, and with %d features the limit is %d (k × features² at most %d). Lower k or"
              + " reduce the features.",
          k, dimension, MAX_ENTRIES / dimension / dimension, MAX_ENTRIES);
    }
  }

  static void checkMagnitude(ColumnProfile column, String name) {
    boolean tooNarrow = column.spread() > 0 && column.spread() < MIN_SPREAD;
    if (tooNarrow || Math.abs(column.median()) > 1 / MIN_SPREAD) {
      throw new BadInputException(
          "Column \"%s\" has values around %.3g that vary by %.3g; a fit needs typical values below"
              + " 1e30 and a spread above 1e-30. Rescale it.",
          name, column.median(), column.spread());
    }
  }
}
