package robustmix.core.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The pass that brings rows to the driver. It draws by a row's position, so a task that runs again
 * draws the same rows. Where blocks know it, that is the position in the input, on which the other
 * rows' values have no bearing.
 *
 * @param thinning null for all rows
 */
public record Draw(String description, int dimension, Origin origin, @Nullable Thinning thinning)
    implements Pass<RowBuffer> {
  /** The position of a partition's first row, given its first block. */
  public interface Origin extends ToLongFunction<Block>, Serializable {}

  @Override
  public RowBuffer over(Iterator<Block> blocks) {
    RowBuffer drawn = new RowBuffer(dimension, Integer.MAX_VALUE - 8);
    long index = 0;
    for (boolean first = true; blocks.hasNext(); first = false) {
      Block block = blocks.next();
      index = first ? origin.applyAsLong(block) : index;
      for (int i = 0; i < block.rows(); i++, index++) {
        double weight =
            thinning == null
                ? block.weights()[i]
                : thinning.weight(index + block.shift(i), block.weights()[i]);
        if (weight > 0) {
          drawn.add(block, i, weight);
        }
      }
    }
    return drawn;
  }

  @Override
  public RowBuffer merge(RowBuffer earlier, RowBuffer later) {
    return earlier.addAll(later);
  }
}
