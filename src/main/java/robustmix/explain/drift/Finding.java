package robustmix.explain.drift;

import java.io.Serializable;
import robustmix.error.Words;

/** One way in which new rows differ; {@code robustmix.ml.DriftFinding} documents the parts. */
public record Finding(
    String kind, String feature, int cluster, double size, boolean matters, String description)
    implements Serializable {
  /** A change counts from so many standard errors. Hundreds of figures are tested in each batch. */
  static final double EVIDENCE = 4;

  /** Of a feature, in deviations: a smaller move changes the cluster of few rows. */
  static final double SHIFT = 0.5;

  static String percent(double share) {
    return Words.number(100 * share, 2) + "%";
  }

  /**
   * Between two shares of so many rows each, in standard errors. Under the arcsine a share's
   * variance does not depend on it.
   */
  static double evidence(double share, double rows, double earlier, double earlierRows) {
    return 2
        * (Math.asin(Math.sqrt(share)) - Math.asin(Math.sqrt(earlier)))
        / Math.sqrt(1 / rows + 1 / earlierRows);
  }
}
