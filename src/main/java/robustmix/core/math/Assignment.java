package robustmix.core.math;

import breeze.optimize.linear.KuhnMunkres;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import scala.collection.JavaConverters;
import scala.collection.immutable.Seq;

/** The best one-to-one matching of rows to columns, by Breeze's Hungarian method. */
@SuppressWarnings("deprecation") // Only JavaConverters is in both Scala 2.12 and 2.13.
public final class Assignment {
  /** Beyond any count of rows, and any logarithm. */
  private static final double HUGE = 1e12;

  private Assignment() {}

  /** For each row of the table its column in a matching of greatest total gain, or -1 if none. */
  public static int[] maximise(double[][] gain) {
    if (gain.length == 0 || gain[0].length == 0) {
      return IntStream.generate(() -> -1).limit(gain.length).toArray();
    }
    Stream<Seq<Object>> costs =
        Arrays.stream(gain).map(row -> seq(Arrays.stream(row).mapToObj(Assignment::cost)));
    return JavaConverters.seqAsJavaList(KuhnMunkres.extractMatching(seq(costs))._1()).stream()
        .mapToInt(column -> (Integer) column)
        .toArray();
  }

  /**
   * The method subtracts until it meets a 0, so it would never end on a cost that is not finite.
   */
  private static Object cost(double gain) {
    return Double.isFinite(gain) ? -gain : gain > 0 ? -HUGE : HUGE;
  }

  private static <T> Seq<T> seq(Stream<? extends T> items) {
    return JavaConverters.asScalaBuffer(List.<T>copyOf(items.toList())).toVector();
  }
}
