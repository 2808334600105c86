package robustmix.search;

import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.method.Method;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;

/**
 * The one measure of a fit, for starts and for k alike: the log-likelihood of the clusters and a
 * noise component, less some charges. The methods page states it.
 */
public final class Objective {
  /**
   * The entropy, for each row of a cluster, that is free. Gaussians 3 deviations apart have about
   * this much, and the halves of one skewed cluster more than twice as much.
   */
  private static final double FREE_ENTROPY = 0.15;

  /**
   * A cluster below this share pays for its rarity, or every handful of outliers would take one...
   */
  public static final double RARE = 0.02;

  /**
   * ...at this much for each row of the sample and each factor of e: one of 1% must earn 3.5 a row.
   */
  private static final double RARITY = 0.05;

  /**
   * Of a row's blur: a cluster narrow enough to sit on a tied value is less sure of its rows than
   * it seems.
   */
  private static final double BLUR = 0.25;

  /**
   * A cluster is doubtful if it stands lower than a typical one by more than this, in log-density.
   */
  private static final double DOUBTFUL = 2.5;

  /** A cluster's width is excused by this much, in its logarithm, for each unit of its weight. */
  private static final double EXCUSE = 3;

  /**
   * For each coordinate of a cluster, times n^¾: no real cluster fits exactly, and more rows show
   * it more.
   */
  private static final double MISFIT = 0.013;

  /**
   * Coordinates that every cluster counts besides, or in one column a few strays would be cheap to
   * cover.
   */
  private static final int MISFIT_BASE = 4;

  /** The middle 95% of flat values span 1.9 quartile ranges, and those of Gaussian ones 2.9. */
  private static final double PEAKED = 2.6;

  /** Below this weight a cluster is small, and is as likely a patch of noise as a class. */
  public static final double SMALL = 0.12;

  /**
   * Among more clusters than this each has several neighbours, and given k the charge for overlap
   * fades.
   */
  private static final double CROWD = 8;

  private Objective() {}

  /** Of clusters whose covariances borrow as their prior says. */
  public static Score of(NoisyMixture fit, Sample sample) {
    return of(fit, fit.review(sample), sample);
  }

  static Score of(NoisyMixture fit, NoisyMixture.Review review, Sample sample) {
    int coordinates = fit.form().chargedCoordinates(sample.dimension());
    return score(
        fit.clusters(),
        review,
        sample,
        coordinates,
        fit.clusters().k() * (coordinates + 1.0) - 1,
        review.priorCost());
  }

  /** Of clusters that a method has fitted in its own way. */
  public static Score of(Mixture clusters, Method method, Sample sample) {
    Sample bulk = sample.withoutRemoteRows();
    if (clusters.isCompact()) {
      return of(
          NoisyMixture.beside(clusters, EmOptions.ALL.with(clusters.get(0).shape().form()), bulk),
          bulk);
    }
    return score(
        clusters,
        NoisyMixture.beside(clusters, EmOptions.ALL, bulk).review(bulk),
        bulk,
        clusters.dimension(),
        method.parameters(clusters.k(), clusters.dimension()),
        0);
  }

  private static Score score(
      Mixture clusters,
      NoisyMixture.Review review,
      Sample sample,
      int coordinates,
      double parameters,
      double priorCost) {
    int k = clusters.k();
    double rows = sample.rows().count();
    Point sizes = review.sizes().map(size -> size + Quantiles.ROUNDING);
    double complexity =
        parameters * Math.log(rows) / 2
            + placement(clusters, sizes, sample)
            + priorCost
            + MISFIT
                * k
                * (coordinates + clusters.get(0).levels().differingColumns() + MISFIT_BASE)
                * Math.pow(rows, 0.75);
    double imbalance =
        -sizes
            .times(1 / sizes.sum())
            .map(
                share ->
                    (coordinates + 1) * Math.log(k * share)
                        + RARITY * rows * Math.min(0, Math.log(share / RARE)))
            .sum();
    double overlap =
        Point.of(k, j -> Math.max(0, review.entropies().get(j) - FREE_ENTROPY * sizes.get(j)))
            .sum();
    Point doubt = doubt(clusters, sample);
    double bic =
        review.logLikelihood()
            - complexity
            - imbalance
            - overlap
            - BLUR * sizes.dot(review.blur())
            - sizes.dot(doubt);
    // A cut along one categorical column has no overlap, and would win among the starts by that
    // alone.
    double merit =
        bic
            + overlap * (sample.levels().isEmpty() ? Math.max(0, 1 - Math.pow(CROWD / k, 2)) : 1)
            + Point.of(k, j -> clusters.get(j).weight() < SMALL ? 0 : sizes.get(j) * doubt.get(j))
                .sum();
    return new Score(
        k, review.logLikelihood(), merit, bic, bic + overlap - review.entropies().sum());
  }

  /**
   * What a mean costs beyond BIC's price: it could have lain anywhere in the columns' breadth, and
   * is known to its standard error. Without it, clusters of one row are as dense as they like.
   */
  private static double placement(Mixture clusters, Point sizes, Sample sample) {
    double room = sample.breadths().map(Math::log).sum();
    return clusters.isCompact()
        ? 0
        : Point.of(
                clusters.k(),
                j ->
                    Math.max(
                        0,
                        room
                            - clusters.get(j).shape().logDeterminant() / 2
                            + sample.dimension()
                                * Math.log(Math.max(1, sizes.get(j)) / sample.rows().count())
                                / 2))
            .sum();
  }

  /**
   * For each cluster, what a row pays if the cluster is both wider and far thinner than a typical
   * one. Given k, a large one is as likely a real class, so only the choice of k charges that.
   */
  public static Point doubt(Mixture clusters, Sample sample) {
    double height = clusters.quantile(Component::height, 0.5);
    Point widths =
        Point.of(clusters.dimension(), f -> clusters.quantile(each -> each.deviation(f), 0.5));
    return Point.of(
        clusters.k(),
        j -> {
          Component own = clusters.get(j);
          Point ratios = Point.of(widths.size(), f -> own.deviation(f) / widths.get(f));
          double wider = Math.log(ratios.max());
          double excess = Math.min(wider - EXCUSE * own.weight(), height - own.height() - DOUBTFUL);
          return own.isEmpty()
                  || excess <= 0
                  || isPopulation(clusters, j, Quantiles.argMax(ratios.toArray()), sample.rows())
              ? 0
              : excess;
        });
  }

  /**
   * Noise is flat, or lies around the clusters. A large group that has a peak of its own, to one
   * side of the others in the column where it is wide, is a population.
   */
  private static boolean isPopulation(Mixture clusters, int cluster, int feature, LocalRows rows) {
    Component own = clusters.get(cluster);
    double gap = Math.abs(own.mean().get(feature) - clusters.mean().get(feature));
    if (own.weight() < SMALL || gap < (1 - own.weight()) * own.deviation(feature) / 2) {
      return false;
    }
    double[] labels = clusters.likeliest(rows);
    double[] values = rows.column(feature);
    LocalRows its = rows.where(i -> labels[i] == cluster && !Double.isNaN(values[i]));
    if (its.length() == 0) {
      return false;
    }
    Point at =
        Point.of(0.025, 0.25, 0.75, 0.975)
            .map(level -> Quantiles.of(its.column(feature), its.weights(), level));
    return at.get(3) - at.get(0) > PEAKED * (at.get(2) - at.get(1));
  }
}
