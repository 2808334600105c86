package robustmix.method.start;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.States;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.feature.StandIns;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

/**
 * Starts for k clusters: the denser rows are cut into pieces, which a {@link LikelihoodLinkage}
 * joins. They take turns among several {@link Metrics}, because each fails on some data. The seed
 * has no say until the turns have run out.
 */
public final class Starts {
  /** From nearly all rows, which keeps a 2% cluster, to few enough to shed 30% of noise. */
  private static final List<Double> DENSE_SHARES = List.of(0.85, 0.97, 0.65, Neighbourhood.DENSE);

  /** In so many, each of those shares meets each of three metrics. */
  private static final int TURNS = 12;

  /** The cells for each tile; each has at least as many rows. */
  private static final int CELLS = 4;

  /** Each cut and each metric has a copy of the rows, so only those of half a megabyte are kept. */
  private static final int KEPT_VALUES = 1 << 16;

  private final Sample sample;
  private final Neighbourhood crowding;

  /** Clipped one breadth beyond the columns' bulk, so that no gross value takes a centre. */
  private final List<LocalRows> coarse;

  private final List<LocalRows> fine;

  /** By their turns, since those of one k serve the next. The seed has no say in these. */
  private final Map<Integer, Cuts> coarseCuts = new ConcurrentHashMap<>();

  private final Map<Integer, Cuts> fineCuts = new ConcurrentHashMap<>();

  /** Some rows in one metric, under some weights. */
  private final class Cuts {
    private final LocalRows metric;
    private final double[] weights;
    private final Bisection bisection;

    Cuts(List<LocalRows> metrics, int turn, long seed) {
      metric = metrics.get(turn % metrics.size());
      weights = weights(turn, seed);
      bisection = new Bisection(metric, weights);
    }

    Mixture merged(int cells, int k) {
      return LikelihoodLinkage.reduce(
          Voronoi.kMeans(metric, weights, bisection, cells).pieces(sample.rows(), weights),
          k,
          sample);
    }
  }

  private Cuts cuts(Map<Integer, Cuts> known, List<LocalRows> metrics, int turn, long seed) {
    Cuts own = known.get(turn);
    if (own == null) {
      own = new Cuts(metrics, turn, seed);
      if (turn < TURNS && isSmall()) {
        known.put(turn, own);
      }
    }
    return own;
  }

  /**
   * Of rows that have every cell. Some may be cut in the columns' own units, if that is allowed.
   */
  public Starts(Sample sample, boolean usersUnits) {
    this.sample = sample;
    this.crowding = new Neighbourhood(Metrics.scaled(sample.rows(), sample.standardisers()));
    double[] dense = crowding.denseWeights(Neighbourhood.DENSE);
    List<LocalRows> clipped = Metrics.spheres(StandIns.clipped(sample), sample.breadths(), dense);
    List<LocalRows> whole = Metrics.spheres(sample.rows(), sample.breadths(), dense);
    this.coarse = withLevels(clipped);
    this.fine = withLevels(usersUnits ? List.of(whole.get(0), sample.rows(), whole.get(2)) : whole);
  }

  private List<LocalRows> withLevels(List<LocalRows> numbers) {
    if (new States(sample.levels()).columns() == 0) {
      return numbers;
    }
    List<LocalRows> levels = Metrics.withLevels(numbers.get(0), sample);
    return sample.isAllCategories()
        ? levels.subList(1, 3)
        : IntStream.range(0, 3)
            .boxed()
            .flatMap(m -> Stream.of(numbers.get(m), levels.get(m)))
            .toList();
  }

  /** Whether it may be kept for another k at little cost in memory. */
  public boolean isSmall() {
    return (long) sample.rows().length() * sample.dimension() <= KEPT_VALUES;
  }

  /** The k cells of k-means, which share one covariance. */
  public Mixture cut(int k, int turn, long seed) {
    Mixture found = cuts(coarseCuts, coarse, turn, seed).merged(k, k);
    Covariance shared = sample.regulariser().bound(found.pooledCovariance());
    return found.with(j -> found.get(j).withCovariance(shared));
  }

  /** Enough cells for a long cluster to be cut across, merged into k. */
  public Mixture merged(int k, int turn, long seed) {
    return cuts(fineCuts, fine, turn, seed).merged(cells(k), k);
  }

  public List<Supplier<Mixture>> allMerged(int k, int count, long seed) {
    return IntStream.range(0, count)
        .<Supplier<Mixture>>mapToObj(turn -> () -> merged(k, turn, seed))
        .toList();
  }

  static Mixture merged(Sample sample, LocalRows metric, double[] weights, int k) {
    return LikelihoodLinkage.reduce(
        Voronoi.kMeans(metric, weights, cells(k)).pieces(sample.rows(), weights), k, sample);
  }

  private static int cells(int k) {
    return 3 * k + 3;
  }

  /**
   * Of the densest share of the rows. After the last turn, the seed gives each row a factor of its
   * own (a Bayesian bootstrap).
   */
  private double[] weights(int turn, long seed) {
    double share = DENSE_SHARES.get(turn % DENSE_SHARES.size());
    double[] weights =
        sample.isAllCategories() ? sample.rows().weights() : crowding.denseWeights(share);
    if (turn >= TURNS) {
      long own = Seeds.mix(seed, turn);
      Arrays.setAll(weights, i -> weights[i] * -Math.log1p(-Seeds.uniform(own, i)));
    }
    return weights;
  }

  /**
   * At most so many small pieces that cover all rows, cut in the columns times their scales. Merged
   * from finer cells, a piece follows its band and does not leap to the next.
   */
  public static Mixture tiles(Sample sample, int count, Point scales) {
    double[] weights = sample.rows().weights();
    List<Piece> cells =
        Voronoi.kMeans(
                Metrics.scaled(StandIns.clipped(sample), scales),
                weights,
                Math.max(count, Math.min(CELLS * count, weights.length / CELLS)))
            .pieces(sample.rows(), weights);
    return LikelihoodLinkage.reduce(cells, Math.min(count, cells.size()), sample);
  }
}
