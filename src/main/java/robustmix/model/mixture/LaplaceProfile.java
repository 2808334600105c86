package robustmix.model.mixture;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import robustmix.core.formula.Formula;
import robustmix.core.formula.Operator;
import robustmix.core.math.Point;

/**
 * The Laplace log-density, 2 (2π)^(−p/2) (z/2)^ν K_ν(z) with z = √(2 d²) and ν = 1 − p/2. A Bessel
 * function for every row would cost more than the rest of a pass, so the smooth part, the
 * log-density plus z, is interpolated in a table over log d².
 */
final class LaplaceProfile {
  private static final Map<Integer, LaplaceProfile> TABLES = new ConcurrentHashMap<>();

  /** The density is infinite at the centre for p > 1; the cap at d² = 1e-10 hides no mass. */
  private static final double FIRST = Math.log(1e-10);

  /** Past d² = e^30 the table is a straight line. */
  private static final double LAST = 30;

  /** Cubic interpolation at this spacing is within 1e-7. */
  private static final double STEP = 1.0 / 32;

  private final double[] table = new double[(int) ((LAST - FIRST) / STEP) + 4];

  private LaplaceProfile(int dimension) {
    double order = 1 - dimension / 2.0;
    for (int i = 0; i < table.length; i++) {
      double z = Math.sqrt(2 * Math.exp(FIRST + (i - 1) * STEP));
      table[i] =
          Math.log(2)
              - dimension / 2.0 * Gaussian.LOG_TWO_PI
              + order * Math.log(z / 2)
              + logScaledBessel(Math.abs(order), z);
    }
  }

  static LaplaceProfile of(int dimension) {
    return TABLES.computeIfAbsent(dimension, LaplaceProfile::new);
  }

  /** log(e^z K_ν(z)) from K_ν(z) = ½ ∫ exp(ν t − z cosh t) dt, by the trapezoid rule. */
  private static double logScaledBessel(double order, double z) {
    double mode = Math.log(order / z + Math.hypot(1, order / z));
    double step = 0.25 / Math.sqrt(1 + Math.hypot(order, z));
    DoubleUnaryOperator exponent = t -> order * t - 2 * z * Math.pow(Math.sinh(t / 2), 2);
    double peak = exponent.applyAsDouble(mode);
    double sum = 1;
    for (int side = -1; side <= 1; side += 2) {
      double term = 1;
      for (int i = 1; term > 1e-17; i++) {
        term = Math.exp(exponent.applyAsDouble(mode + side * i * step) - peak);
        sum += term;
      }
    }
    return peak + Math.log(sum * step / 2);
  }

  double at(double squaredDistance, double itsLog) {
    double position = itsLog > FIRST ? (itsLog - FIRST) / STEP : 0;
    int i = Math.min((int) position, table.length - 4);
    double t = position - i;
    double before = table[i];
    double from = table[i + 1];
    double to = table[i + 2];
    double after = table[i + 3];
    double bend =
        t > 1 ? 0 : (before - 2 * from + to) * (2 - t) + (from - 2 * to + after) * (1 + t);
    return from + t * (to - from + (t - 1) * bend * (1.0 / 6)) - Math.sqrt(2 * squaredDistance);
  }

  /** The same, in the profile that is so many after the first of a range of dimensions. */
  static Formula formula(Formula squaredDistance, int first, int last, Formula after) {
    int length = of(first).table.length;
    Point tables =
        Point.of(
            IntStream.rangeClosed(first, last)
                .boxed()
                .flatMapToDouble(p -> Arrays.stream(of(p).table))
                .toArray());
    Formula square = squaredDistance.named("laplace_d2");
    Formula position =
        square
            .greatest(Math.exp(FIRST))
            .log()
            .plus(-FIRST)
            .times(1 / STEP)
            .greatest(0)
            .named("place");
    Formula knot = position.apply(Operator.FLOOR).least(length - 4).named("knot");
    Formula t = position.minus(knot).named("fraction");
    IntFunction<Formula> entry = step -> knot.plus(after.times(length)).plus(step).lookUp(tables);
    Formula from = entry.apply(1).named("at_knot");
    Formula to = entry.apply(2).named("at_next_knot");
    Formula bend =
        entry
            .apply(0)
            .minus(from.times(2))
            .plus(to)
            .times(t.times(-1).plus(2))
            .plus(from.minus(to.times(2)).plus(entry.apply(3)).times(t.plus(1)));
    Formula slope = to.minus(from).plus(t.above(1).then(0, t.plus(-1).times(bend).times(1.0 / 6)));
    return from.plus(t.times(slope)).minus(square.times(2).root());
  }
}
