package robustmix.method.sestimator;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Block;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;
import robustmix.model.mixture.BlockScorer;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Scatter;

/**
 * Restores the efficiency that the S-estimator gives up: the ordinary mean and covariance of the
 * rows inside each cluster's ellipsoid. A fixed few steps, because iterating creeps over outliers
 * that adjoin a cluster.
 */
record Reweighting(Borrowing borrowing) {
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

  /**
   * Heavy tails stretch the inner d² to at most this many medians, as a Gaussian's does in a plane.
   * There, tails cannot be told from noise around the cluster.
   */
  private static final double FURTHEST = 5.3;

  /** Beside clusters of some size, one with fewer rows is a stray row or two, and is emptied. */
  private static final double FEWEST_ROWS = 3.5;

  /** A mixture, with each cluster's number of rows and how many of them lie on its edge. */
  private record State(Mixture mixture, Point counts, Point onEdge) {}

  /** Two steps at the inner level, then two at the outer one for the clusters with a clean edge. */
  Mixture apply(Mixture start, Rows rows) {
    Point inner = Point.of(start.k(), j -> INNER);
    State first = new State(start, start.weights().times(rows.count()), Point.zero(start.k()));
    State second = step(step(first, inner, rows), inner, rows);
    Point outer = Point.of(start.k(), j -> hasCleanEdge(second, j) ? OUTER : 0);
    State last = outer.max() > 0 ? step(step(second, outer, rows), outer, rows) : second;
    double fewest = Math.min(FEWEST_ROWS, last.counts.max() / FEWEST_ROWS / FEWEST_ROWS);
    return last.mixture.with(
        j -> {
          Component own = last.mixture.get(j);
          return last.counts.get(j) < fewest
              ? own.withWeight(0)
              : own.withCovariance(own.shape().times(newRowFactor(last, j)));
        });
  }

  private static boolean hasCleanEdge(State state, int cluster) {
    double due = (EDGE - INNER) * state.counts.get(cluster);
    return state.onEdge.get(cluster) <= EDGE_EXCESS * due + EDGE_DEVIATIONS * Math.sqrt(due);
  }

  /**
   * New rows lie further out than those that made the estimate, by (n + 1) / (n − p − 2) in d² on
   * average. A model scores both kinds, so its covariance goes half of that way.
   */
  private double newRowFactor(State state, int cluster) {
    double enough = enough(state, cluster);
    return Math.sqrt((enough + 1) / (enough - state.mixture.dimension() - 2));
  }

  /** With fewer rows than that, the small-sample formulas break down. */
  private double enough(State state, int cluster) {
    return Math.max(
        borrowing.rowsBehind(state.counts, cluster),
        Regulariser.rowsForFullCovariance(state.mixture.dimension()) + 6);
  }

  /** A level of 0 leaves that cluster as it is. */
  private State step(State state, Point levels, Rows rows) {
    Mixture mixture = state.mixture;
    int dimension = rows.dimension();
    Point radii =
        Point.of(mixture.k(), j -> levels.get(j) > 0 ? radius(state, j, levels.get(j)) : -1);
    Point edges = Point.of(mixture.k(), j -> radius(state, j, EDGE));
    Sums sums =
        rows.aggregate(
            new Inside(
                borrowing.withTails(mixture),
                radii.times(1 / borrowing.widening()),
                edges.times(1 / borrowing.widening())));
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
    List<Symmetric> covariances =
        borrowing.borrowed(
            IntStream.range(0, mixture.k())
                .mapToObj(
                    j ->
                        new Scatter(
                            counts.get(j),
                            updated.test(j)
                                ? sums.moments
                                    .get(j)
                                    .covariance()
                                    .times(ChiSquare.consistencyFactor(dimension, radii.get(j)))
                                    .plusDiagonal(
                                        borrowing.intervals(j, sums.moments.get(j).covariance()))
                                : mixture.get(j).covariance().matrix()))
                .toList());
    Mixture next =
        mixture.with(
            j ->
                updated.test(j)
                    ? new Component(
                        counts.get(j),
                        sums.moments.get(j).mean(),
                        borrowing.floor(j).bound(covariances.get(j)))
                    : mixture.get(j).withWeight(counts.get(j)));
    Point onEdge =
        Point.of(
            mixture.k(),
            j -> (sums.withinEdge.get(j) - sums.moments.get(j).weight()) / rows.unit());
    return new State(next, counts, onEdge);
  }

  /**
   * A row left out of an estimate is measured as a new row is, so the radius is that of new rows.
   * Where tails are heavy, it holds the inner share of those.
   */
  private double radius(State state, int cluster, double level) {
    double heavy =
        Math.min(
            borrowing.tails().squaredRadius(INNER) * borrowing.widening(),
            FURTHEST * state.mixture.family().squaredRadius(0.5));
    return ChiSquare.predictive(
        state.mixture.dimension(),
        enough(state, cluster),
        Math.max(heavy, state.mixture.family().squaredRadius(level)));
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
