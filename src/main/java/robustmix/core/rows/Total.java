package robustmix.core.rows;

import java.io.Serializable;
import java.util.Iterator;
import java.util.function.ToDoubleFunction;

/** A pass that adds up one number for each block. */
public record Total(String description, Term term) implements Pass<Double> {
  /** A block's part. */
  public interface Term extends ToDoubleFunction<Block>, Serializable {}

  @Override
  public Double over(Iterator<Block> blocks) {
    double sum = 0;
    while (blocks.hasNext()) {
      sum += term.applyAsDouble(blocks.next());
    }
    return sum;
  }

  @Override
  public Double merge(Double earlier, Double later) {
    return earlier + later;
  }
}
