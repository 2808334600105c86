package robustmix.core.rows;

import java.io.Serializable;
import robustmix.core.kernel.QuadraticForm;

/** The bounding box of a block's rows, by which a pass can tell that a cluster is far from all. */
public final class Box implements Serializable {
  private static final long serialVersionUID = 1L;

  /** With more features a box is too loose to help. */
  public static final int MAX_FEATURES = 3;

  /** For each feature, the middle of its range and half its width. */
  private final double[] ranges;

  Box(double[] values, int rows) {
    ranges = new double[2 * values.length / Block.CAPACITY];
    for (int f = 0; f < ranges.length / 2; f++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = f * Block.CAPACITY; i < f * Block.CAPACITY + rows; i++) {
        low = Math.min(low, values[i]);
        high = Math.max(high, values[i]);
      }
      ranges[2 * f] = (low + high) / 2;
      ranges[2 * f + 1] = (high - low) / 2 + Math.ulp(ranges[2 * f]);
    }
  }

  /**
   * Writes a lower and an upper bound of the form in the box, by interval arithmetic on each
   * whitened coordinate.
   */
  public void bound(QuadraticForm form, double[] bounds) {
    double least = 0;
    double most = 0;
    for (int row = 0; row < form.dimension(); row++) {
      double middle = 0;
      double reach = 0;
      for (int f = 0; f <= row; f++) {
        double entry = form.entry(row, f);
        middle += entry * (ranges[2 * f] - form.centre(f));
        reach += Math.abs(entry) * ranges[2 * f + 1];
      }
      double near = Math.max(0, Math.abs(middle) - reach * (1 + 1e-12));
      double far = Math.abs(middle) + reach;
      least += near * near;
      most += far * far;
    }
    bounds[0] = least;
    bounds[1] = most;
  }
}
