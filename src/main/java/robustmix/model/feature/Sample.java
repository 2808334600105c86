package robustmix.model.feature;

import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import robustmix.core.category.LevelProfile;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Thinning;
import robustmix.model.shape.Regulariser;

/**
 * The rows on the driver, among which starts are searched, with the profile of their columns.
 *
 * @param directions whether they are {@link Directions}
 */
public record Sample(
    LocalRows rows, List<ColumnProfile> columns, LevelProfile levels, boolean directions) {
  public static Sample of(LocalRows rows) {
    return of(rows, rows.levelProfile(false));
  }

  static Sample of(LocalRows rows, LevelProfile levels) {
    double[] weights = rows.weights();
    OptionalDouble length = Directions.length(rows);
    return new Sample(
        rows,
        IntStream.range(0, rows.dimension())
            .parallel()
            .mapToObj(f -> profile(rows.column(f), weights, rows))
            .map(
                column ->
                    length.isPresent()
                        ? column.ofDirections(length.getAsDouble() / Math.sqrt(rows.dimension()))
                        : column)
            .toList(),
        levels,
        length.isPresent());
  }

  /** Other rows, under the same profile. */
  public Sample with(LocalRows others) {
    return new Sample(others, columns, levels, directions);
  }

  public Sample with(LevelProfile others) {
    return new Sample(rows, columns, others, directions);
  }

  /** Whether the rows differ only in their categorical cells. */
  public boolean isAllCategories() {
    return !levels.isEmpty() && columns.stream().allMatch(column -> column.spread() == 0);
  }

  /**
   * Of the cells that the column has. One that has none, in some part of the rows, passes for a
   * constant.
   */
  private static ColumnProfile profile(double[] column, double[] weights, LocalRows rows) {
    if (!Block.hasHoles(column)) {
      return ColumnProfile.of(column, weights, rows.count());
    }
    int[] present =
        IntStream.range(0, column.length).filter(i -> !Double.isNaN(column[i])).toArray();
    Point own = Point.of(weights).select(present);
    return present.length == 0
        ? ColumnProfile.of(new double[1], new double[] {1}, 1)
        : ColumnProfile.of(
            Point.of(column).select(present).toArray(),
            own.toArray(),
            Math.max(1, own.sum() / rows.unit()));
  }

  public int dimension() {
    return rows.dimension();
  }

  public Point medians() {
    return Point.of(dimension(), f -> columns.get(f).median());
  }

  /** The factors that give each column a spread of 1. */
  public Point standardisers() {
    return Point.of(
        dimension(), f -> columns.get(f).spread() > 0 ? 1 / columns.get(f).spread() : 1);
  }

  /** Keeps variances above the columns' resolution. */
  public Regulariser regulariser() {
    return new Regulariser(Point.of(dimension(), f -> columns.get(f).floor()));
  }

  public Point breadths() {
    return Point.of(dimension(), f -> columns.get(f).breadth());
  }

  /** The rows with a remote value; none, if that would be half of them. */
  public LocalRows remoteRows() {
    BitSet remote = remote();
    return rows.where(remote::get);
  }

  /** The others, with the columns' profile of all. */
  public Sample withoutRemoteRows() {
    BitSet remote = remote();
    return remote.isEmpty() ? this : with(rows.where(i -> !remote.get(i)));
  }

  public boolean isRemote(Point point) {
    return IntStream.range(0, dimension()).anyMatch(f -> columns.get(f).isRemote(point.get(f)));
  }

  public boolean hasOnlyNearRows() {
    return marked().isEmpty();
  }

  private BitSet marked() {
    double[] kept = rows.perRow(new Fences(columns)::weights);
    BitSet remote = new BitSet();
    IntStream.range(0, kept.length).filter(i -> kept[i] == 0).forEach(remote::set);
    return remote;
  }

  private BitSet remote() {
    BitSet remote = marked();
    return remote.stream().mapToDouble(rows::weight).sum() < rows.weight() / 2
        ? remote
        : new BitSet();
  }

  /** A random part of about this size, or this sample if it is not much larger. */
  public Sample thin(int size, long seed) {
    if (rows.length() <= size * 1.25) {
      return this;
    }
    Thinning thinning = Thinning.to(size, rows, seed);
    LocalRows part = rows.reweighted(i -> thinning.weight(i, rows.weight(i)));
    // Under very uneven weights few distinct rows are drawn; light rows are cheap to keep then.
    return part.length() < size / 4 ? this : with(part);
  }
}
