package robustmix.core.math;

/** A covariance matrix, perhaps singular, whether stored whole or as factors. */
public sealed interface Dispersion extends SecondOrder permits Symmetric, Factored {
  int size();

  double get(int row, int column);

  Point times(Point point);

  Dispersion select(int[] indices);

  /** {@code D * this * D} for the diagonal matrix of the factors: a change of units. */
  Dispersion scaled(Point factors);

  /** With every entry stored. */
  Symmetric dense();

  default Sketch sketch(Basis probes) {
    return new Sketch(diagonal(), probes, probes.map(this::times));
  }
}
