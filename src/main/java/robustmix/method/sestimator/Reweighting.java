package robustmix.method.sestimator;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import robustmix.kernel.Kernels;
import robustmix.math.ChiSquare;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.math.Symmetric;
import robustmix.mixture.BlockScorer;
import robustmix.mixture.Component;
import robustmix.mixture.Mixture;
import robustmix.rows.Block;
import robustmix.rows.MomentAccumulator;
import robustmix.rows.Moments;
import robustmix.rows.Pass;
import robustmix.rows.Rows;
import robustmix.shape.Regulariser;

/**
 * Restores the efficiency that the S-estimator gives up: the ordinary mean and covariance of the
 * rows inside each cluster's ellipsoid. A fixed few steps, because iterating creeps over outliers
 * that adjoin a cluster.
 */
public record Reweighting(Rows rows, Regulariser regulariser) {
  /** The usual level for reweighting: tight enough to keep adjoining outliers out. */
  private static final double INNER = 0.975;

  /**
   * The level for a cluster whose edge shows no outliers. It loses next to no efficiency; a higher
   * one lets in enough background noise to hide the outliers nearest to the cluster.
   */
  private static final double OUTER = 0.998;

  /** The edge reaches from the inner level to this one: it looks past what would be let in. */
  private static final double EDGE = 0.9999;

  /** The edge is clean if it has at most this many times its due... */
  private static final double EDGE_EXCESS = 1.5;

  /** ...plus this many Poisson deviations. */
  private static final double EDGE_DEVIATIONS = 2.5;

  /** A mixture, with each cluster's number of rows and how many of them lie on its edge. */
  private record State(Mixture mixture, Point counts, Point onEdge) {}

  /** Two steps at the inner level. */
  public Mixture briefly(Mixture start) {
    return inner(start).mixture;
  }

  /** Then two more, at the outer level for the clusters with a clean edge. */
  Mixture fully(Mixture start) {
    State inner = inner(start);
    Point levels = Point.of(start.k(), j -> hasCleanEdge(inner, j) ? OUTER : 0);
    State last = levels.max() > 0 ? step(step(inner, levels), levels) : inner;
    return last.mixture.with(
        j -> {
          Component component = last.mixture.get(j);
          return component.withCovariance(
              component.covariance().times(newRowFactor(last.counts.get(j))));
        });
  }

  private State inner(Mixture start) {
    Point levels = Point.of(start.k(), j -> INNER);
    State first = new State(start, start.weights().times(rows.count()), Point.zero(start.k()));
    return step(step(first, levels), levels);
  }

  private static boolean hasCleanEdge(State state, int cluster) {
    double due = (EDGE - INNER) * state.counts.get(cluster);
    return state.onEdge.get(cluster) <= EDGE_EXCESS * due + EDGE_DEVIATIONS * Math.sqrt(due);
  }

  /**
   * New rows lie further out than those that made the estimate, by (n + 1) / (n − p − 2) in d² on
   * average. A model scores both kinds, so its covariance goes half of that way.
   */
  private double newRowFactor(double count) {
    double enough = enough(count);
    return Math.sqrt((enough + 1) / (enough - rows.dimension() - 2));
  }

  /** Smaller clusters have shrunken covariances, and the small-sample formulas break down. */
  private double enough(double count) {
    return Math.max(count, Regulariser.rowsForFullCovariance(rows.dimension()) + 6);
  }

  /** A level of 0 leaves that cluster as it is. */
  private State step(State state, Point levels) {
    Mixture mixture = state.mixture;
    int dimension = rows.dimension();
    Point radii =
        Point.of(mixture.k(), j -> levels.get(j) > 0 ? radius(state, j, levels.get(j)) : -1);
    Point edges = Point.of(mixture.k(), j -> radius(state, j, EDGE));
    Sums sums = rows.aggregate(new Inside(mixture, radii, edges));
    IntPredicate updated = j -> sums.moments.get(j).weight() > Quantiles.ROUNDING * rows.unit();
    Point counts =
        Point.of(
            mixture.k(),
            j ->
                updated.test(j)
                    ? sums.moments.get(j).weight()
                        / rows.unit()
                        / ChiSquare.cdf(dimension, radii.get(j))
                    : state.counts.get(j));
    Mixture next =
        mixture.with(
            j -> {
              if (!updated.test(j)) {
                return mixture.get(j).withWeight(counts.get(j));
              }
              Moments moments = sums.moments.get(j);
              Symmetric covariance =
                  moments.covariance().times(ChiSquare.consistencyFactor(dimension, radii.get(j)));
              return new Component(
                  counts.get(j), moments.mean(), regulariser.apply(covariance, counts.get(j)));
            });
    Point onEdge =
        Point.of(
            mixture.k(),
            j -> (sums.withinEdge.get(j) - sums.moments.get(j).weight()) / rows.unit());
    return new State(next, counts, onEdge);
  }

  /**
   * A row left out of an estimate is measured as a new row is, so the radius is that of new rows.
   */
  private double radius(State state, int cluster, double level) {
    return ChiSquare.predictive(
        rows.dimension(),
        enough(state.counts.get(cluster)),
        state.mixture.family().squaredRadius(level));
  }

  private record Sums(List<Moments> moments, Point withinEdge) implements Serializable {}

  private record Inside(Mixture mixture, Point radii, Point edges) implements Pass<Sums> {
    @Override
    public Sums over(Iterator<Block> blocks) {
      BlockScorer scorer = new BlockScorer(mixture);
      List<MomentAccumulator> moments = mixture.accumulators();
      double[] withinEdge = new double[mixture.k()];
      while (blocks.hasNext()) {
        Block block = blocks.next();
        int slots = block.slots();
        scorer
            .score(block)
            .shareSoftly(
                block.weights(),
                (j, posterior) -> {
                  Kernels.ACTIVE.keepUpTo(
                      posterior, slots, scorer.distances(j), edges.get(j), posterior);
                  withinEdge[j] += Kernels.ACTIVE.sum(posterior, slots);
                  Kernels.ACTIVE.keepUpTo(
                      posterior, slots, scorer.distances(j), radii.get(j), posterior);
                  moments.get(j).add(block, posterior);
                });
      }
      return new Sums(
          moments.stream().map(MomentAccumulator::result).toList(), Point.of(withinEdge));
    }

    @Override
    public Sums merge(Sums earlier, Sums later) {
      return new Sums(
          Moments.zip(earlier.moments, later.moments, Moments::plus),
          earlier.withinEdge.plus(later.withinEdge));
    }

    @Override
    public String description() {
      return "reweight the rows inside each ellipsoid";
    }
  }
}
