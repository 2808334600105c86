package robustmix.core.math;

import robustmix.core.threads.Cancellation;

/**
 * What is known of a covariance S without a p × p matrix: its diagonal, and what it makes of a few
 * vectors.
 *
 * @param images S times each probe
 */
public record Sketch(Point diagonal, Basis probes, Basis images) implements SecondOrder {
  /** A probe that the others give to within this share adds nothing but rounding. */
  private static final double DEPENDENT = 1e-10;

  /** Further probes, and rounds, that bring out the leading axes from arbitrary directions. */
  public static final int SPARE = 8;

  private static final int ROUNDS = 3;

  /** The other must have the same probes. */
  public Sketch plus(Sketch other) {
    return new Sketch(diagonal.plus(other.diagonal), probes, images.plus(other.images));
  }

  @Override
  public Sketch times(double factor) {
    return new Sketch(diagonal.times(factor), probes, images.times(factor));
  }

  @Override
  public Sketch plusDiagonal(Point entries) {
    return entries.max() == 0
        ? this
        : new Sketch(diagonal.plus(entries), probes, images.plus(probes.scaled(entries)));
  }

  /** {@code this + factor * point * pointᵀ}. */
  public Sketch plusOuter(double factor, Point point) {
    Point along = probes.dots(point).times(factor);
    return new Sketch(
        diagonal.plus(point.times(point).times(factor)),
        probes,
        Basis.of(point.size(), probes.count(), c -> images.get(c).plus(point.times(along.get(c)))));
  }

  /**
   * Loadings F of Nyström's approximation F Fᵀ = S B (Bᵀ S B)⁻¹ Bᵀ S, which never exceeds S. In
   * units of the given variances they are orthogonal, and the longest comes first. Probing again
   * along them is a step of the power method.
   */
  public Basis axes(Point variances) {
    if (probes.count() == 0) {
      return probes;
    }
    Symmetric inner = probes.gram(images);
    Point norms =
        inner.diagonal().map(square -> square > Double.MIN_NORMAL ? 1 / Math.sqrt(square) : 0);
    Eigen spanned = Eigen.of(inner.scaled(norms));
    int last = probes.count() - 1;
    int rank = (int) spanned.values().map(value -> value > DEPENDENT ? 1 : 0).sum();
    Basis roots =
        Basis.of(
            probes.size(),
            rank,
            c ->
                images.combine(
                    spanned
                        .vector(last - c)
                        .times(norms)
                        .times(1 / Math.sqrt(spanned.values().get(last - c)))));
    if (rank == 0) {
      return roots;
    }
    Eigen turned = Eigen.of(roots.gram(roots.scaled(variances.map(variance -> 1 / variance))));
    return Basis.of(probes.size(), rank, c -> roots.combine(turned.vector(rank - 1 - c)));
  }

  /**
   * The first {@link #axes} of a matrix, each as long as its deviation. Fewer if it has no more.
   */
  public static Basis leadingAxes(Dispersion matrix, Point variances, int count) {
    Point precisions = variances.map(variance -> 1 / variance);
    Basis axes =
        Basis.arbitrary(matrix.size(), Math.min(matrix.size(), count + SPARE))
            .scaled(variances.map(Math::sqrt));
    for (int round = 0; round < ROUNDS; round++) {
      Cancellation.check();
      axes = matrix.sketch(axes.scaled(precisions)).axes(variances);
    }
    return axes.range(0, count);
  }
}
