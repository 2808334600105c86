package robustmix.model.feature;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;

/** Finds a block's remote rows, as {@link ColumnProfile#isRemote} would, at the speed of a pass. */
public final class Fences implements Serializable {
  private static final long serialVersionUID = 1L;

  private final double[] lows;
  private final double[] highs;
  private final double[][] codes;

  public Fences(List<ColumnProfile> columns) {
    lows = columns.stream().mapToDouble(column -> column.low() - column.fence()).toArray();
    highs = columns.stream().mapToDouble(column -> column.high() + column.fence()).toArray();
    codes =
        columns.stream()
            .map(column -> column.ties().values().filter(column::isRemote).toArray())
            .toArray(double[][]::new);
  }

  /** Writes the block's weights, with 0 for its remote rows. */
  public void weights(Block block, double[] out) {
    System.arraycopy(block.weights(), 0, out, 0, block.slots());
    double[] values = block.values();
    for (int f = 0; f < lows.length; f++) {
      double low = lows[f];
      double high = highs[f];
      for (int i = 0, at = f * Block.CAPACITY; i < block.rows(); i++, at++) {
        if (values[at] < low || values[at] > high) {
          out[i] = 0;
        }
      }
      for (double code : codes[f]) {
        for (int i = 0; i < block.rows(); i++) {
          out[i] = block.get(i, f) == code ? 0 : out[i];
        }
      }
    }
  }

  /** For the clusters of these rows; null if one of them lies beyond the fences itself. */
  public static @Nullable Fences around(List<Point> centres, Sample sample) {
    return centres.stream().anyMatch(sample::isRemote) ? null : new Fences(sample.columns());
  }
}
