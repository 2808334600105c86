package robustmix.core.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;
import robustmix.core.category.LevelProfile;
import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.threads.Cancellation;

/** Rows in memory, with the row-by-row access that starting procedures need. */
public final class LocalRows implements Rows, Serializable {
  private static final long serialVersionUID = 1L;
  private final int dimension;
  private final List<Block> blocks; // All but the last are full.
  private final double[] weights;
  private final double weight;

  /** 0 unless the weights no longer show it. */
  private final double unit;

  /**
   * For passes, if cells are missing: the complete rows in blocks of their own, which cost less.
   */
  private transient @Nullable List<Block> sorted;

  private LocalRows(int dimension, List<Block> blocks, double unit) {
    this.unit = unit;
    this.dimension = dimension;
    this.blocks = blocks;
    this.weights = new double[blocks.stream().mapToInt(Block::rows).sum()];
    Arrays.setAll(weights, i -> blocks.get(i / Block.CAPACITY).weights()[i % Block.CAPACITY]);
    this.weight = Arrays.stream(weights).sum();
  }

  /** Collects rows one by one; those of weight 0 are left out. */
  public static final class Builder {
    private final int dimension;
    private final BlockBuilder open;
    private final List<Block> blocks = new ArrayList<>();

    public Builder(int dimension) {
      this.dimension = dimension;
      this.open = new BlockBuilder(dimension);
    }

    public void add(double[] row, double weight) {
      add(row, weight, null, 0);
    }

    /** With the categorical cells of one of some other rows. */
    public void addLike(LocalRows others, int index, double[] row, double weight) {
      add(row, weight, others.blocks.get(index / Block.CAPACITY).codes(), index % Block.CAPACITY);
    }

    /** With the levels at an index of some codes. */
    public void add(double[] row, double weight, @Nullable Codes codes, int index) {
      if (weight > 0) {
        open.add(row, weight, codes, index);
        if (open.isFull()) {
          blocks.add(open.take());
        }
      }
    }

    public LocalRows build() {
      if (!open.isEmpty()) {
        blocks.add(open.take());
      }
      return new LocalRows(dimension, blocks, 0);
    }
  }

  /** Rows of weight 1. */
  public static LocalRows of(double[][] rows) {
    Builder builder = new Builder(rows[0].length);
    Arrays.stream(rows).forEach(row -> builder.add(row, 1));
    return builder.build();
  }

  @Override
  public <S extends Serializable> S aggregate(Pass<S> pass) {
    Cancellation.check();
    return pass.over(forPasses().iterator());
  }

  List<Block> forPasses() {
    List<Block> own = sorted;
    if (own == null) {
      own =
          hasHoles()
              ? Stream.concat(complete().blocks.stream(), incomplete().blocks.stream()).toList()
              : blocks;
      sorted = own;
    }
    return own;
  }

  /** Those that lack fewest cells first, as in {@link SpatialPacker}. */
  private LocalRows incomplete() {
    double[] missing = Point.of(length(), i -> Block.missing(row(i))).toArray();
    Builder builder = new Builder(dimension);
    Arrays.stream(Quantiles.order(missing))
        .filter(i -> missing[i] > 0)
        .forEach(i -> builder.addLike(this, i, row(i), weights[i]));
    return builder.build();
  }

  public boolean hasHoles() {
    return blocks.stream().anyMatch(Block::hasHoles);
  }

  /** The rows that have every cell. */
  public LocalRows complete() {
    return hasHoles() ? where(i -> !Block.hasHoles(row(i))) : this;
  }

  @Override
  public LocalRows mapped(int newDimension, View view) {
    return new LocalRows(newDimension, blocks.stream().map(view).toList(), unit);
  }

  @Override
  public LocalRows project(int[] features, Point factors) {
    return (LocalRows) Rows.super.project(features, factors);
  }

  @Override
  public Optional<LocalRows> local() {
    return Optional.of(this);
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public long size() {
    return weights.length;
  }

  /** {@link #size()} as an index bound. */
  public int length() {
    return weights.length;
  }

  @Override
  public double weight() {
    return weight;
  }

  @Override
  public double unit() {
    return unit > 0 ? unit : Rows.super.unit();
  }

  /** For rows that were merged or picked from others, and must count as they did there. */
  public LocalRows withUnit(double theirs) {
    return new LocalRows(dimension, blocks, theirs);
  }

  public double weight(int row) {
    return weights[row];
  }

  public double[] weights() {
    return weights.clone();
  }

  public List<Block> blocks() {
    return Collections.unmodifiableList(blocks);
  }

  public double[] row(int row) {
    return blocks.get(row / Block.CAPACITY).row(row % Block.CAPACITY);
  }

  public Point point(int row) {
    return Point.of(row(row));
  }

  /** A row's categorical cells; none if the rows have none. */
  public int[] codes(int row) {
    return blocks.get(row / Block.CAPACITY).codes(row % Block.CAPACITY);
  }

  /** See {@link LevelProfile#of}. */
  public LevelProfile levelProfile(boolean strict) {
    Codes like = blocks.isEmpty() ? null : blocks.get(0).codes();
    return like == null
        ? LevelProfile.NONE
        : LevelProfile.of(
            like,
            IntStream.range(0, length()).mapToObj(this::codes).toList(),
            Point.of(weights).times(1 / unit()),
            strict);
  }

  /** For each level, the sum of some other weights over the rows that have it. */
  public Point levelCounts(double[] otherWeights) {
    Codes like = blocks.isEmpty() ? null : blocks.get(0).codes();
    if (like == null) {
      return Point.zero(0);
    }
    double[] counts = new double[like.levels() + 1];
    for (int b = 0; b < blocks.size(); b++) {
      int from = b * Block.CAPACITY;
      int rows = blocks.get(b).rows();
      Objects.requireNonNull(blocks.get(b).codes())
          .count(Arrays.copyOfRange(otherWeights, from, from + rows), rows, counts);
    }
    return Point.of(like.levels(), l -> counts[l]);
  }

  public double[] column(int feature) {
    return perRow(
        (block, out) ->
            System.arraycopy(block.values(), feature * Block.CAPACITY, out, 0, block.rows()));
  }

  /** One number a row, from a function that fills a lane array for each block. */
  public double[] perRow(BiConsumer<Block, double[]> fill) {
    Cancellation.check();
    double[] all = new double[length()];
    double[] lanes = Block.lanes();
    for (int b = 0; b < blocks.size(); b++) {
      fill.accept(blocks.get(b), lanes);
      System.arraycopy(lanes, 0, all, b * Block.CAPACITY, blocks.get(b).rows());
    }
    return all;
  }

  /** Squared Euclidean distances. */
  public double[] squaredDistances(Point centre) {
    double[] from = centre.toArray();
    return perRow(
        (block, out) -> Kernels.ACTIVE.euclidean(block.values(), block.slots(), from, out));
  }

  public double[] squaredDistances(QuadraticForm form) {
    return perRow(
        (block, out) -> Kernels.ACTIVE.distances(block.values(), block.slots(), form, out));
  }

  /** The moments under other weights, one a row. */
  public Moments moments(double[] otherWeights, Point centre) {
    Cancellation.check();
    MomentAccumulator moments = new MomentAccumulator(centre);
    double[] lanes = Block.lanes();
    for (int b = 0; b < blocks.size(); b++) {
      Block block = blocks.get(b);
      System.arraycopy(otherWeights, b * Block.CAPACITY, lanes, 0, block.rows());
      Arrays.fill(lanes, block.rows(), Block.CAPACITY, 0);
      moments.add(block, lanes);
    }
    return moments.result();
  }

  /** The same rows under other weights, less those whose weight is 0. */
  public LocalRows reweighted(IntToDoubleFunction newWeight) {
    Builder builder = new Builder(dimension);
    for (int i = 0; i < length(); i++) {
      double changed = newWeight.applyAsDouble(i);
      if (changed > 0) {
        builder.addLike(this, i, row(i), changed);
      }
    }
    return builder.build();
  }

  public LocalRows where(IntPredicate keep) {
    return reweighted(i -> keep.test(i) ? weights[i] : 0).withUnit(unit());
  }

  public LocalRows map(UnaryOperator<Point> function) {
    Builder builder = new Builder(dimension);
    for (int i = 0; i < length(); i++) {
      Cancellation.check();
      builder.addLike(this, i, function.apply(point(i)).toArray(), weights[i]);
    }
    return builder.build().withUnit(unit());
  }
}
