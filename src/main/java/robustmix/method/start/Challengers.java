package robustmix.method.start;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Diagonal;
import robustmix.model.shape.Regulariser;

/** Starts that learn from a fit. */
public final class Challengers {
  private Challengers() {}

  /**
   * Starts that learn from a fit: a new cut in the metric of its clusters, and its own clusters
   * together with the densest group of its outliers.
   *
   * @param part the rows to cut; outliers are taken from the whole sample
   */
  public static List<Supplier<Mixture>> of(Sample sample, Sample part, Mixture fit) {
    Covariance within = sample.regulariser().bound(fit.pooledCovariance());
    Supplier<Mixture> cut =
        () -> {
          Neighbourhood metric = new Neighbourhood(Metrics.whitened(part.rows(), within));
          return Starts.merged(part, metric.rows(), metric.denseWeights(0.85), fit.k());
        };
    return List.of(cut, () -> adoptOutliers(sample, fit));
  }

  /** The best k among a fit's clusters and the densest group of its outliers. */
  public static Mixture adoptOutliers(Sample sample, Mixture fit) {
    Mixture clusters =
        Mixture.gaussian(fit.components().stream().filter(each -> !each.isEmpty()).toList());
    BlockScorer scorer = new BlockScorer(clusters);
    double[] nearest = sample.rows().perRow((block, out) -> scorer.score(block).nearest(out));
    double edge = clusters.family().squaredRadius(Family.DEFAULT_LEVEL);
    LocalRows outliers = sample.rows().where(i -> nearest[i] > edge);
    if (outliers.length() == 0) {
      return fit;
    }
    double regular = sample.rows().count() - outliers.count();
    Stream<Piece> own =
        clusters.components().stream()
            .map(
                each ->
                    Piece.of(
                        each.withWeight(Math.max(1, regular * each.weight())), sample.levels()));
    Piece group = densest(outliers, sample.regulariser().bound(fit.pooledCovariance()));
    return LikelihoodLinkage.reduce(Stream.concat(Stream.of(group), own).toList(), fit.k(), sample);
  }

  /**
   * The densest group among the remote rows, if it has the rows for a covariance. Its weight is its
   * share of all.
   */
  public static Optional<Component> remoteGroup(Sample sample) {
    Point breadths = sample.breadths();
    return Optional.of(sample.remoteRows())
        .filter(rows -> rows.length() > 0)
        .map(rows -> densest(rows, new Diagonal(breadths.times(breadths)).dense()))
        .filter(group -> group.count() >= Regulariser.rowsForFullCovariance(sample.dimension()))
        .map(
            group ->
                new Component(
                    group.count() / sample.rows().count(),
                    group.mean(),
                    sample.regulariser().apply(group.scatter(), group.count())));
  }

  /** The densest row, with all that a typical cluster around it would hold. */
  private static Piece densest(LocalRows rows, Covariance within) {
    Neighbourhood metric = new Neighbourhood(Metrics.whitened(rows, within));
    int densest = Quantiles.argMax(Point.of(rows.length(), i -> -metric.sparseness(i)).toArray());
    double[] distances = metric.rows().squaredDistances(metric.rows().point(densest));
    double radius =
        Math.max(2 * new Gaussian(rows.dimension()).squaredRadius(0.9), metric.sparseness(densest));
    return Piece.of(rows, i -> distances[i] <= radius ? rows.weight(i) : 0).orElseThrow();
  }
}
