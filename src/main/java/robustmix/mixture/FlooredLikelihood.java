package robustmix.mixture;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import robustmix.kernel.Kernels;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.rows.Block;
import robustmix.rows.LocalRows;
import robustmix.rows.Pass;
import robustmix.rows.Rows;

/**
 * Σ max(log f, floor) over the rows, which a few gross outliers cannot decide. Components that are
 * not clusters are left out first. The weights are those among regular rows, so f is scaled by
 * their share: a fit would otherwise gain by calling a whole cluster outliers. Sums count rows.
 *
 * @param entropy −Σ τ log τ over the rows above the floor
 * @param impostors how many components were left out
 */
public record FlooredLikelihood(double value, double entropy, int impostors) {
  /**
   * Small enough that covering noise does not pay, yet a whole cluster outweighs a chance split.
   */
  private static final double DEEP_SHARE = 0.05;

  /** A component on one or two rows can be as dense as it likes, so it counts as empty. */
  private static final double LEAST_ROWS = 2.5;

  /**
   * A Gaussian fitted to uniform noise peaks at up to twice the noise's density; e is above that.
   */
  private static final double NOISE_MARGIN = 1;

  /** Scores mixtures against one floor. */
  public static List<FlooredLikelihood> of(Rows rows, List<Mixture> mixtures, double floor) {
    return (rows instanceof LocalRows ? mixtures.parallelStream() : mixtures.stream())
        .map(each -> of(rows, each, floor))
        .toList();
  }

  private static FlooredLikelihood of(Rows rows, Mixture fit, double floor) {
    double least = Math.min(LEAST_ROWS / rows.count(), fit.weights().max());
    Mixture mixture =
        fit.with(j -> fit.get(j).weight() < least ? fit.get(j).withWeight(0) : fit.get(j));
    Mixture clusters = new Screening(mixture).clusters();
    Point sums =
        rows.aggregate(new Sums(clusters, floor, Screening.floor(clusters))).times(1 / rows.unit());
    long occupied = mixture.components().stream().filter(each -> !each.isEmpty()).count();
    double regularShare = Math.max(1, sums.get(3)) / rows.count();
    return new FlooredLikelihood(
        sums.get(0) + Math.min(sums.get(2), sums.get(3)) * Math.log(regularShare),
        Math.max(0, sums.get(1)),
        Math.max(0, (int) occupied - clusters.k()));
  }

  /** Each mixture's own floor. */
  public static Point floors(List<Mixture> mixtures) {
    return Point.of(
        mixtures.size(), i -> Screening.floor(new Screening(mixtures.get(i)).clusters()));
  }

  /**
   * The log-density of the outliers of the tightest mixture, if they were spread evenly over the
   * data's range. Heavy noise stands above the usual floor, and covering it must earn nothing.
   */
  public static double noiseLevel(LocalRows rows, List<Mixture> mixtures, double logVolume) {
    Mixture tightest =
        new Screening(mixtures.get(Quantiles.argMax(floors(mixtures).toArray()))).clusters();
    double floor = Screening.floor(tightest);
    double regular = rows.aggregate(new Sums(tightest, floor, floor)).get(2);
    return Math.log(Math.max(0, 1 - regular / rows.weight())) - logVolume + NOISE_MARGIN;
  }

  /**
   * How well each of several mixtures with the same k finds the clusters; larger is better. The
   * highest of their floors decides, since a fit that spreads over noise has a low one that would
   * reward it. The lowest has a small say, so that a very wide cluster is not worth nothing.
   */
  public static double[] merits(LocalRows rows, List<Mixture> mixtures, double logVolume) {
    double noise = noiseLevel(rows, mixtures, logVolume);
    Point floors = floors(mixtures).map(floor -> Math.max(floor, noise));
    List<FlooredLikelihood> high = of(rows, mixtures, floors.max());
    List<FlooredLikelihood> low =
        floors.max() - floors.min() < 1 ? high : of(rows, mixtures, floors.min());
    double consolation = Screening.consolation(rows.dimension());
    return Point.of(
            mixtures.size(),
            i ->
                high.get(i).value
                    + DEEP_SHARE * low.get(i).value
                    + consolation * high.get(i).impostors)
        .toArray();
  }

  /** Σ max(log f, floor), the entropy, and the weights above the floor and above its own floor. */
  private record Sums(Mixture mixture, double floor, double ownFloor) implements Pass<Point> {
    @Override
    public Point over(Iterator<Block> blocks) {
      BlockScorer scorer = new BlockScorer(mixture);
      double[] floored = Block.lanes();
      double[] regular = Block.lanes();
      double[] floors = Block.lanes();
      Arrays.fill(floors, floor);
      double[] sums = new double[4];
      while (blocks.hasNext()) {
        Block block = blocks.next();
        int slots = block.slots();
        scorer.score(block).logDensity(floored);
        sums[3] += above(block, floored, ownFloor, regular);
        sums[2] += above(block, floored, floor, regular);
        Kernels.ACTIVE.max(floors, slots, floored);
        sums[0] += Kernels.ACTIVE.dot(floored, 0, slots, block.weights());
        // −Σ τ log τ = log f − Σ τ log(α f)
        sums[1] += Kernels.ACTIVE.dot(floored, 0, slots, regular);
        scorer.shareSoftly(
            regular,
            (j, share) -> sums[1] -= Kernels.ACTIVE.dot(scorer.logJoint(j), 0, slots, share));
      }
      return Point.of(sums);
    }

    /** Writes the weights of the rows above a level, and returns their sum. */
    private static double above(Block block, double[] logDensities, double level, double[] out) {
      Kernels.ACTIVE.keepUpTo(block.weights(), block.slots(), logDensities, level, out);
      Kernels.ACTIVE.addScaled(block.weights(), block.slots(), -1, out, out);
      return Kernels.ACTIVE.sum(out, block.slots());
    }

    @Override
    public Point merge(Point earlier, Point later) {
      return earlier.plus(later);
    }

    @Override
    public String description() {
      return "score the fit for BIC and ICL";
    }
  }
}
