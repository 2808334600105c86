package robustmix.method.trimming;

import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.math.Eigen;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.error.BadInputException;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;

/**
 * What keeps the likelihood bounded: a constraint on the clusters' covariances.
 *
 * @param ratio the bound c of the two kinds that have one
 */
public record Restriction(Kind kind, double ratio) {

  /** The constraints of the two papers. */
  public enum Kind {
    /** The greatest eigenvalue of any cluster is at most c times the least. */
    EIGENVALUE,
    /** The greatest determinant is at most c times the least. */
    DETERMINANT,
    SHARED,
    SHARED_DIAGONAL,
    SHARED_SPHERICAL
  }

  public Restriction {
    checkRatio(ratio);
  }

  public static void checkRatio(double ratio) {
    if (!(ratio >= 1 && Double.isFinite(ratio))) {
      throw new BadInputException(
          "ratio is %s, but must be finite and at least 1: it bounds the greatest eigenvalue or"
              + " determinant over the least. Use a large one, such as 1e12, for no bound.",
          ratio);
    }
  }

  /** Covariances that meet the constraint; {@code exact} if no regularising moved them. */
  record Solution(List<Covariance> covariances, boolean exact) {}

  /** The likeliest covariances that meet the constraint, as far as the regulariser allows. */
  Solution solve(List<Symmetric> scatters, Point counts, Regulariser regulariser) {
    List<Symmetric> wanted = scatters;
    if (kind == Kind.DETERMINANT) {
      // This constraint leaves the shapes free, so they must be sound already.
      wanted =
          IntStream.range(0, scatters.size())
              .mapToObj(j -> regulariser.apply(scatters.get(j), counts.get(j)).matrix())
              .toList();
    }
    List<Symmetric> restricted = restrict(wanted, counts);
    List<Covariance> bounded = restricted.stream().map(regulariser::bound).toList();
    List<Symmetric> raised = bounded.stream().map(Covariance::matrix).toList();
    if (raised.equals(restricted)) {
      return new Solution(bounded, wanted.equals(scatters));
    }
    // The user's constraint has the last word; after it the floor only guards the arithmetic.
    return new Solution(
        restrict(raised, counts).stream().map(regulariser.times(1e-12)::bound).toList(), false);
  }

  private List<Symmetric> restrict(List<Symmetric> scatters, Point counts) {
    int dimension = scatters.get(0).size();
    return switch (kind) {
      case EIGENVALUE -> byEigenvalues(scatters, counts);
      case DETERMINANT -> byDeterminants(scatters, counts);
      case SHARED -> pooled(scatters, counts, pool -> pool);
      case SHARED_DIAGONAL -> pooled(scatters, counts, pool -> Symmetric.diagonal(pool.diagonal()));
      case SHARED_SPHERICAL ->
          pooled(
              scatters,
              counts,
              pool -> Symmetric.identity(dimension).times(pool.diagonal().sum() / dimension));
    };
  }

  private List<Symmetric> byEigenvalues(List<Symmetric> scatters, Point counts) {
    List<Eigen> eigens = scatters.stream().map(Eigen::of).toList();
    List<Point> clipped =
        EigenvalueClip.apply(eigens.stream().map(Eigen::values).toList(), counts, ratio);
    return IntStream.range(0, scatters.size())
        .mapToObj(
            j ->
                clipped.get(j).equals(eigens.get(j).values())
                    ? scatters.get(j)
                    : eigens.get(j).with(clipped.get(j)))
        .toList();
  }

  /** The same clipping, of |S|^(1/p) with the ratio c^(1/p). */
  private List<Symmetric> byDeterminants(List<Symmetric> scatters, Point counts) {
    int dimension = scatters.get(0).size();
    List<Point> sizes =
        scatters.stream()
            .map(each -> Point.of(Math.exp(Covariance.of(each).logDeterminant() / dimension)))
            .toList();
    List<Point> clipped = EigenvalueClip.apply(sizes, counts, Math.pow(ratio, 1.0 / dimension));
    return IntStream.range(0, scatters.size())
        .mapToObj(j -> scatters.get(j).times(clipped.get(j).get(0) / sizes.get(j).get(0)))
        .toList();
  }

  private static List<Symmetric> pooled(
      List<Symmetric> scatters, Point counts, UnaryOperator<Symmetric> form) {
    Symmetric pool =
        IntStream.range(0, scatters.size())
            .mapToObj(j -> scatters.get(j).times(counts.get(j) / counts.sum()))
            .reduce(Symmetric::plus)
            .orElseThrow();
    return Collections.nCopies(scatters.size(), form.apply(pool));
  }

  /** The number of free parameters in the covariances. */
  double parameters(int k, int dimension) {
    double full = dimension * (dimension + 1) / 2.0;
    return switch (kind) {
      case EIGENVALUE -> ratio == 1 ? 1 : k * full;
      case DETERMINANT -> ratio == 1 ? k * (full - 1) + 1 : k * full;
      case SHARED -> full;
      case SHARED_DIAGONAL -> dimension;
      case SHARED_SPHERICAL -> 1;
    };
  }
}
