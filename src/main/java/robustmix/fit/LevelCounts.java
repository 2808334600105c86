package robustmix.fit;

import java.util.Iterator;
import java.util.Objects;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.Pass;

/**
 * The pass that adds up the weight of each of so many levels, and last that of the missing cells.
 */
public record LevelCounts(int levels) implements Pass<Point> {
  @Override
  public Point over(Iterator<Block> blocks) {
    double[] counts = new double[levels + 1];
    blocks.forEachRemaining(
        block ->
            Objects.requireNonNull(block.codes()).count(block.weights(), block.rows(), counts));
    return Point.of(counts);
  }

  @Override
  public Point merge(Point earlier, Point later) {
    return earlier.plus(later);
  }

  @Override
  public String description() {
    return "count the levels";
  }
}
