package robustmix.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import robustmix.core.rows.Block;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;

/**
 * Cached blocks, over which each pass is one Spark job.
 *
 * @param packed in each partition the blocks, and items between them that are not blocks
 * @param room for so many tasks' results on the driver
 * @param view applied to each block as it is read
 * @param launcher runs each pass's job
 */
record SparkRows(
    JavaRDD<Object> packed,
    View view,
    int dimension,
    long size,
    double weight,
    int depth,
    int room,
    Launcher launcher)
    implements Rows {

  /** What surrounds the job of a pass. */
  interface Launcher {
    <S> S run(SparkContext context, String description, Supplier<S> job);
  }

  @Override
  public <S extends Serializable> S aggregate(Pass<S> pass) {
    View own = view;
    return launcher.run(
        packed.context(),
        pass.description(),
        () ->
            Jobs.reduce(
                packed, items -> pass.over(new Blocks(items, own)), pass::merge, depth, room));
  }

  @Override
  public Rows mapped(int newDimension, View next) {
    View own = view;
    return new SparkRows(
        packed,
        block -> next.apply(own.apply(block)),
        newDimension,
        size,
        weight,
        depth,
        room,
        launcher);
  }

  private static final class Blocks implements Iterator<Block> {
    private final Iterator<Object> items;
    private final View view;
    private @Nullable Block ahead;

    Blocks(Iterator<Object> items, View view) {
      this.items = items;
      this.view = view;
    }

    /** Reads the cache to its end, which is what releases Spark's lock on it. */
    @Override
    public boolean hasNext() {
      while (ahead == null && items.hasNext()) {
        ahead = items.next() instanceof Block block ? block : null;
      }
      return ahead != null;
    }

    @Override
    public Block next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      Block block = Objects.requireNonNull(ahead);
      ahead = null;
      return view.apply(block);
    }
  }
}
