package robustmix.model.feature;

import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;

/** Values in place of the cells that a start cannot use. */
public final class StandIns {
  private StandIns() {}

  /** With its column's median in each missing cell. */
  public static Sample filled(Sample sample) {
    LocalRows rows = sample.rows();
    Point medians = sample.medians();
    return rows.hasHoles()
        ? sample.with(
            rows.map(
                row ->
                    Point.of(
                        row.size(), f -> Double.isNaN(row.get(f)) ? medians.get(f) : row.get(f))))
        : sample;
  }

  /** The rows, with each value brought to within one breadth of its column's bulk. */
  public static LocalRows clipped(Sample sample) {
    Point lows =
        Point.of(sample.dimension(), f -> sample.columns().get(f).low()).minus(sample.breadths());
    Point highs =
        Point.of(sample.dimension(), f -> sample.columns().get(f).high()).plus(sample.breadths());
    return sample
        .rows()
        .map(
            row ->
                Point.of(
                    row.size(), f -> Math.max(lows.get(f), Math.min(highs.get(f), row.get(f)))));
  }
}
