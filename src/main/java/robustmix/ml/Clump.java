package robustmix.ml;

import java.io.Serializable;
import org.apache.spark.ml.linalg.Vector;
import robustmix.fit.Clumps;
import robustmix.spark.values.Linalg;

/** A tight group among the outliers: a small segment, or one fault such as a wrong unit. */
public final class Clump implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Clumps.Found found;

  Clump(Clumps.Found found) {
    this.found = found;
  }

  /** Estimated from a sample, where there are more than 2,000 outliers. */
  public long rows() {
    return found.rows();
  }

  /** The medians of its rows. */
  public Vector centre() {
    return Linalg.vector(found.centre());
  }

  /** Their deviations, from the median absolute ones. */
  public Vector spread() {
    return Linalg.vector(found.spread());
  }

  /**
   * What sets it apart, such as "212 outliers lie together; their spend is about 100 times the
   * usual".
   */
  public String description() {
    return found.description();
  }

  @Override
  public String toString() {
    return description();
  }
}
