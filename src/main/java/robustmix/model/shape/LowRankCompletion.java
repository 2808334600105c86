package robustmix.model.shape;

import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;

/** Of a low-rank shape, row by row: wide rows have long loops of their own. */
final class LowRankCompletion implements Completion {
  private final Conditionals conditionals;
  private final double[] row;
  private final double[] completed;

  LowRankCompletion(Point mean, Shape shape) {
    conditionals = new Conditionals(List.of(mean), List.of(shape));
    row = new double[mean.size()];
    completed = new double[mean.size()];
  }

  @Override
  public void measure(Block block, Holes holes, double[] distances, double[] logDeterminants) {
    for (int i = 0; i < block.rows(); i++) {
      conditionals.select(block.row(i, row));
      distances[i] = conditionals.of(0).squaredDistance();
      logDeterminants[i] = conditionals.of(0).logDeterminant();
    }
  }

  @Override
  public void add(Block block, Holes holes, double[] pulls, double[] claims, Accumulator moments) {
    for (int i = 0; i < block.rows(); i++) {
      if (claims[i] > 0) {
        conditionals.select(block.row(i, row));
        conditionals.complete(0, completed);
        moments.add(completed, pulls[i]);
        moments.add(conditionals.of(0), claims[i]);
      }
    }
  }
}
