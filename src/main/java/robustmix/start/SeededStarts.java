package robustmix.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import robustmix.feature.Sample;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Seeds;
import robustmix.mixture.BlockScorer;
import robustmix.mixture.Component;
import robustmix.mixture.Family;
import robustmix.mixture.Gaussian;
import robustmix.mixture.Mixture;
import robustmix.rows.LocalRows;
import robustmix.shape.Covariance;

/**
 * Starts that cut the denser rows into pieces, k-means++ style, and merge the pieces into k
 * clusters. They take turns among three metrics, because each fails on some data: the columns' own
 * units on mixed units, standardised ones on long slanted clusters, principal axes on many
 * clusters.
 */
public final class SeededStarts {
  /** From nearly all rows, which keeps a 2% cluster, to few enough to shed 30% of noise. */
  private static final List<Double> DENSE_SHARES = List.of(0.85, 0.97, 0.65, 0.92);

  /** Steps of k-means: the pieces need only be compact, not optimal. */
  private static final int STEPS = 2;

  /** How many groups of outliers are tried as clusters at once. */
  private static final int GROUPS = 4;

  private final Sample sample;
  private final List<Neighbourhood> metrics;

  public SeededStarts(Sample sample) {
    this(sample, true);
  }

  /** Without {@code usersUnits}, each column's breadth stands in for its own unit. */
  public SeededStarts(Sample sample, boolean usersUnits) {
    this.sample = sample;
    LocalRows rows = sample.rows();
    Neighbourhood standardised = new Neighbourhood(Metrics.byColumns(sample));
    double[] dense = standardised.denseWeights(0.75);
    Piece bulk = Piece.of(rows, i -> dense[i]).orElseThrow();
    Covariance shape = sample.regulariser().apply(bulk.scatter(), bulk.count());
    Point factors = sample.breadths().map(breadth -> usersUnits ? 1 : 1 / breadth);
    LocalRows own = rows.project(IntStream.range(0, rows.dimension()).toArray(), factors);
    this.metrics =
        List.of(
            standardised,
            new Neighbourhood(own),
            new Neighbourhood(
                Metrics.byPrincipalAxes(own, Covariance.of(shape.matrix().scaled(factors)))));
  }

  public List<Supplier<Mixture>> starts(int k, int count, long seed) {
    return IntStream.range(0, count)
        .<Supplier<Mixture>>mapToObj(
            i -> () -> cutAndMerge(sample, metrics.get(i % metrics.size()), k, i, seed))
        .toList();
  }

  private static Mixture cutAndMerge(
      Sample sample, Neighbourhood metric, int k, int turn, long seed) {
    double[] weights = metric.denseWeights(DENSE_SHARES.get(turn % DENSE_SHARES.size()));
    // Mostly enough pieces for a long cluster to be cut across, every fifth time few and large
    // ones.
    int count = turn % 5 == 4 ? k + 1 : 3 * k + 3;
    Voronoi cells = Voronoi.seeded(metric.rows(), weights, count, Seeds.stream(seed, turn));
    for (int step = 0; step < STEPS; step++) {
      cells = cells.recentred(weights);
    }
    Voronoi cut = cells;
    List<Piece> pieces =
        IntStream.range(0, count)
            .mapToObj(j -> Piece.of(sample.rows(), i -> cut.nearest(i) == j ? weights[i] : 0))
            .flatMap(Optional::stream)
            .toList();
    return Merger.reduce(pieces, k, sample.regulariser());
  }

  /**
   * Starts that learn from a fit: new cuts in the metric of its clusters, and its own clusters
   * together with the densest groups among its outliers.
   *
   * @param part the rows to cut; outliers are taken from the whole sample
   */
  public static List<Supplier<Mixture>> challengers(
      Sample sample, Sample part, Mixture fit, long seed) {
    Covariance within = sample.regulariser().bound(fit.pooledCovariance());
    Neighbourhood metric = new Neighbourhood(Metrics.whitened(part.rows(), within));
    return List.of(
        () -> cutAndMerge(part, metric, fit.k(), 0, seed),
        () -> cutAndMerge(part, metric, fit.k(), 1, seed),
        () -> adoptOutliers(sample, fit));
  }

  /** The best k among a fit's clusters and the densest groups of its outliers. */
  public static Mixture adoptOutliers(Sample sample, Mixture fit) {
    Covariance within = sample.regulariser().bound(fit.pooledCovariance());
    Mixture clusters =
        Mixture.gaussian(fit.components().stream().filter(each -> !each.isEmpty()).toList());
    BlockScorer scorer = new BlockScorer(clusters);
    double[] nearest = sample.rows().perRow((block, out) -> scorer.score(block).nearest(out));
    double edge = clusters.family().squaredRadius(Family.DEFAULT_LEVEL);
    LocalRows outliers = sample.rows().where(i -> nearest[i] > edge);
    if (outliers.length() == 0) {
      return fit;
    }
    double regular = (sample.rows().weight() - outliers.weight()) / sample.rows().unit();
    List<Piece> pieces = denseGroups(outliers, within, true);
    for (Component each : clusters.components()) {
      pieces.add(
          new Piece(Math.max(1, regular * each.weight()), each.mean(), each.covariance().matrix()));
    }
    return Merger.reduce(pieces, fit.k(), sample.regulariser());
  }

  /** The densest row with all that a typical cluster around it would hold, then the next. */
  static List<Piece> denseGroups(LocalRows rows, Covariance within, boolean atLeastTenRows) {
    Neighbourhood metric = new Neighbourhood(Metrics.whitened(rows, within));
    double reach = 2 * new Gaussian(rows.dimension()).squaredRadius(0.9);
    double[] left = rows.weights();
    double[] density = new double[left.length];
    List<Piece> groups = new ArrayList<>();
    for (int group = 0; group < GROUPS; group++) {
      Arrays.setAll(density, i -> left[i] > 0 ? -metric.sparseness(i) : Double.NEGATIVE_INFINITY);
      int densest = Quantiles.argMax(density);
      double[] distances = metric.rows().squaredDistances(metric.rows().point(densest));
      double radius = atLeastTenRows ? Math.max(reach, metric.sparseness(densest)) : reach;
      Piece.of(rows, i -> distances[i] <= radius ? left[i] : 0).ifPresent(groups::add);
      Arrays.setAll(left, i -> distances[i] <= radius ? 0 : left[i]);
    }
    return groups;
  }
}
