package robustmix.start;

import java.util.List;
import robustmix.feature.Sample;
import robustmix.feature.StandIns;
import robustmix.math.Point;
import robustmix.math.Seeds;
import robustmix.mixture.Mixture;

/**
 * Starts that cover the rows with many small pieces. Fine cells of k-means are merged by
 * likelihood, so a piece follows its band and does not leap to the next.
 */
public final class Tiles {
  /** The cells for each piece; each has at least as many rows. */
  private static final int CELLS = 4;

  private Tiles() {}

  /** Of at most so many pieces. The cells are cut in the columns times their scales. */
  public static Mixture start(Sample sample, int count, Point scales, long seed) {
    double[] weights = sample.rows().weights();
    List<Piece> cells =
        Voronoi.kMeans(
                Metrics.scaled(StandIns.clipped(sample), scales),
                weights,
                Math.max(count, Math.min(CELLS * count, weights.length / CELLS)),
                Seeds.stream(seed, 0))
            .pieces(sample.rows(), weights);
    return Merger.reduce(cells, Math.min(count, cells.size()), sample.regulariser());
  }
}
