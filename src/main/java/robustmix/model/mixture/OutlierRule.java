package robustmix.model.mixture;

import java.io.Serializable;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.error.BadInputException;
import robustmix.model.feature.Ranges;

/**
 * A row is an outlier if it is outside every cluster's ellipsoid, or if it would be trimmed.
 *
 * @param squaredRadii the d² of each cluster's ellipsoid; negative for an empty cluster
 * @param trimming present if the trimming decides, not the ellipsoids
 * @param marginal decides for the rows that lack cells
 * @param limits present if a cell outside them makes an outlier too
 */
public record OutlierRule(
    Point squaredRadii,
    @Nullable Trimming trimming,
    MarginalRadii marginal,
    @Nullable Ranges limits)
    implements Serializable {

  /** How a rule is chosen, before there is a clustering to apply it to. */
  public record Choice(boolean byTrimming, double level) implements Serializable {
    public static final Choice DEFAULT = new Choice(false, Family.DEFAULT_LEVEL);

    public void check(boolean trims) {
      if (byTrimming && !trims) {
        throw new BadInputException(
            "outlierRule is \"trimming\", but this method trims no rows. Use \"ellipsoid\", or fit"
                + " TClust or TrimmedGaussianMixture.");
      }
    }

    public OutlierRule of(Clustering clustering) {
      check(clustering.trimming() != null);
      Mixture mixture = clustering.mixture();
      Ranges limits = clustering.limits();
      double radius = mixture.family().squaredRadius(level);
      return new OutlierRule(
          Point.of(
              mixture.k(), j -> mixture.get(j).isEmpty() ? -1 : radius * clustering.inflation(j)),
          byTrimming ? clustering.trimming() : null,
          new MarginalRadii(clustering, this),
          limits == null ? null : CellLimits.holding(level, limits, mixture));
    }
  }

  /**
   * Scores a block as the rule needs it. A cluster may be skipped only if another is nearer, and
   * has no smaller radius.
   */
  public BlockScorer score(BlockScorer scorer, Block block) {
    boolean even = squaredRadii.min() == squaredRadii.max();
    return even && block.box() == null ? scorer.score(block) : scorer.scoreFully(block);
  }

  /** Writes the weights of the outliers of a block so scored, and 0 for its other rows. */
  public void outliers(BlockScorer scorer, Block block, double[] out) {
    scorer.addForeignness(block);
    farRows(scorer, block, out);
    for (int f = 0; limits != null && f < block.dimension(); f++) {
      for (int i = 0; i < block.rows(); i++) {
        if (limits.excludes(f, block.get(i, f))) {
          out[i] = block.weights()[i];
        }
      }
    }
  }

  /** Which of some rows it does not flag. */
  public IntPredicate regular(LocalRows rows, Mixture mixture) {
    BlockScorer scorer = new BlockScorer(mixture);
    double[] flagged = rows.perRow((block, out) -> outliers(scorer.scoreFully(block), block, out));
    return i -> flagged[i] == 0;
  }

  boolean hasGrossCell(double[] row) {
    return limits != null && limits.excludes(row);
  }

  private void farRows(BlockScorer scorer, Block block, double[] out) {
    if (block.hasHoles()) {
      System.arraycopy(block.weights(), 0, out, 0, block.slots());
      for (int i = 0; i < block.rows(); i++) {
        Point radii = marginal.squared(Math.max(1, scorer.marginals().cells(i)));
        for (int j = 0; j < radii.size(); j++) {
          out[i] = scorer.distances(j)[i] <= radii.get(j) ? 0 : out[i];
        }
      }
      return;
    }
    if (trimming != null) {
      double[] scores = scorer.top();
      if (trimming.soft()) {
        scorer.logDensity(out);
        scores = out;
      }
      Kernels.ACTIVE.keepUpTo(block.weights(), block.slots(), scores, trimming.cutOff(), out);
      return;
    }
    System.arraycopy(block.weights(), 0, out, 0, block.slots());
    for (int j : scorer.near()) {
      double[] distances = scorer.distances(j);
      double radius = squaredRadii.get(j);
      for (int i = 0; i < block.slots(); i++) {
        out[i] = distances[i] <= radius ? 0 : out[i];
      }
    }
  }

  /** The same rule for one row, but for its single cells. */
  boolean isOutlier(double[] squaredDistances, double top, double logDensity) {
    if (trimming != null) {
      return (trimming.soft() ? logDensity : top) <= trimming.cutOff();
    }
    for (int j = 0; j < squaredRadii.size(); j++) {
      if (squaredDistances[j] <= squaredRadii.get(j)) {
        return false;
      }
    }
    return true;
  }
}
