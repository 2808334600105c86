package robustmix.search;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import robustmix.core.math.RandIndex;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Parallel;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;

/**
 * How well clusters come back when half of the rows are clustered afresh, as an adjusted Rand
 * index. The halves are fitted only as they are needed.
 */
public final class Stability {
  /** Of the rows, at random; both halves of each are fitted. */
  private static final int SPLITS = 4;

  /** A row's copies are dealt out in at most so many lots. */
  private static final int LOTS = 16;

  /** The agreement in each split, by its number. */
  private final IntToDoubleFunction splits;

  private int fitted;
  private double shortfall;

  private Stability(IntToDoubleFunction splits) {
    this.splits = splits;
  }

  /** Of clusters that are not tested. */
  static Stability perfect() {
    return new Stability(split -> 1);
  }

  public boolean isKnown() {
    return fitted == SPLITS;
  }

  /** What it would be if the halves that are still to be fitted agreed fully. */
  public double atMost() {
    return 1 - shortfall / SPLITS;
  }

  /** Fits the halves of the next split. */
  public void refine() {
    shortfall += 1 - splits.applyAsDouble(fitted++);
  }

  /**
   * The function clusters a half, given its number. The clusters' own outliers are not compared.
   */
  static Stability of(
      Mixture clusters, Sample sample, BiFunction<Integer, Sample, Mixture> refit, long seed) {
    double[] nearest = clusters.nearest(sample.rows());
    double radius = clusters.family().squaredRadius(Family.DEFAULT_LEVEL);
    LocalRows regular = sample.rows().where(i -> nearest[i] <= radius);
    double[] own = clusters.likeliest(regular);
    Function<Integer, Double> ofHalf =
        index -> {
          LocalRows half = half(sample.rows(), index % 2 == 0, Seeds.mix(seed, index / 2));
          return half.length() < clusters.k() || own.length == 0
              ? 0
              : agreement(own, refit.apply(index, sample.with(half)).likeliest(regular), regular);
        };
    return new Stability(
        split ->
            Parallel.map(List.of(2 * split, 2 * split + 1), ofHalf).stream()
                .mapToDouble(each -> each / 2)
                .sum());
  }

  /** The first or the second, at random. A row's copies may go to both. */
  public static LocalRows half(LocalRows rows, boolean first, long seed) {
    double unit = rows.unit();
    return rows.reweighted(
            i -> {
              int lots = (int) Math.max(1, Math.min(LOTS, rows.weight(i) / unit));
              long dealt =
                  IntStream.range(0, lots)
                      .filter(lot -> (Seeds.uniform(seed, (long) i * LOTS + lot) < 0.5) == first)
                      .count();
              return rows.weight(i) * (double) dealt / lots;
            })
        .withUnit(unit);
  }

  /** Of two fits, on a sample that has not been warped. */
  public static double agreement(Search.Found one, Search.Found other, Sample sample) {
    return agreement(one.labels(sample), other.labels(sample), sample.rows());
  }

  private static double agreement(double[] one, double[] other, LocalRows rows) {
    double[][] table = new double[count(one)][count(other)];
    for (int i = 0; i < one.length; i++) {
      table[(int) one[i]][(int) other[i]] += rows.weight(i) / rows.unit();
    }
    return RandIndex.adjusted(table);
  }

  private static int count(double[] labels) {
    return (int) DoubleStream.of(labels).max().orElseThrow() + 1;
  }
}
