package robustmix.core.math;

import java.util.SplittableRandom;
import org.apache.commons.math3.util.ArithmeticUtils;

/** Randomness addressed by an index, so that no result depends on threads or partitions. */
public final class Seeds {
  private Seeds() {}

  /** A hash of both arguments: two rounds of the SplitMix64 finaliser. */
  public static long mix(long seed, long index) {
    return scramble(scramble(seed) + index);
  }

  private static long scramble(long value) {
    long z = value + 0x9e3779b97f4a7c15L;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** Uniform on [0, 1). */
  public static double uniform(long seed, long index) {
    return (mix(seed, index) >>> 11) * 0x1p-53;
  }

  public static SplittableRandom stream(long seed, long index) {
    return new SplittableRandom(mix(seed, index));
  }

  /**
   * Independent standard normal values, by Box and Muller: the JDK does not promise to keep its own
   * algorithm.
   */
  public static Point normal(int size, SplittableRandom random) {
    return Point.of(
        size,
        i ->
            Math.sqrt(-2 * Math.log(1 - random.nextDouble()))
                * Math.cos(2 * Math.PI * random.nextDouble()));
  }

  /**
   * A gamma value of scale 1 and a shape of at least 1, by Marsaglia and Tsang's rejection (2000).
   */
  public static double gamma(double shape, SplittableRandom random) {
    double level = shape - 1.0 / 3;
    while (true) {
      double z = normal(1, random).get(0);
      double cube = Math.pow(1 + z / Math.sqrt(9 * level), 3);
      if (cube > 0
          && Math.log(1 - random.nextDouble()) < z * z / 2 + level * (1 - cube + Math.log(cube))) {
        return level * cube;
      }
    }
  }

  /** A position drawn in proportion to its weight; uniformly if all weights are zero. */
  public static int draw(double[] weights, SplittableRandom random) {
    double total = 0;
    for (double weight : weights) {
      total += weight;
    }
    double left = random.nextDouble() * total;
    for (int i = 0; i < weights.length; i++) {
      left -= weights[i];
      if (left < 0) {
        return i;
      }
    }
    return random.nextInt(weights.length);
  }

  /** A step near count / φ by which {@code i * step % count} visits all of 0..count, well mixed. */
  public static long stride(long count) {
    long step = Math.max(1, Math.round(count * 0.6180339887));
    while (ArithmeticUtils.gcd(step, count) != 1) {
      step++;
    }
    return step;
  }
}
