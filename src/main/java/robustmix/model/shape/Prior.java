package robustmix.model.shape;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/**
 * How far covariances borrow, in rows' worth. Each estimate is a posterior mean, (n S + m T) / (n +
 * m), so what it borrows vanishes as n grows, and the rows' {@link Evidence} for m has a closed
 * form.
 *
 * @param fromDiagonal what the pooled correlations borrow from 0
 * @param forVariances what a cluster's variances borrow from the pooled ones, at its own size
 * @param fromPool what a cluster's covariance borrows from those variances and correlations
 */
public record Prior(double fromDiagonal, double forVariances, double fromPool)
    implements DenseForm {
  /** One covariance for all clusters. */
  public static Prior shared(int dimension) {
    return new Prior(dimension, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** Where the search for the amounts starts. */
  public static Prior moderate(int dimension) {
    return new Prior(dimension, 4.0 * dimension, dimension);
  }

  public boolean isShared() {
    return Double.isInfinite(fromPool);
  }

  /** What each cluster borrows from. */
  private List<Symmetric> targets(List<Scatter> clusters, Regulariser regulariser) {
    Pool pool = Pool.of(clusters, this, regulariser);
    return IntStream.range(0, clusters.size()).mapToObj(pool::target).toList();
  }

  /**
   * The rows' worth that a cluster takes from its target. Evidence for fewer than p says that the
   * shapes are unlike, and even those would swell a cluster's thinnest directions.
   */
  public double loan(int dimension) {
    return fromPool * Math.pow(Math.min(1, fromPool / dimension), 2);
  }

  @Override
  public Form fixed(List<Scatter> clusters, Regulariser regulariser) {
    return new FixedPrior(this, targets(clusters, regulariser), loan(regulariser.floor().size()));
  }

  @Override
  public String inWords(List<Shape> shapes, double rows) {
    return fromPool < rows
        ? "a shape for each cluster"
        : forVariances < rows ? "shared correlations" : "one shared shape";
  }

  @Override
  public List<Symmetric> estimates(List<Scatter> clusters, Regulariser regulariser) {
    List<Symmetric> targets = targets(clusters, regulariser);
    return IntStream.range(0, clusters.size())
        .mapToObj(
            j -> {
              Scatter own = clusters.get(j);
              double loan = loan(own.covariance().size());
              return isShared() || clusters.size() == 1
                  ? targets.get(j)
                  : own.covariance()
                      .blend(
                          own.rows() / (own.freedom() + loan),
                          targets.get(j),
                          loan / (own.freedom() + loan));
            })
        .toList();
  }

  /** The amounts of greatest evidence, sought from these. */
  @Override
  public Prior chosen(List<Scatter> clusters, Regulariser regulariser) {
    Pool first = Pool.of(clusters, this, regulariser);
    double diagonal =
        Evidence.bestAmount(fromDiagonal, amount -> correlationEvidence(first, amount));
    if (isShared() || clusters.size() == 1) {
      return new Prior(diagonal, forVariances, isShared() ? fromPool : Evidence.MOST);
    }
    double variances =
        Evidence.bestAmount(forVariances, amount -> varianceEvidence(clusters, first, amount));
    Pool pool = Pool.of(clusters, new Prior(diagonal, variances, fromPool), regulariser);
    return new Prior(
        diagonal,
        variances,
        Evidence.bestAmount(fromPool, amount -> clusterEvidence(clusters, pool, amount)));
  }

  /**
   * What fitting these covariances has cost: at each level, the log-likelihood less the evidence.
   * With many rows it tends to BIC's half log n for each parameter that the clusters do not share.
   */
  @Override
  public double cost(List<Scatter> clusters, List<Shape> fitted, Regulariser regulariser) {
    Pool pool = Pool.of(clusters, this, regulariser);
    double halfLog = Math.log(pool.standardised().rows()) / 2;
    double common =
        pool.standardised().logLikelihood(pool.correlations())
            - correlationEvidence(pool, fromDiagonal)
            + pool.correlations().dimension() * halfLog;
    if (isShared() || clusters.size() == 1) {
      return common;
    }
    double variances =
        Point.of(
                    clusters.size(),
                    j -> {
                      double freedom = clusters.get(j).freedom();
                      return -pool.squares()
                              .get(j)
                              .map(
                                  sum -> {
                                    double variance =
                                        (sum + forVariances) / (freedom + forVariances);
                                    return freedom * Math.log(variance) + sum / variance;
                                  })
                              .sum()
                          / 2;
                    })
                .sum()
            - varianceEvidence(clusters, pool, forVariances);
    double own =
        Point.of(clusters.size(), j -> clusters.get(j).logLikelihood(fitted.get(j).dense())).sum()
            - clusterEvidence(clusters, pool, fromPool);
    return common + (clusters.size() - 1) * halfLog + variances + own;
  }

  private static double correlationEvidence(Pool pool, double amount) {
    return Evidence.of(
        pool.standardised(), Symmetric.identity(pool.correlations().dimension()), 0, amount);
  }

  private static double varianceEvidence(List<Scatter> clusters, Pool pool, double amount) {
    return Point.of(
            clusters.size(),
            j -> Evidence.ofVariances(pool.squares().get(j), clusters.get(j).freedom(), amount))
        .sum();
  }

  private static double clusterEvidence(List<Scatter> clusters, Pool pool, double amount) {
    return Point.of(
            clusters.size(),
            j -> Evidence.of(clusters.get(j), pool.target(j), pool.logDeterminant(j), amount))
        .sum();
  }
}
