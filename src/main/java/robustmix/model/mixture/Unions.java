package robustmix.model.mixture;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.category.Levels;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Block;
import robustmix.model.shape.Regulariser;

/**
 * Which cluster each component of a mixture is a piece of. An elliptical cluster has one piece.
 *
 * @param owners of each piece; they are the numbers from 0 to k − 1
 */
public record Unions(List<Integer> owners) implements Serializable {
  /** Each piece a cluster. */
  public static Unions none(int k) {
    return new Unions(IntStream.range(0, k).boxed().toList());
  }

  /** From any labels, numbered as they first occur. */
  public static Unions of(int[] labels) {
    List<Integer> distinct = Arrays.stream(labels).distinct().boxed().toList();
    return new Unions(Arrays.stream(labels).mapToObj(distinct::indexOf).toList());
  }

  public int k() {
    return Collections.max(owners) + 1;
  }

  public boolean isNone() {
    return equals(none(owners.size()));
  }

  public IntStream piecesOf(int cluster) {
    return IntStream.range(0, owners.size()).filter(j -> owners.get(j) == cluster);
  }

  /** A cluster's own mixture. */
  public Mixture part(Mixture pieces, int cluster) {
    return Mixture.of(pieces.family(), piecesOf(cluster).mapToObj(pieces::get).toList());
  }

  /** With further clusters, each of so many pieces. */
  public Unions plus(List<Integer> sizes) {
    Stream<Integer> further =
        IntStream.range(0, sizes.size())
            .boxed()
            .flatMap(c -> Collections.nCopies(sizes.get(c), k() + c).stream());
    return new Unions(Stream.concat(owners.stream(), further).toList());
  }

  /** For each cluster, the sum of a figure of its pieces. */
  public Point sums(Point ofPieces) {
    double[] sums = new double[k()];
    for (int j = 0; j < owners.size(); j++) {
      sums[owners.get(j)] += ofPieces.get(j);
    }
    return Point.of(sums);
  }

  /** Each cluster as one component, with the moments and the shares of levels of its pieces. */
  public Mixture merged(Mixture pieces) {
    Point weights = sums(pieces.weights());
    return isNone()
        ? pieces
        : new Mixture(
            pieces.family(),
            IntStream.range(0, k())
                .mapToObj(
                    c -> {
                      Mixture part = part(pieces, c);
                      Dispersion total = part.totalCovariance();
                      return new Component(
                          weights.get(c),
                          part.mean(),
                          new Regulariser(total.diagonal().times(Quantiles.ROUNDING))
                              .bounded(total),
                          Levels.mean(part.levels(), part.weights()));
                    })
                .toList());
  }

  /**
   * Like {@link BlockScorer#shareHard}: a row goes to the cluster whose pieces together are
   * likeliest. It has room of its own, for one thread.
   */
  public BiConsumer<double[], BlockScorer.Shares> sharing(BlockScorer scorer) {
    if (isNone()) {
      return scorer::shareHard;
    }
    double[][] claims = new double[k()][Block.CAPACITY];
    double[] top = Block.lanes();
    double[] won = Block.lanes();
    return (weights, shares) -> {
      double[] left = weights.clone();
      Stream.of(claims).forEach(each -> Arrays.fill(each, 0));
      scorer.shareSoftly(
          weights,
          (j, part) ->
              Kernels.ACTIVE.addScaled(
                  claims[owners.get(j)], scorer.slots(), 1, part, claims[owners.get(j)]));
      Arrays.fill(top, 0);
      Stream.of(claims).forEach(each -> Kernels.ACTIVE.max(each, scorer.slots(), top));
      for (int c = 0; c < claims.length; c++) {
        Kernels.ACTIVE.claim(claims[c], scorer.slots(), top, left, won);
        shares.accept(c, won);
      }
    };
  }

  /**
   * From what is said of the pieces to what is said of the clusters. The least distance stays that
   * from a piece.
   */
  PointScorer.Prediction of(PointScorer.Prediction own, int k) {
    double[] probabilities = new double[k];
    for (int j = 0; j < owners.size(); j++) {
      probabilities[owners.get(j)] += own.probabilities()[j];
    }
    int cluster = Quantiles.argMax(probabilities);
    double second = Double.MIN_NORMAL;
    for (int c = 0; c < k; c++) {
      probabilities[c] = Math.min(1, probabilities[c]);
      second = c == cluster ? second : Math.max(second, probabilities[c]);
    }
    return new PointScorer.Prediction(
        cluster,
        probabilities,
        own.outlier(),
        own.distance(),
        own.logDensity(),
        Math.log(second / probabilities[cluster]),
        owners.get(own.nearest()));
  }
}
