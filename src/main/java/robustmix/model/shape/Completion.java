package robustmix.model.shape;

import java.util.ArrayList;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;

/** One cluster given the observed cells of a block's rows. For one thread. */
public interface Completion {
  /** One for each cluster. They share their working memory. */
  static List<Completion> of(List<Point> means, List<Shape> shapes) {
    BlockSweep shared = new BlockSweep();
    List<Completion> all = new ArrayList<>();
    for (int j = 0; j < means.size(); j++) {
      Shape shape = shapes.get(j);
      all.add(
          shape instanceof Covariance dense
              ? new DenseCompletion(means.get(j), dense, shared)
              : shape instanceof Diagonal diagonal
                  ? new DiagonalCompletion(means.get(j), diagonal)
                  : new LowRankCompletion(means.get(j), shape));
    }
    return all;
  }

  /**
   * Writes each row's d², and the log-determinant of the covariance, over the cells that it has.
   */
  void measure(Block block, Holes holes, double[] distances, double[] logDeterminants);

  /**
   * Adds the rows' expected moments.
   *
   * @param pulls on each row, completed by its conditional means
   * @param claims on the conditional covariance of its missing cells
   */
  void add(Block block, Holes holes, double[] pulls, double[] claims, Accumulator moments);
}
