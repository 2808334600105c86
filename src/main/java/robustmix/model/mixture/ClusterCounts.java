package robustmix.model.mixture;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.BlockBuilder;
import robustmix.core.rows.Pass;
import robustmix.core.rows.Rows;
import robustmix.model.feature.Ranges;
import robustmix.model.shape.Shape;

/**
 * The weight that each cluster is given, and how much of that is outlying.
 *
 * @param logLikelihood Σ log f over all rows
 * @param flagged a sample of the outliers, where they are narrow and in the mixture's coordinates
 */
public record ClusterCounts(Point sizes, Point outliers, double logLikelihood, Reservoir flagged)
    implements Serializable {
  /** A clump shows among so many outliers if it is half a percent of them. */
  private static final int SAMPLED = 2000;

  /** Adds a block to the counts, and returns its log-likelihood. */
  private interface Counter {
    double add(Block block, double[] sizes, double[] outliers, Reservoir flagged);
  }

  /** Makes a partition's own. */
  private interface Counters extends Supplier<Counter>, Serializable {}

  /**
   * Of rows in the mixture's coordinates. If gross cells are skipped, the others give a row's
   * cluster.
   */
  public static ClusterCounts of(
      Rows rows, Clustering clustering, OutlierRule rule, boolean skipsGrossCells) {
    Ranges limits = skipsGrossCells ? clustering.grossCells() : null;
    Mixture mixture = clustering.mixture();
    Unions unions = clustering.unions();
    return rows.aggregate(
        new Counting(
            unions.k(),
            rows.dimension(),
            () -> {
              BlockScorer scorer = new BlockScorer(mixture);
              BiConsumer<double[], BlockScorer.Shares> sharing = unions.sharing(scorer);
              double[] lanes = Block.lanes();
              return (block, sizes, outliers, flagged) -> {
                int slots = block.slots();
                rule.score(scorer, block).logDensity(lanes);
                double logLikelihood = Kernels.ACTIVE.dot(lanes, 0, slots, block.weights());
                rule.outliers(scorer, block, lanes);
                long seed = Reservoir.seed(block, 0);
                for (int i = 0; block.dimension() <= Shape.NARROW && i < block.rows(); i++) {
                  if (lanes[i] > 0) {
                    flagged.offer(block, i, seed);
                  }
                }
                double[] weights = block.weights().clone();
                Gross gross = limits == null ? null : Gross.among(block, limits, weights, lanes);
                sharing.accept(weights, (j, won) -> sizes[j] += Kernels.ACTIVE.sum(won, slots));
                sharing.accept(lanes, (j, won) -> outliers[j] += Kernels.ACTIVE.sum(won, slots));
                if (gross != null) {
                  int own = scorer.score(gross.rows).slots();
                  sharing.accept(
                      gross.rows.weights(), (j, won) -> sizes[j] += Kernels.ACTIVE.sum(won, own));
                  sharing.accept(
                      gross.flagged, (j, won) -> outliers[j] += Kernels.ACTIVE.sum(won, own));
                }
                return logLikelihood;
              };
            }));
  }

  /** A block's rows that have gross cells, without those; and the weights of the flagged ones. */
  @SuppressWarnings("ArrayRecordComponent") // Made for one block.
  private record Gross(Block rows, double[] flagged) {
    /** Null if there are none. They lose their part in the two arrays of weights. */
    static @Nullable Gross among(Block block, Ranges limits, double[] weights, double[] flagged) {
      BlockBuilder builder = null;
      double[] own = Block.lanes();
      double[] row = new double[block.dimension()];
      for (int i = 0, count = 0; i < block.rows(); i++) {
        double[] sound =
            ModelScorer.withoutGrossCells(block.row(i, row), limits, block.codes() != null);
        if (sound != null) {
          builder = builder == null ? new BlockBuilder(row.length) : builder;
          builder.add(sound, weights[i], block.codes(), i);
          own[count++] = flagged[i];
          weights[i] = 0;
          flagged[i] = 0;
        }
      }
      return builder == null ? null : new Gross(builder.take(), own);
    }
  }

  /** Of rows in all the user's features, by a finished model. It takes them one by one. */
  public static ClusterCounts of(Rows rows, ModelScorer scorer) {
    return rows.aggregate(
        new Counting(
            scorer.k(),
            rows.dimension(),
            () ->
                (block, sizes, outliers, flagged) -> {
                  double logLikelihood = 0;
                  for (int i = 0; i < block.rows(); i++) {
                    Optional<ModelScorer.Result> scored =
                        scorer.score(block, i, ModelScorer.Extras.NONE);
                    if (scored.isPresent()) {
                      PointScorer.Prediction result = scored.get().prediction();
                      sizes[result.cluster()] += block.weights()[i];
                      outliers[result.cluster()] += result.outlier() ? block.weights()[i] : 0;
                      logLikelihood += block.weights()[i] * result.logDensity();
                    }
                  }
                  return logLikelihood;
                }));
  }

  private record Counting(int k, int dimension, Counters counters) implements Pass<ClusterCounts> {
    @Override
    public ClusterCounts over(Iterator<Block> blocks) {
      Counter counter = counters.get();
      double[] sizes = new double[k];
      double[] outliers = new double[k];
      double logLikelihood = 0;
      Reservoir flagged = new Reservoir(dimension, SAMPLED, 0);
      while (blocks.hasNext()) {
        logLikelihood += counter.add(blocks.next(), sizes, outliers, flagged);
      }
      flagged.trim();
      return new ClusterCounts(Point.of(sizes), Point.of(outliers), logLikelihood, flagged);
    }

    @Override
    public ClusterCounts merge(ClusterCounts earlier, ClusterCounts later) {
      return new ClusterCounts(
          earlier.sizes.plus(later.sizes),
          earlier.outliers.plus(later.outliers),
          earlier.logLikelihood + later.logLikelihood,
          earlier.flagged.plus(later.flagged));
    }

    @Override
    public String description() {
      return "count the rows and outliers of each cluster";
    }
  }
}
