package robustmix.union;

import java.util.Iterator;
import java.util.List;
import robustmix.kernel.Kernels;
import robustmix.kernel.QuadraticForm;
import robustmix.math.Point;
import robustmix.mixture.Component;
import robustmix.rows.Block;
import robustmix.rows.Box;
import robustmix.rows.Pass;

/**
 * The pass that counts the rows in each of some Gaussian windows, as Σ exp(−d² / 2). Rows that lack
 * cells are in none.
 */
record Windows(List<Component> windows) implements Pass<Point> {
  /** A row further out adds under a ten-thousandth of one on the window's typical radius. */
  private static final double REACH = 20;

  @Override
  public Point over(Iterator<Block> blocks) {
    List<QuadraticForm> forms = windows.stream().map(Component::form).toList();
    double[] counts = new double[forms.size()];
    double[] distances = Block.lanes();
    double[] bounds = new double[2];
    while (blocks.hasNext()) {
      Block block = blocks.next();
      Box box = block.box();
      double reach = REACH + block.dimension();
      for (int w = 0; w < counts.length; w++) {
        if (box != null) {
          box.bound(forms.get(w), bounds);
        }
        if (box == null || bounds[0] < reach) {
          Kernels.ACTIVE.distances(block.values(), block.slots(), forms.get(w), distances);
          for (int i = 0; i < block.rows(); i++) {
            counts[w] +=
                distances[i] < reach ? block.weights()[i] * Math.exp(-distances[i] / 2) : 0;
          }
        }
      }
    }
    return Point.of(counts);
  }

  @Override
  public Point merge(Point earlier, Point later) {
    return earlier.plus(later);
  }

  @Override
  public String description() {
    return "measure the density at the pieces and between them";
  }
}
