package robustmix.method.start;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;

/** The papers' random starts. */
public final class RandomStarts {
  private RandomStarts() {}

  /**
   * k random rows as centres, with equal weights and one spherical covariance in the data's units.
   */
  public static Mixture centres(Sample sample, int k, SplittableRandom random) {
    Voronoi cells = Voronoi.of(sample.rows(), Voronoi.randomRows(sample.rows(), k, random));
    Covariance sphere =
        sample
            .regulariser()
            .bound(
                Symmetric.identity(sample.dimension())
                    .times(cells.medianSquaredDistance() / sample.dimension()));
    return Mixture.gaussian(
        cells.centres().stream().map(centre -> new Component(1, centre, sphere)).toList());
  }

  /** Each cluster from p + 1 random rows, with a random weight. */
  public static Mixture subsets(Sample sample, int k, SplittableRandom random) {
    return Mixture.gaussian(
        IntStream.range(0, k)
            .mapToObj(
                j ->
                    subset(sample.rows(), sample.regulariser(), random)
                        .withWeight(random.nextDouble(0.2, 1)))
            .toList());
  }

  /** The mean and covariance of p + 1 random rows: the fewest that have one. */
  public static Component subset(LocalRows rows, Regulariser regulariser, SplittableRandom random) {
    Symmetric none = Symmetric.identity(rows.dimension()).times(0);
    Piece piece =
        Voronoi.randomRows(rows, rows.dimension() + 1, random).stream()
            .map(row -> new Piece(1, row, none, Point.zero(0)))
            .reduce(Piece::plus)
            .orElseThrow();
    return new Component(1, piece.mean(), regulariser.bound(piece.scatter()));
  }

  /** The mean and covariance of the half of the rows nearest to their median, in its spreads. */
  public static Component innerHalf(LocalRows rows, Regulariser regulariser) {
    double[] weights = rows.weights();
    double[] distances = new double[weights.length];
    for (int f = 0; f < rows.dimension(); f++) {
      double[] column = rows.column(f);
      double median = Quantiles.of(column, weights, 0.5);
      Arrays.setAll(column, i -> (column[i] - median) * (column[i] - median));
      double variance = Math.max(regulariser.floor().get(f), Quantiles.of(column, weights, 0.5));
      Arrays.setAll(distances, i -> distances[i] + column[i] / variance);
    }
    double limit = Quantiles.of(distances, weights, 0.5);
    Piece half = Piece.of(rows, i -> distances[i] <= limit ? weights[i] : 0).orElseThrow();
    double factor =
        ChiSquare.consistencyFactor(
            rows.dimension(), new Gaussian(rows.dimension()).squaredRadius(0.5));
    return new Component(
        rows.weight(), half.mean(), regulariser.apply(half.scatter().times(factor), half.count()));
  }
}
