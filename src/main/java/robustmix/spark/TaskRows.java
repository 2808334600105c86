package robustmix.spark;

import java.io.Serializable;
import java.util.List;
import robustmix.core.rows.Block;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;

/** Blocks within one task, on which a fit runs just as on {@link SparkRows} of one partition. */
record TaskRows(List<Block> blocks, View view, int dimension, long size, double weight)
    implements Rows {
  @Override
  public <S extends Serializable> S aggregate(Pass<S> pass) {
    Cancellation.check();
    return pass.over(blocks.stream().map(view).iterator());
  }

  @Override
  public Rows mapped(int newDimension, View next) {
    return new TaskRows(blocks, block -> next.apply(view.apply(block)), newDimension, size, weight);
  }
}
