package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import robustmix.core.category.Term;
import robustmix.core.category.Tilt;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Operator;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/**
 * A numeric column that is no part of the ellipse, cut into bins, which are its levels. One more
 * level has the gross values, beyond the first and last edge. A cluster has its own share of any
 * pile, and a {@link Tilt} of the other bins; a gross cell favours none.
 */
public final class Bins implements Term {
  private static final long serialVersionUID = 1;

  private static final Point MULTIPLES = Point.of(1);

  /** Starts tell apart the pile and so many sizes. */
  private static final int SIZES = 3;

  /** Why a column is no part of the ellipse. */
  public enum Kind {
    /** It has two values. */
    FLAG,
    /** Many rows pile on one value, as on the 0 of an amount or a count. */
    AMOUNT,
    /**
     * It is independent of all others. It has a say only if the clusters turn out to differ in it.
     */
    UNRELATED,
    /** The others predict it almost exactly, so it has no say. */
    DERIVED
  }

  /**
   * The bins as the sample had them; the last three points have a value for the gross level too.
   *
   * @param origin the pile, or else the median
   * @param scale from this distance from the origin on, the bins widen as on a log scale
   * @param whole whether the values are whole numbers
   * @param edges a bin holds its upper one
   */
  public record Layout(
      Kind kind,
      double origin,
      double scale,
      boolean whole,
      Point edges,
      Point shares,
      Point means,
      Point variances)
      implements Serializable {
    double score(double value) {
      return Bins.score(value - origin, scale);
    }
  }

  private final Layout layout;
  private final double[] edges;
  private final int pile;
  private final int[] others;
  private final Point scores;
  private final int[] states;
  private final Point squares;

  public Bins(Layout layout) {
    this.layout = layout;
    edges = layout.edges.toArray();
    pile = hasPile() ? levelOf(layout.origin) : -1;
    others = IntStream.range(0, gross()).filter(l -> l != pile).toArray();
    Point own = layout.means.select(others).map(layout::score);
    scores = own.map(score -> (score - own.min()) / (own.max() - own.min()) * 2 - 1);
    states = states();
    Point usual = Point.of(gross(), layout.shares::get);
    squares =
        Point.of(
            gross(),
            l -> {
              double below = (Point.of(l, usual::get).sum() + usual.get(l) / 2) / usual.sum();
              return 2 * Math.pow(Erf.erfInv(2 * below - 1), 2);
            });
  }

  /** The inverse hyperbolic sine, which is a logarithm that also takes 0 and negative values. */
  static double score(double offset, double scale) {
    double size = Math.abs(offset) / scale;
    return Math.copySign(Math.log(size + Math.hypot(size, 1)), offset);
  }

  private int[] states() {
    int[] all = new int[size()];
    Arrays.fill(all, -1);
    if (hasPile()) {
      all[pile] = 0;
      double total = layout.shares.select(others).sum();
      double passed = 0;
      int state = 0;
      int last = -1;
      for (int l : others) {
        int part = (int) (SIZES * (passed + layout.shares.get(l) / 2) / total);
        state += part > last ? 1 : 0;
        last = part;
        all[l] = state;
        passed += layout.shares.get(l);
      }
    }
    return all;
  }

  public Layout layout() {
    return layout;
  }

  public boolean hasPile() {
    return layout.kind == Kind.FLAG || layout.kind == Kind.AMOUNT;
  }

  /** The number of its levels. */
  public int size() {
    return edges.length;
  }

  /** The level of the gross values. */
  public int gross() {
    return edges.length - 1;
  }

  /** -1 for a missing cell. */
  public int levelOf(double value) {
    if (!(value > edges[0] && value <= edges[gross()])) {
      return Double.isNaN(value) ? -1 : gross();
    }
    // Each pass looks up every cell, so this search has no branch to mispredict.
    int at = 0;
    for (int left = gross(); left > 1; left -= left / 2) {
      at += (left / 2) & (int) (Double.doubleToRawLongBits(edges[at + left / 2] - value) >> 63);
    }
    return at;
  }

  /** The same, but with {@link #size} for a missing cell. */
  Formula levelOf(RowFormula cell) {
    Point levels = Point.of(edges.length + 1, below -> below == 0 ? gross() : below - 1);
    return cell.ifPresent(cell.values().rank(layout.edges).lookUp(levels), size());
  }

  /** Of a level from there: its {@link #square(int)}, or else 0. */
  Formula square(Formula level) {
    return level.lookUp(Point.of(size() + 1, l -> l < gross() ? square(l) : 0));
  }

  Formula strangeness(RowFormula cell, Formula level) {
    Formula size = cell.values().plus(-layout.origin).abs().times(1 / layout.scale);
    Formula edge =
        cell.values()
            .above(layout.origin)
            .then(
                Math.abs(layout.score(edges[gross()])),
                size.constant(Math.abs(layout.score(edges[0]))));
    Formula beyond = size.plus(size.squared().plus(1).root()).log().minus(edge).abs();
    Formula far = beyond.plus(BinChoice.DEVIATIONS).apply(Operator.POWER, size.constant(2));
    return cell.ifPresent(level.is(gross()).then(far, square(level)), 1);
  }

  /** The square of the Gaussian value that is as far in the tail as a bin is. */
  double square(int level) {
    return squares.get(level);
  }

  /** The same for a cell: 1 if it is missing, and ever more for a gross one. */
  double strangeness(double value) {
    int level = levelOf(value);
    if (level != gross()) {
      return level < 0 ? 1 : square(level);
    }
    double edge = edges[value > layout.origin ? gross() : 0];
    return Math.pow(BinChoice.DEVIATIONS + Math.abs(layout.score(value) - layout.score(edge)), 2);
  }

  /** Roughly, of the sampled values that are neither on the pile nor gross. */
  public double quantile(double level) {
    return Quantiles.of(
        layout.means.select(others).toArray(), layout.shares.select(others).toArray(), level);
  }

  /** A value of a level. */
  double draw(int level, SplittableRandom random) {
    double reach = Math.sqrt(3 * layout.variances.get(level));
    double value = layout.means.get(level) + reach * (2 * random.nextDouble() - 1);
    double within =
        reach > 0 ? Math.max(Math.nextUp(edges[level]), Math.min(edges[level + 1], value)) : value;
    return layout.whole ? Math.rint(within) : within;
  }

  @Override
  public Point fitted(Point shares, Point overall) {
    double[] law = shares.toArray();
    Point tilted = Tilt.of(scores, overall.select(others), shares.select(others));
    for (int i = 0; i < others.length; i++) {
      law[others[i]] = tilted.get(i);
    }
    double factor = (1 - overall.get(gross())) / Point.of(law).slice(0, gross()).sum();
    return Point.of(law.length, l -> l == gross() ? overall.get(l) : factor * law[l]);
  }

  /** By Laplace's approximation. */
  @Override
  public double evidence(Point counts, Point overall, double strength) {
    Point both = counts.plus(overall.times(strength));
    Point law = fitted(both.times(1 / both.sum()), overall);
    double parameters = (pile < 0 ? 0 : 1) + Math.min(2, others.length - 1);
    return both.dot(Point.of(law.size(), l -> Math.log(law.get(l) / overall.get(l))))
        - parameters * Math.log(both.sum() / strength) / 2;
  }

  @Override
  public Point multiples() {
    return MULTIPLES;
  }

  @Override
  public int state(int level) {
    return states[level];
  }

  @Override
  public double say() {
    return layout.kind == Kind.DERIVED ? 0 : 1;
  }

  @Override
  public boolean isNumeric() {
    return true;
  }

  @Override
  public double logWidth(int level) {
    return level == gross()
        ? Math.log(edges[level] - edges[0])
        : level == pile || layout.kind == Kind.FLAG ? 0 : Math.log(edges[level + 1] - edges[level]);
  }
}
