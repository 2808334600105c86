package robustmix.model.feature;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.category.Categories;
import robustmix.core.category.Codes;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.Levels;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Reduction;
import robustmix.core.math.Basis;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Block;

/**
 * Which of the independent features have {@link Bins}. Their levels follow those of the categories,
 * and the other features are the ellipse's. If none is left for it, a constant stands in.
 */
public final class Binning implements Serializable {
  private static final long serialVersionUID = 1;

  public static final Binning NONE = new Binning(0, new TreeMap<>());

  /** So that the codes of all levels fit in two bytes. */
  public static final int MOST = 512;

  /** The unrelated cells of this share of the regular rows are within their limit together. */
  private static final double LEVEL = 0.9999;

  private final int[] features;
  private final List<Bins> bins;
  private final int[] ellipse;
  private final int[] starts;
  private final int[] unrelated;
  private final double limit;

  /** By their positions among so many features. */
  public Binning(int dimension, SortedMap<Integer, Bins> columns) {
    features = columns.keySet().stream().mapToInt(f -> f).toArray();
    bins = List.copyOf(columns.values());
    ellipse = IntStream.range(0, dimension).filter(f -> !columns.containsKey(f)).toArray();
    starts = new int[features.length + 1];
    IntStream.range(0, features.length)
        .forEach(c -> starts[c + 1] = starts[c] + bins.get(c).size());
    unrelated =
        IntStream.range(0, features.length)
            .filter(c -> bins.get(c).layout().kind() == Bins.Kind.UNRELATED)
            .toArray();
    limit = unrelated.length == 0 ? 0 : ChiSquare.quantile(unrelated.length, LEVEL);
  }

  public boolean isEmpty() {
    return bins.isEmpty();
  }

  /** Whether the ellipse has no feature. */
  public boolean takesAll() {
    return !isEmpty() && ellipse.length == 0;
  }

  public List<Bins> columns() {
    return bins;
  }

  /** A column's position among the independent features. */
  public int feature(int column) {
    return features[column];
  }

  /** The other way; negative for a feature of the ellipse. */
  public int column(int feature) {
    return Arrays.binarySearch(features, feature);
  }

  /** The position of a coordinate of the ellipse; 0 for the constant that stands in. */
  public int featureOfEllipse(int coordinate) {
    return ellipse.length == 0 ? coordinate : ellipse[coordinate];
  }

  /** The coordinates of the ellipse, from a row's independent features. */
  public double[] ellipse(double[] row) {
    return isEmpty()
        ? row
        : takesAll() ? new double[] {Categories.NEUTRAL} : Point.of(row).select(ellipse).toArray();
  }

  public RowFormula ellipse(RowFormula row) {
    return isEmpty()
        ? row
        : takesAll() ? RowFormula.neutral(row.values().select(0)) : row.select(ellipse);
  }

  /** The other way, with a value for each column. */
  public Point merged(Point coordinates, IntToDoubleFunction ofColumn) {
    if (isEmpty()) {
      return coordinates;
    }
    double[] all = new double[ellipse.length + features.length];
    IntStream.range(0, ellipse.length).forEach(f -> all[ellipse[f]] = coordinates.get(f));
    IntStream.range(0, features.length).forEach(c -> all[features[c]] = ofColumn.applyAsDouble(c));
    return Point.of(all);
  }

  /**
   * The codes of a row's categorical cells, which have so many levels, and then of its binned ones.
   */
  public int[] codes(double[] row, int[] categorical, int levels) {
    if (isEmpty()) {
      return categorical;
    }
    int missing = levels + starts[features.length];
    int[] own = new int[features.length];
    Arrays.setAll(own, c -> bins.get(c).levelOf(row[features[c]]));
    int strangest = strangest(c -> own[c]);
    int[] codes = new int[categorical.length + own.length];
    for (int c = 0; c < categorical.length; c++) {
      codes[c] = categorical[c] == levels ? missing : categorical[c];
    }
    for (int c = 0; c < own.length; c++) {
      int level = c == strangest ? bins.get(c).gross() : own[c];
      codes[categorical.length + c] = level < 0 ? missing : levels + starts[c] + level;
    }
    return codes;
  }

  /** Categorical cells, with room for the binned ones. */
  public Codes extended(Codes categorical) {
    return categorical.extended(bins, bins.stream().mapToInt(Bins::size).toArray());
  }

  /** The codes of a block, which keeps the coordinates of the ellipse. */
  Block apply(Block block) {
    Codes given = Objects.requireNonNullElseGet(block.codes(), Categories.NONE::blankCodes);
    Codes codes = extended(given);
    int missing = codes.levels();
    for (int c = 0; c < features.length; c++) {
      Bins own = bins.get(c);
      int column = given.columns() + c;
      int start = given.levels() + starts[c];
      for (int i = 0; i < block.rows(); i++) {
        int level = own.levelOf(block.get(i, features[c]));
        codes.set(i, column, level < 0 ? missing : start + level);
      }
    }
    for (int i = 0; unrelated.length > 0 && i < block.rows(); i++) {
      int row = i;
      int strangest =
          strangest(c -> codes.get(row, given.columns() + c) - given.levels() - starts[c]);
      if (strangest >= 0) {
        codes.set(i, given.columns() + strangest, given.levels() + starts[strangest + 1] - 1);
      }
    }
    double[] values = new double[Math.max(1, ellipse.length) * Block.CAPACITY];
    Arrays.fill(values, 0, Block.CAPACITY, Categories.NEUTRAL);
    for (int f = 0; f < ellipse.length; f++) {
      System.arraycopy(
          block.values(), ellipse[f] * Block.CAPACITY, values, f * Block.CAPACITY, Block.CAPACITY);
    }
    return block.withValues(values, codes);
  }

  /**
   * Where a row's unrelated cells are too far out together, the furthest counts as gross. This is
   * its column, or else -1.
   */
  private int strangest(IntUnaryOperator levels) {
    int strangest = -1;
    double most = 0;
    double sum = 0;
    for (int c : unrelated) {
      int level = levels.applyAsInt(c);
      double square = level >= 0 && level < bins.get(c).gross() ? bins.get(c).square(level) : 0;
      sum += square;
      strangest = square > most ? c : strangest;
      most = Math.max(most, square);
    }
    return sum > limit ? strangest : -1;
  }

  /**
   * What the binned cells of a row say.
   *
   * @param levels of each column, with its size for a missing cell
   */
  public record Binned(List<Formula> levels, Formula strangeness) {}

  /** As {@link #codes} and {@link #strangeness}. There must be a column. */
  public Binned formula(RowFormula row) {
    List<Formula> levels = new ArrayList<>();
    List<Formula> parts = new ArrayList<>();
    for (int c = 0; c < features.length; c++) {
      RowFormula cell = row.select(features[c]);
      levels.add(bins.get(c).levelOf(cell).named("bin"));
      parts.add(bins.get(c).strangeness(cell, levels.get(c)));
    }
    if (unrelated.length > 0) {
      Formula squares =
          Formula.joined(
                  Arrays.stream(unrelated)
                      .mapToObj(c -> bins.get(c).square(levels.get(c)))
                      .toList())
              .named("unrelated");
      Formula furthest = squares.placeOf(Reduction.MAX, squares.max().named("most_unrelated"));
      Formula strangest = squares.sum().above(limit).then(furthest, -1).named("strangest");
      for (int i = 0; i < unrelated.length; i++) {
        int c = unrelated[i];
        levels.set(
            c, strangest.is(i).then(bins.get(c).gross(), levels.get(c)).named("unrelated_bin"));
      }
    }
    return new Binned(levels, Formula.joined(parts).sum().named("bins_d2"));
  }

  /** What a row's binned cells would add to its d², if they were Gaussian and independent. */
  public double strangeness(double[] row) {
    double sum = 0;
    for (int c = 0; c < features.length; c++) {
      sum += bins.get(c).strangeness(row[features[c]]);
    }
    return sum;
  }

  /** Where a column's levels start among all of a profile. */
  public int start(int column, LevelProfile profile) {
    return profile.overall().size() - starts[features.length] + starts[column];
  }

  /** A cluster's shares of a column's levels, without gross values that are foreign to it. */
  private Point shares(Levels cluster, int column) {
    int start = start(column, cluster.profile());
    Point own =
        Point.of(
            bins.get(column).size(),
            l -> cluster.isForeign(start + l) ? 0 : cluster.shares().get(start + l));
    return own.times(1 / own.sum());
  }

  public double mean(Levels cluster, int column) {
    return shares(cluster, column).dot(bins.get(column).layout().means());
  }

  public double variance(Levels cluster, int column) {
    Bins.Layout layout = bins.get(column).layout();
    double mean = mean(cluster, column);
    return shares(cluster, column)
        .dot(layout.variances().plus(layout.means().map(each -> (each - mean) * (each - mean))));
  }

  public double draw(Levels cluster, int column, SplittableRandom random) {
    return bins.get(column).draw(Seeds.draw(shares(cluster, column).toArray(), random), random);
  }

  /**
   * A cluster's covariance in all independent features. A binned one is correlated with no other.
   */
  public Dispersion widened(Dispersion covariance, Levels cluster) {
    if (isEmpty()) {
      return covariance;
    }
    Point diagonal = merged(covariance.diagonal(), c -> variance(cluster, c));
    if (covariance instanceof Factored factored) {
      return new Factored(
          merged(factored.own(), c -> diagonal.get(features[c])),
          Basis.of(
              diagonal.size(), factored.rank(), r -> merged(factored.loadings().get(r), c -> 0)));
    }
    Point places = merged(Point.of(covariance.size(), f -> f), c -> -1);
    return Symmetric.of(
        diagonal.size(),
        (f, g) ->
            f == g
                ? diagonal.get(f)
                : Math.min(places.get(f), places.get(g)) < 0
                    ? 0
                    : covariance.get((int) places.get(f), (int) places.get(g)));
  }

  /** For all independent features. */
  public Warps widened(Warps warps) {
    return isEmpty()
        ? warps
        : new Warps(
            Arrays.stream(merged(Point.of(warps.columns().size(), f -> f), c -> -1).toArray())
                .mapToObj(place -> place < 0 ? Warp.NONE : warps.columns().get((int) place))
                .toList());
  }
}
