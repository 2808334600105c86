package robustmix.core.math;

/**
 * The matrix D + W Wᵀ, in room and time that grow as its size and not as the square of that.
 *
 * @param own the diagonal of D
 * @param loadings W, which may have no columns
 */
public record Factored(Point own, Basis loadings) implements Dispersion {
  public static Factored diagonal(Point entries) {
    return new Factored(entries, Basis.none(entries.size()));
  }

  /** W Wᵀ alone. */
  public static Factored of(Basis loadings) {
    return new Factored(Point.zero(loadings.size()), loadings);
  }

  @Override
  public int size() {
    return own.size();
  }

  public int rank() {
    return loadings.count();
  }

  @Override
  public double get(int row, int column) {
    double sum = row == column ? own.get(row) : 0;
    for (int c = 0; c < rank(); c++) {
      sum += loadings.get(row, c) * loadings.get(column, c);
    }
    return sum;
  }

  @Override
  public Point diagonal() {
    return own.plus(loadings.squares());
  }

  @Override
  public Factored plusDiagonal(Point entries) {
    return new Factored(own.plus(entries), loadings);
  }

  @Override
  public Factored times(double factor) {
    return new Factored(own.times(factor), loadings.times(Math.sqrt(factor)));
  }

  @Override
  public Point times(Point point) {
    return own.times(point).plus(loadings.combine(loadings.dots(point)));
  }

  @Override
  public Factored select(int[] indices) {
    return new Factored(own.select(indices), loadings.select(indices));
  }

  @Override
  public Factored scaled(Point factors) {
    return new Factored(own.times(factors).times(factors), loadings.scaled(factors));
  }

  @Override
  public Symmetric dense() {
    return Symmetric.of(size(), this::get);
  }

  /** With no more than this rank: the diagonal takes over what the weaker directions held. */
  public Factored truncated(int most) {
    if (rank() <= most) {
      return this;
    }
    Basis kept = Sketch.leadingAxes(of(loadings), diagonal(), most);
    return new Factored(
        own.plus(loadings.squares().minus(kept.squares()).map(rest -> Math.max(0, rest))), kept);
  }
}
