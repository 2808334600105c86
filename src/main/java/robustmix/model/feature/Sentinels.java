package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;

/**
 * Values such as -999 that recur far from all the others in their column, and so are codes.
 *
 * @param values of each column
 */
public record Sentinels(List<Point> values) implements Serializable {
  public static final Sentinels NONE = new Sentinels(List.of());

  /** A code lies beyond the other values by so many times their range. */
  private static final double FAR = 1;

  /** Fewer rows may share a value by chance. */
  private static final double FEWEST = 5;

  public static Sentinels in(Sample sample) {
    return new Sentinels(
        IntStream.range(0, sample.dimension())
            .mapToObj(f -> in(sample.columns().get(f), sample.rows(), f))
            .toList());
  }

  private static Point in(ColumnProfile column, LocalRows rows, int feature) {
    double[] remote = column.ties().values().filter(column::isRemote).toArray();
    return remote.length == 0
        ? Point.zero(0)
        : among(remote, Histogram.of(rows.column(feature), rows.weights()), rows.count());
  }

  /** The suspects, ascending, that lie far from all values that are none. */
  private static Point among(double[] suspects, Histogram all, double rows) {
    Histogram others = all.where(value -> Arrays.binarySearch(suspects, value) < 0);
    // Where most rows have none of something, the few amounts show how far it reaches.
    double mode = others.mode();
    Histogram rest = others.where(value -> value != mode);
    if (rest.size() == 0) {
      return Point.zero(0);
    }
    double low = Math.min(mode, rest.quantile(0.02));
    double high = Math.max(mode, rest.quantile(0.98));
    Point far =
        all.at(i -> all.shares().get(i) * rows >= FEWEST)
            .where(
                value ->
                    Arrays.binarySearch(suspects, value) >= 0
                        && Math.max(low - value, value - high) > FAR * (high - low))
            .values();
    return far.size() == 0 || far.size() == suspects.length ? far : among(far.toArray(), all, rows);
  }

  public boolean isEmpty() {
    return values.stream().allMatch(each -> each.size() == 0);
  }

  public boolean has(int feature, double value) {
    Point own = values.get(feature);
    for (int i = 0; i < own.size(); i++) {
      if (own.get(i) == value) {
        return true;
      }
    }
    return false;
  }

  /** With missing cells in their place. */
  public Block masked(Block block) {
    return block.without(this::has);
  }

  public LocalRows masked(LocalRows rows) {
    return isEmpty() ? rows : rows.mapped(rows.dimension(), this::masked);
  }

  /** The share of the rows that have one. */
  public double share(LocalRows rows) {
    return isEmpty()
        ? 0
        : rows.where(
                    i ->
                        IntStream.range(0, rows.dimension())
                            .anyMatch(
                                f ->
                                    has(
                                        f,
                                        rows.blocks()
                                            .get(i / Block.CAPACITY)
                                            .get(i % Block.CAPACITY, f))))
                .weight()
            / rows.weight();
  }
}
