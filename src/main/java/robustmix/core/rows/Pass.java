package robustmix.core.rows;

import java.io.Serializable;
import java.util.Iterator;

/**
 * One reading of the rows that yields small mergeable statistics.
 *
 * @param <S> the statistics
 */
public interface Pass<S extends Serializable> extends Serializable {
  /** The statistics of one partition, which may have no blocks. */
  S over(Iterator<Block> blocks);

  /** Called in the order of the partitions. May reuse either argument. */
  S merge(S earlier, S later);

  /** What the pass does, in words for Spark's list of jobs. */
  String description();
}
