package robustmix.model.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Operator;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.error.Words;

/**
 * A rising transformation of one column: the Box-Cox power of u = (x − origin) / (centre − origin).
 * It keeps the centre and the slope there, and goes on as a straight line beyond two knots, so that
 * it is defined everywhere and gross values stay gross.
 *
 * @param power 0 for the logarithm
 * @param origin above the centre for a column that is skewed to the left
 * @param near the lesser knot, in u
 * @param far the greater
 */
public record Warp(double power, double origin, double centre, double near, double far)
    implements Serializable {
  public static final Warp NONE = new Warp(1, 0, 1, 1, 1);

  /**
   * The knots lie this many times as far from the median as the 5th and 95th percentiles: at 3.1
   * deviations.
   */
  private static final double REACH = 1.9;

  /**
   * A bounded power would put a knot at 0 or infinity; it stops at this factor from the percentile.
   */
  private static final double FURTHEST = 100;

  /** With knots to suit the 5th, 50th and 95th percentiles, which lie on one side of the origin. */
  static Warp of(double power, double origin, Point percentiles) {
    Warp bare = new Warp(power, origin, percentiles.get(1), 1, 1);
    Point ends =
        Point.of(percentiles.get(0), percentiles.get(2)).map(x -> (x - origin) / bare.span());
    double near = bare.root(REACH * bare.curve(ends.min()));
    double far = bare.root(REACH * bare.curve(ends.max()));
    return new Warp(
        power,
        origin,
        bare.centre,
        near > ends.min() / FURTHEST ? near : ends.min() / FURTHEST,
        far < ends.max() * FURTHEST ? far : ends.max() * FURTHEST);
  }

  public boolean isNone() {
    return power == 1;
  }

  private double span() {
    return centre - origin;
  }

  private double curve(double u) {
    return power == 0 ? Math.log(u) : (Math.pow(u, power) - 1) / power;
  }

  /** The inverse of the curve; NaN outside its range. */
  private double root(double value) {
    return power == 0
        ? Math.exp(value)
        : 1 + power * value > 0 ? Math.pow(1 + power * value, 1 / power) : Double.NaN;
  }

  private double between(double u) {
    return Math.max(near, Math.min(far, u));
  }

  public double apply(double x) {
    if (isNone()) {
      return x;
    }
    double u = (x - origin) / span();
    double within = between(u);
    return centre
        + span() * (curve(within) + (u == within ? 0 : (u - within) * Math.pow(within, power - 1)));
  }

  /** The same for a cell each, with warps of which all or none are logarithms. */
  static Formula apply(List<Warp> warps, Formula cells) {
    Function<ToDoubleFunction<Warp>, Point> each =
        figure -> Point.of(warps.size(), f -> figure.applyAsDouble(warps.get(f)));
    Formula u =
        cells
            .minus(each.apply(Warp::origin))
            .over(cells.constant(each.apply(Warp::span)))
            .named("ratio");
    Formula within = u.clamp(each.apply(Warp::near), each.apply(Warp::far)).named("clamped");
    Formula beyond = u.minus(within).over(within);
    Point powers = each.apply(Warp::power);
    Formula curve =
        powers.get(0) == 0
            ? within.log().plus(beyond)
            : within
                .apply(Operator.POWER, cells.constant(powers))
                .times(beyond.times(powers).plus(1))
                .plus(-1)
                .times(powers.map(power -> 1 / power));
    return curve.times(each.apply(Warp::span)).plus(each.apply(Warp::centre));
  }

  /**
   * The same for a column of a block, in place, by the kernels. They round otherwise, so a value
   * that is tied may no longer match its tie.
   */
  void apply(double[] values, int from, int slots) {
    double[] within = Block.lanes();
    double[] curve = logs(values, from, slots, within);
    double[] powers = Block.lanes();
    if (power == 0) {
      Arrays.fill(powers, 1);
    } else {
      Kernels.ACTIVE.affine(curve, slots, power, 0, curve);
      Kernels.ACTIVE.exponentials(curve, slots, Block.lanes(), powers, Block.lanes());
      Kernels.ACTIVE.affine(powers, slots, 1 / power, -1 / power, curve);
    }
    Kernels.ACTIVE.divide(powers, slots, within, powers);
    double span = span();
    for (int i = 0; i < slots; i++) {
      values[from + i] =
          centre + span * curve[i] + (values[from + i] - origin - span * within[i]) * powers[i];
    }
  }

  /** The sum of the log-slopes of a column of a block. */
  double logSlope(Block block, int feature) {
    return (power - 1)
        * Kernels.ACTIVE.dot(
            logs(block.values(), feature * Block.CAPACITY, block.slots(), Block.lanes()),
            0,
            block.slots(),
            block.weights());
  }

  /** Writes u within the knots, or 1 where it is missing, and returns its logarithm. */
  private double[] logs(double[] values, int from, int slots, double[] within) {
    double factor = 1 / span();
    for (int i = 0; i < slots; i++) {
      double u = (values[from + i] - origin) * factor;
      within[i] = u >= near ? (u <= far ? u : far) : u < near ? near : 1;
    }
    double[] logs = Block.lanes();
    Kernels.ACTIVE.log(within, slots, logs);
    return logs;
  }

  public double invert(double y) {
    if (isNone()) {
      return y;
    }
    double value = (y - centre) / span();
    double within = Math.max(curve(near), Math.min(curve(far), value));
    double u = root(within);
    return origin + span() * (u + (value - within) * Math.pow(u, 1 - power));
  }

  /** What a log-density gains on the way back to x; nothing if x is missing. */
  public double logSlope(double x) {
    return isNone() || Double.isNaN(x) ? 0 : (power - 1) * Math.log(between((x - origin) / span()));
  }

  /** The same transformation of the column times a factor. */
  Warp times(double factor) {
    return isNone() ? this : new Warp(power, origin * factor, centre * factor, near, far);
  }

  /** Such as "on a log scale". */
  public String inWords() {
    String scale =
        power == 0
            ? "on a log scale"
            : power == 0.5
                ? "on a square-root scale"
                : String.format(Locale.ROOT, "to the power %.2f", power);
    return origin == 0
        ? scale
        : span() < 0
            ? scale + " of how far it is below " + Words.number(origin)
            : scale
                + (origin < 0 ? " after adding " : " after subtracting ")
                + Words.number(Math.abs(origin));
  }
}
