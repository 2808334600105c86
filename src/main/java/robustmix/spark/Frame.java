package robustmix.spark;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;

/** The rows that a fit reads: those of a DataFrame, or of one group within a task. */
public interface Frame {
  /**
   * What is read of each row: its features, its weight, and then some features as text.
   *
   * @param numbers false to have null in place of the features
   * @param weights the column's name; empty for weights of 1
   * @param texts positions among the features
   */
  record Selection(Features features, boolean numbers, String weights, List<Integer> texts) {}

  /** Runs a task on each partition, and merges the results in a tree of some depth. */
  <S extends Serializable> S reduce(
      Selection selection,
      String description,
      int depth,
      Jobs.Task<InternalRow, S> task,
      Jobs.Merge<S> merge);

  CachedRows cache(Features features, CachedRows.Options options);

  /** From here on, cancelling the caller's jobs stops the work also while no pass is running. */
  default void stayCancellable(CachedRows cached) {}
}
