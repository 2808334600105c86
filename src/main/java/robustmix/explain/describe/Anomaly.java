package robustmix.explain.describe;

import org.jspecify.annotations.Nullable;

/**
 * One outlier, or one clump of them.
 *
 * @param rows 1 for a single row; for a clump its weight, which among many outliers is estimated
 * @param row of a single one, its position in the input from 1
 * @param id its cell in the column that identifies the rows, if there is one
 * @param surprise of a clump, its rows' median
 * @param feature the one that is oddest
 * @param advice for a clump, how to accept it
 */
public record Anomaly(
    long rows,
    @Nullable Long row,
    @Nullable String id,
    int cluster,
    double surprise,
    String feature,
    String reason,
    @Nullable String advice) {
  /** In a sentence or two. */
  public String line() {
    return (row == null
            ? rows + " outliers lie together"
            : "Row " + row + (id == null ? "" : " (" + id + ")"))
        + ": "
        + reason
        + "."
        + (advice == null ? "" : " " + advice);
  }
}
