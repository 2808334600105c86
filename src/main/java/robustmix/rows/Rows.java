package robustmix.rows;

import java.io.Serializable;
import robustmix.math.Point;

/** Weighted rows, in memory or on a cluster. Every method is written against this alone. */
public interface Rows {
  /** Runs a pass. The same rows in the same partitions give the same bits. */
  <S extends Serializable> S aggregate(Pass<S> pass);

  /** The chosen features, each times its factor. */
  Rows project(int[] features, Point factors);

  int dimension();

  /** The number of stored rows; all have positive weight. */
  long size();

  double weight();

  /**
   * The weight that counts as one row. A weight of w is w copies, unless the weights average below
   * 1: then they are shares, not counts, and the average stands for one row.
   */
  default double unit() {
    return Math.min(1, weight() / size());
  }

  /** The number of rows that the weights stand for. */
  default double count() {
    return weight() / unit();
  }
}
