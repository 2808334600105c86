package robustmix.core.rows;

import java.io.Serializable;
import java.util.Optional;
import java.util.function.UnaryOperator;
import robustmix.core.math.Point;

/** Weighted rows, in memory or on a cluster. Every method is written against this alone. */
public interface Rows {
  /** Runs a pass. The same rows in the same partitions give the same bits. */
  <S extends Serializable> S aggregate(Pass<S> pass);

  /** Changes a block's values, and not its rows or weights. */
  interface View extends UnaryOperator<Block>, Serializable {}

  /** The rows seen through a view that gives so many features. */
  Rows mapped(int newDimension, View view);

  /** The chosen features, each times its factor. */
  default Rows project(int[] features, Point factors) {
    return mapped(features.length, block -> block.project(features, factors));
  }

  /** Present if they are all in the driver's memory, where they can be read one by one. */
  default Optional<LocalRows> local() {
    return Optional.empty();
  }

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
