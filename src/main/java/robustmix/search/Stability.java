package robustmix.search;

import java.util.function.BiFunction;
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
 * index.
 */
public final class Stability {
  /** Both halves of four random splits. */
  private static final int HALVES = 8;

  /** A row's copies are dealt out in at most so many lots. */
  private static final int LOTS = 16;

  private Stability() {}

  /**
   * The function clusters a half, given its number. The clusters' own outliers are not compared.
   */
  static double of(
      Mixture clusters, Sample sample, BiFunction<Integer, Sample, Mixture> refit, long seed) {
    double[] nearest = clusters.nearest(sample.rows());
    double radius = clusters.family().squaredRadius(Family.DEFAULT_LEVEL);
    LocalRows regular = sample.rows().where(i -> nearest[i] <= radius);
    double[] own = clusters.likeliest(regular);
    return Parallel.map(
            IntStream.range(0, HALVES).boxed().toList(),
            index -> {
              LocalRows half = half(sample.rows(), index % 2 == 0, Seeds.mix(seed, index / 2));
              return half.length() < clusters.k() || own.length == 0
                  ? 0
                  : agreement(
                      own, refit.apply(index, sample.with(half)).likeliest(regular), regular);
            })
        .stream()
        .mapToDouble(each -> each)
        .average()
        .orElseThrow();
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
