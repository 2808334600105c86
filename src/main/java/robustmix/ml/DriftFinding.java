package robustmix.ml;

import java.io.Serializable;
import robustmix.explain.drift.Finding;

/** One way in which new rows differ from the training rows. */
public final class DriftFinding implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Finding finding;

  DriftFinding(Finding finding) {
    this.finding = finding;
  }

  /**
   * "missing", "stuck", "unit", "shift", "relation", "newLevel", "levels", "clump", "share" or
   * "outliers".
   */
  public String kind() {
    return finding.kind();
  }

  /** Empty unless it is about one. */
  public String feature() {
    return finding.feature();
  }

  /** -1 unless it is about one. */
  public int cluster() {
    return finding.cluster();
  }

  /**
   * For "unit" the factor, for "shift" the deviations, for "levels" and "share" the change of a
   * share, and otherwise a share of the rows.
   */
  public double size() {
    return finding.size();
  }

  /** Whether it is both beyond chance and large enough to act on. */
  public boolean matters() {
    return finding.matters();
  }

  /** Such as {@code Column "spend" is about 100 times what it was.} */
  public String description() {
    return finding.description();
  }

  @Override
  public String toString() {
    return description();
  }
}
