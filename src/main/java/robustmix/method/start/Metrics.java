package robustmix.method.start;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.States;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.shape.Covariance;

/** Coordinates in which Euclidean distance may tell clusters apart. */
public final class Metrics {
  /** Added to variances near 1, so that a column or an axis that hardly varies is not blown up. */
  private static final double RIDGE = 0.1;

  private Metrics() {}

  /** Each column times its factor. */
  public static LocalRows scaled(LocalRows rows, Point factors) {
    return rows.project(IntStream.range(0, rows.dimension()).toArray(), factors);
  }

  /** The coordinates in which a covariance is the identity. */
  public static LocalRows whitened(LocalRows rows, Covariance covariance) {
    Point origin = rows.point(0);
    return rows.map(row -> covariance.whitener().times(row.minus(origin)));
  }

  /**
   * Standardised, half-sphered and sphered, by the rows of these weights: a factor that all columns
   * share may be what parts the clusters, or what hides them.
   */
  static List<LocalRows> spheres(LocalRows rows, Point breadths, double[] weights) {
    LocalRows even = scaled(rows, breadths.map(breadth -> 1 / breadth));
    Symmetric scatter = Piece.of(even, i -> weights[i]).orElseThrow().scatter();
    Point factors = scatter.diagonal().map(variance -> 1 / Math.sqrt(variance + RIDGE));
    LocalRows standardised = scaled(even, factors);
    Eigen eigen = Eigen.of(scatter.scaled(factors));
    Point variances = eigen.values().map(value -> Math.max(0, value) + RIDGE * RIDGE);
    return List.of(
        standardised,
        whitened(standardised, Covariance.of(eigen.with(variances.map(Math::sqrt)))),
        whitened(standardised, Covariance.of(eigen.with(variances))));
  }

  /**
   * With a column for each of the {@link States}: beside the numbers, alone, and with rare levels
   * stressed.
   */
  static List<LocalRows> withLevels(LocalRows numbers, Sample sample) {
    LevelProfile profile = new States(sample.levels()).profile();
    Point even = profile.spread(c -> Math.sqrt(profile.powers().get(c)));
    // A rare level says more of a row than a common one, up to a point.
    Point stressed = even.times(profile.overall().map(share -> 1 / Math.sqrt(4 * share + 0.2)));
    return List.of(
        withLevels(numbers, 1, sample, even),
        withLevels(numbers, 0, sample, even),
        withLevels(numbers, 0.5, sample, stressed));
  }

  /** A missing cell is the overall shares. */
  private static LocalRows withLevels(
      LocalRows numbers, double onNumbers, Sample sample, Point factors) {
    States states = new States(sample.levels());
    LevelProfile profile = states.profile();
    int first = numbers.dimension();
    LocalRows.Builder builder = new LocalRows.Builder(first + factors.size());
    for (int i = 0; i < numbers.length(); i++) {
      double[] row =
          Arrays.copyOf(numbers.point(i).times(onNumbers).toArray(), first + factors.size());
      int[] codes = states.of(sample.rows().codes(i));
      for (int c = 0; c < codes.length; c++) {
        if (codes[c] < factors.size()) {
          row[first + codes[c]] = factors.get(codes[c]);
        } else {
          profile
              .levelsOf(c)
              .forEach(l -> row[first + l] = factors.get(l) * profile.overall().get(l));
        }
      }
      builder.add(row, numbers.weight(i));
    }
    return builder.build();
  }
}
