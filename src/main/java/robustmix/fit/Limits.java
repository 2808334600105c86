package robustmix.fit;

import java.io.Serializable;
import robustmix.error.BadInputException;
import robustmix.model.feature.ColumnProfile;
import robustmix.model.mixture.Reservoir;
import robustmix.model.shape.Shape;

/** The sizes and magnitudes that a fit accepts. */
public final class Limits {
  /** The search factorises some thousands of p × p matrices on the driver. */
  public static final int MAX_FEATURES = 512;

  /** Without full covariances. A block of rows then takes 9 MB. */
  public static final int MAX_WIDE_FEATURES = 4096;

  /**
   * k p: at this size, and the greatest rank that is taken unasked, a partition sends 84 MB a pass.
   */
  public static final long MAX_WIDE_ENTRIES = 1 << 18;

  /** Beyond so many features a search among full covariances takes minutes. */
  public static final int MOST_DENSE_UNASKED = 128;

  /** The search cuts the sample into 3 k pieces, each of which needs rows. */
  public static final int MAX_CLUSTERS = 256;

  /** k p²: at this size each partition sends 16 MB a pass. */
  public static final long MAX_ENTRIES = 1 << 22;

  /** Larger values count as this, so that their fourth powers over small variances stay finite. */
  public static final double MAX_VALUE = 1e40;

  /** Sums of weights, and their products with fourth powers of values, must stay finite. */
  public static final double MAX_WEIGHT = 1e30;

  private static final double MAX_MEDIAN = 1e30;

  /** Below the least step of a float: some embeddings have dead features of about 1e-33. */
  private static final double MIN_SPREAD = 1e-46;

  private Limits() {}

  /**
   * A sample of wide rows holds about so many values, 32 MB, which the driver copies a few times.
   */
  private static final int SAMPLE_VALUES = 1 << 22;

  private static final int LEAST_WIDE_SAMPLE = 2000;

  /** What the limit on the features depends on. */
  public record Size(int k, boolean dense) implements Serializable {
    /** The most lenient. */
    public static final Size ANY = new Size(1, false);

    /**
     * A bound on one task's statistics: full moments where they may be, and otherwise the widest
     * sketches.
     */
    public long statisticsBytes(int dimension) {
      long columns = dense || dimension <= MOST_DENSE_UNASKED ? dimension / 2 + 4 : 2 * 48;
      return (k + 1L) * (dimension + 2) * columns * Double.BYTES;
    }

    /** That may be chosen for so many features. */
    public int mostClusters(int dimension) {
      return (int)
          Math.min(
              MAX_CLUSTERS,
              dense ? MAX_ENTRIES / dimension / dimension : MAX_WIDE_ENTRIES / dimension);
    }

    public void check(int dimension) {
      String wider =
          "AdaptiveMixture (--method adaptive) takes up to "
              + MAX_WIDE_FEATURES
              + " features, with covariance left at auto";
      if (dimension > MAX_WIDE_FEATURES && !dense) {
        throw new BadInputException(
            "There are %d features, and the limit is %d. Reduce them first, for example with PCA.",
            dimension, MAX_WIDE_FEATURES);
      }
      if (dimension > MAX_FEATURES && dense) {
        throw new BadInputException(
            "There are %d features, and the limit is %d for full covariances. %s.",
            dimension, MAX_FEATURES, wider);
      }
      if (k > MAX_CLUSTERS) {
        throw new BadInputException("k is %d, and the limit is %d.", k, MAX_CLUSTERS);
      }
      if (dense && (long) k * dimension * dimension > MAX_ENTRIES) {
        throw new BadInputException(
            "k is %d, and with %d features the limit is %d (k × features² at most %d). Lower k."
                + " %s.",
            k, dimension, MAX_ENTRIES / dimension / dimension, MAX_ENTRIES, wider);
      }
      if ((long) k * dimension > MAX_WIDE_ENTRIES) {
        throw new BadInputException(
            "k is %d, and with %d features the limit is %d (k × features at most %d). Lower k or"
                + " reduce the features.",
            k, dimension, MAX_WIDE_ENTRIES / dimension, MAX_WIDE_ENTRIES);
      }
    }
  }

  /** The first value that is not finite or is beyond {@link #MAX_VALUE}, or else -1. */
  public static int firstUnusual(double[] row) {
    for (int f = 0; f < row.length; f++) {
      if (!(Math.abs(row[f]) <= MAX_VALUE)) {
        return f;
      }
    }
    return -1;
  }

  /**
   * Brings huge values within the limit. Returns the first value that makes the row invalid, or
   * else -1. With {@code holes} a NaN does not, unless all are.
   */
  public static int tame(double[] row, boolean holes) {
    int missing = 0;
    for (int f = 0; f < row.length; f++) {
      if (holes && Double.isNaN(row[f])) {
        missing++;
      } else if (!Double.isFinite(row[f])) {
        return f;
      } else if (Math.abs(row[f]) > MAX_VALUE) {
        row[f] = Math.copySign(MAX_VALUE, row[f]);
      }
    }
    return missing == row.length ? 0 : -1;
  }

  /** The first finite value beyond {@link #MAX_VALUE}, or else -1. */
  public static int firstHuge(double[] row) {
    for (int f = 0; f < row.length; f++) {
      if (Math.abs(row[f]) > MAX_VALUE) {
        return f;
      }
    }
    return -1;
  }

  /** Within {@link #MAX_VALUE}; NaN stays. */
  public static double tamed(double value) {
    return Math.max(-MAX_VALUE, Math.min(MAX_VALUE, value));
  }

  /**
   * What a task may send when it samples the outliers, or the statistics of the most clusters; wide
   * rows have neither.
   */
  public static long sampledBytes(int dimension) {
    return dimension > Shape.NARROW
        ? 0
        : Reservoir.mostRows(dimension) * (dimension + 2L) * Double.BYTES;
  }

  public static int affordableSample(int dimension) {
    return Math.max(LEAST_WIDE_SAMPLE, SAMPLE_VALUES / dimension);
  }

  static void checkMagnitude(ColumnProfile column, String name) {
    boolean tooNarrow = column.spread() > 0 && column.spread() < MIN_SPREAD;
    if (tooNarrow || Math.abs(column.median()) > MAX_MEDIAN) {
      throw new BadInputException(
          "Column \"%s\" has values around %.3g that vary by %.3g; a fit needs typical values below"
              + " 1e30 and a spread above 1e-46. Rescale it.",
          name, column.median(), column.spread());
    }
  }
}
