package robustmix.bench;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import robustmix.core.math.Quantiles;

/** Warmed-up medians. Rivals take turns, so that a change in the machine's load hits them alike. */
final class Timing {
  private Timing() {}

  static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  /** The median of each measurement over some rounds, after the rounds that are thrown away. */
  static double[] medians(int warmUps, int rounds, List<DoubleSupplier> measurements) {
    double[][] results = new double[measurements.size()][rounds];
    for (int round = -warmUps; round < rounds; round++) {
      for (int i = 0; i < measurements.size(); i++) {
        results[i][Math.max(0, round)] = measurements.get(i).getAsDouble();
      }
    }
    return Arrays.stream(results).mapToDouble(Quantiles::median).toArray();
  }
}
