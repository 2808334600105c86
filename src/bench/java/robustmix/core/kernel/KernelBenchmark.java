package robustmix.core.kernel;

import java.util.Random;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.MomentAccumulator;

/**
 * The two kernels that grow as p², on one block in cache, and the processor's peak rate of FMAs.
 */
@State(Scope.Thread)
public class KernelBenchmark {
  private static final int PEAK_ROUNDS = 1000;

  /** Two FMA units with a latency of four cycles need eight independent sums to stay busy. */
  private static final int PEAK_SUMS = 8;

  @Param({"2", "16", "64"})
  public int dimension;

  private final double[] out = Block.lanes();
  private Block block;
  private QuadraticForm form;
  private MomentAccumulator moments;

  /** The useful multiply-adds in one call of a benchmark. */
  public static double operations(String benchmark, int dimension) {
    return benchmark.equals("peak")
        ? (double) PEAK_ROUNDS * PEAK_SUMS * Lanes.COUNT
        : Block.CAPACITY * dimension * (dimension + 3) / 2.0;
  }

  @Setup
  public void setUp() {
    Random random = new Random(1);
    block =
        LocalRows.of(
                Stream.generate(() -> random.doubles(dimension).toArray())
                    .limit(Block.CAPACITY)
                    .toArray(double[][]::new))
            .blocks()
            .get(0);
    Point centre = Point.of(random.doubles(dimension).toArray());
    form =
        new QuadraticForm(
            centre,
            Triangular.cholesky(Symmetric.identity(dimension).plusOuter(1, centre)).orElseThrow());
    moments = new MomentAccumulator(centre);
  }

  @Benchmark
  public double[] distances() {
    Kernels.ACTIVE.distances(block.values(), block.slots(), form, out);
    return out;
  }

  @Benchmark
  public void moments() {
    moments.addDense(block.values(), block.slots(), block.weights());
  }

  @Benchmark
  public double[] peak() {
    DoubleVector x = DoubleVector.fromArray(Lanes.SPECIES, block.values(), 0);
    DoubleVector a = x.add(1);
    DoubleVector b = x.add(2);
    DoubleVector c = x.add(3);
    DoubleVector d = x.add(4);
    DoubleVector e = x.add(5);
    DoubleVector f = x.add(6);
    DoubleVector g = x.add(7);
    DoubleVector h = x.add(8);
    for (int i = 0; i < PEAK_ROUNDS; i++) {
      a = x.fma(x, a);
      b = x.fma(x, b);
      c = x.fma(x, c);
      d = x.fma(x, d);
      e = x.fma(x, e);
      f = x.fma(x, f);
      g = x.fma(x, g);
      h = x.fma(x, h);
    }
    a.add(b).add(c).add(d).add(e).add(f).add(g).add(h).intoArray(out, 0);
    return out;
  }
}
