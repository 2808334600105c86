package robustmix.search.grow;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;
import robustmix.core.threads.Cancellation;
import robustmix.core.threads.Parallel;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Marginals;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Reservoir;

/**
 * A sample of each cluster's rows, and of those that lie outside every cluster. Each row weighs as
 * many as it stands for, and is a point of a smooth density: a missing cell is drawn from its
 * cluster, and a tied value spread as far as its neighbours, or every step of a grid would be a
 * valley. Rows with a code such as 999 are left out.
 *
 * @param counts of all the rows in each cluster
 */
public record Strata(List<LocalRows> clusters, Point counts, LocalRows unexplained) {
  /**
   * The clusters share so many rows, but each has enough for a valley to show and at most a usual
   * sample.
   */
  private static final int ROWS = 24_000;

  private static final int FEWEST = 400;
  static final int MOST = 8000;

  /** Wide enough that a cluster's own tail does not crowd out the other unexplained rows. */
  private static final double LEVEL = 0.9999;

  private static final int MOST_COPIES = 100;

  /** Takes one pass. The sample says which values are tied. */
  public static Strata of(Rows rows, Mixture mixture, Sample sample, long seed) {
    boolean local = rows.local().isPresent();
    List<Reservoir> drawn = rows.aggregate(new Sampling(mixture, rows.weight(), local, seed));
    long[] columns =
        IntStream.range(0, sample.dimension())
            .mapToLong(f -> Seeds.mix(seed, signature(sample.rows().column(f))))
            .toArray();
    List<LocalRows> smooth =
        Cancellation.onAllCores(
            () ->
                Parallel.map(
                    drawn,
                    each -> smoothed(each.rows(rows.unit()), mixture, sample, local, columns)));
    return new Strata(
        smooth.subList(0, mixture.k()),
        Point.of(mixture.k(), j -> drawn.get(j).weight() / rows.unit()),
        smooth.get(mixture.k()));
  }

  /** Tells a column from the others, whatever its place and its unit. */
  private static long signature(double[] column) {
    return IntStream.range(1, column.length)
        .filter(i -> column[i] > column[i - 1])
        .mapToLong(i -> Seeds.mix(0, i))
        .sum();
  }

  /** In memory, equal rows have become one, and each of its copies must be spread by itself. */
  private static LocalRows smoothed(
      LocalRows some, Mixture mixture, Sample sample, boolean merged, long[] seeds) {
    LocalRows whole = Marginals.drawn(some, mixture, seeds[0]);
    LocalRows.Builder builder = new LocalRows.Builder(some.dimension());
    for (int i = 0; i < some.length(); i++) {
      Point row = whole.point(i);
      Point widths = Point.of(row.size(), f -> sample.columns().get(f).ties().width(row.get(f)));
      boolean code =
          IntStream.range(0, row.size())
              .anyMatch(f -> widths.get(f) > 0 && sample.columns().get(f).isRemote(row.get(f)));
      int copies =
          merged && widths.min() > 0 ? (int) Math.ceil(Math.min(MOST_COPIES, some.weight(i))) : 1;
      for (int copy = 0; copy < copies && !code; copy++) {
        long at = 2L * (i * MOST_COPIES + copy);
        Point shifts =
            Point.of(
                row.size(), f -> Seeds.uniform(seeds[f], at) - Seeds.uniform(seeds[f], at + 1));
        builder.add(row.plus(widths.times(shifts)).toArray(), some.weight(i) / copies);
      }
    }
    return builder.build().withUnit(1);
  }

  /** Rows in memory are drawn by their position alone, on which no unit has a bearing. */
  private record Sampling(Mixture mixture, double weight, boolean byPosition, long seed)
      implements Pass<ArrayList<Reservoir>> {
    @Override
    public ArrayList<Reservoir> over(Iterator<Block> blocks) {
      int k = mixture.k();
      ArrayList<Reservoir> strata = new ArrayList<>();
      for (double share : mixture.weights().toArray()) {
        int capacity = (int) Math.max(FEWEST, Math.min(MOST, ROWS * share));
        strata.add(new Reservoir(mixture.dimension(), capacity, share * weight / 4));
      }
      // As many as may be: a group of few sampled rows cannot keep the strays around it out.
      strata.add(new Reservoir(mixture.dimension(), Reservoir.mostRows(mixture.dimension()), 0));
      BlockScorer scorer = new BlockScorer(mixture);
      double radius = mixture.family().squaredRadius(LEVEL);
      double[] nearest = Block.lanes();
      for (long index = 0; blocks.hasNext(); index++) {
        Block block = blocks.next();
        long place = Seeds.mix(seed, index);
        long own = byPosition ? place : Reservoir.seed(block, place);
        scorer.score(block).nearest(nearest);
        scorer.shareHard(
            block.weights(),
            (j, won) -> {
              for (int i = 0; i < block.rows(); i++) {
                if (won[i] > 0) {
                  strata.get(nearest[i] <= radius ? j : k).offer(block, i, own);
                }
              }
            });
      }
      strata.forEach(Reservoir::trim);
      return strata;
    }

    @Override
    public ArrayList<Reservoir> merge(ArrayList<Reservoir> earlier, ArrayList<Reservoir> later) {
      return new ArrayList<>(Moments.zip(earlier, later, Reservoir::plus));
    }

    @Override
    public String description() {
      return "sample each cluster, and the rows outside them";
    }
  }
}
