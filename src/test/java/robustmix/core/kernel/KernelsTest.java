package robustmix.core.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.core.rows.SpatialPacker;
import robustmix.testing.Frames;

class KernelsTest {
  /** The vector shape is a constant of its class, so each width gets a class loader of its own. */
  @ParameterizedTest
  @ValueSource(ints = {64, 128, 256, 512})
  void vectorAndScalarKernelsAgreeAtEveryTailLength(int bits) throws Exception {
    URL[] ours =
        Stream.of(Kernels.class, KernelsTest.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    assertThat(Kernels.ACTIVE.lanes()).isGreaterThan(1); // Also fixes this JVM's own width first.
    System.setProperty(KernelChoice.PROPERTY, Integer.toString(bits));
    try (URLClassLoader loader =
        new URLClassLoader(ours, getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            Class<?> known = findLoadedClass(name);
            return known != null
                ? known
                : name.startsWith("robustmix.") ? findClass(name) : super.loadClass(name, resolve);
          }
        }) {
      IntSupplier comparison =
          (IntSupplier)
              loader.loadClass(KernelComparison.class.getName()).getConstructor().newInstance();
      assertThat(comparison.getAsInt()).isEqualTo(bits / 64);
    } finally {
      System.clearProperty(KernelChoice.PROPERTY);
    }
  }

  @Property(tries = 30, seed = "4")
  void gatheredMomentsAreThePlainSumsDespiteAnOffset(
      @ForAll @IntRange(min = 1, max = 7) int dimension,
      @ForAll @IntRange(min = 5, max = 900) int count,
      @ForAll long seed) {
    Random random = new Random(seed);
    double[][] rows = Frames.blobs(count, dimension, 1, seed);
    double share = random.nextDouble();
    double[] weights =
        IntStream.range(0, count)
            .mapToDouble(i -> i < 2 || random.nextDouble() < share ? 0.1 + random.nextDouble() : 0)
            .toArray();
    Moments moments =
        LocalRows.of(rows)
            .map(row -> row.map(x -> x + 1e9))
            .moments(weights, Point.of(dimension, f -> 1e9));
    double total = Arrays.stream(weights).sum();
    Point mean =
        Point.of(dimension, f -> Point.of(count, i -> weights[i] * rows[i][f]).sum() / total);
    Symmetric covariance =
        Symmetric.of(
            dimension,
            (f, g) ->
                Point.of(
                            count,
                            i ->
                                weights[i]
                                    * (rows[i][f] - mean.get(f))
                                    * (rows[i][g] - mean.get(g)))
                        .sum()
                    / total);
    assertThat(moments.mean().map(x -> x - 1e9).toArray())
        .containsExactly(mean.toArray(), within(1e-6));
    assertThat(moments.covariance().toFlatArray())
        .containsExactly(covariance.toFlatArray(), within(1e-5));
  }

  /** 512 features fill several batches. */
  @ParameterizedTest
  @CsvSource({"4, 1", "4, 273", "7, 5000", "512, 5000"})
  void blocksOfManyFeaturesKeepEveryRowDespiteTiesAndExtremes(int dimension, int count) {
    double[][] rows =
        Frames.map(
            Frames.blobs(count, dimension, 3, count),
            (i, row) -> {
              row[1] = 5;
              row[2] = i % 50 == 0 ? 1e40 : row[2] * 1e-90;
              return i % 3 == 0 ? new double[dimension] : row;
            });
    SpatialPacker packer = new SpatialPacker(dimension);
    IntStream.range(0, count).forEach(i -> packer.add(rows[i], i + 1));
    packer.flush();
    assertThat(packer.ready()).hasSize((count + Block.CAPACITY - 1) / Block.CAPACITY);
    double[][] unpacked = new double[count][];
    for (Block block : packer.ready()) {
      IntStream.range(0, block.rows())
          .forEach(i -> unpacked[(int) block.weights()[i] - 1] = block.row(i));
    }
    assertThat(unpacked).isDeepEqualTo(rows);
  }

  @Property(tries = 20, seed = "7")
  void aBundleGivesEachFormAtOneRow(
      @ForAll @IntRange(min = 1, max = 6) int dimension,
      @ForAll @IntRange(min = 1, max = 9) int k) {
    Triangular matrix =
        Triangular.cholesky(Symmetric.of(dimension, (r, c) -> r == c ? 2 + r : 0.7)).orElseThrow();
    Point row = Point.of(dimension, f -> 0.5 - f);
    List<Point> centres =
        IntStream.range(0, k).mapToObj(j -> Point.of(dimension, f -> j + f)).toList();
    double[] values =
        new FormBundle(centres.stream().map(centre -> new QuadraticForm(centre, matrix)).toList())
            .at(row.toArray());
    for (int j = 0; j < k; j++) {
      assertThat(Math.sqrt(values[j]))
          .isCloseTo(matrix.times(row.minus(centres.get(j))).norm(), within(1e-12));
    }
  }

  @Property(tries = 20, seed = "5")
  void spatialBlocksKeepEveryRowAndBoundItsDistance(
      @ForAll @IntRange(min = 1, max = 3) int dimension,
      @ForAll @IntRange(min = 1, max = 3000) int count,
      @ForAll boolean ties) {
    double[][] rows =
        Frames.map(
            Frames.blobs(count, dimension, 3, count),
            (i, row) -> ties ? Point.of(row).map(x -> Math.rint(x / 3)).toArray() : row);
    SpatialPacker packer = new SpatialPacker(dimension);
    IntStream.range(0, count).forEach(i -> packer.add(rows[i], i + 1));
    packer.flush();
    Triangular matrix =
        Triangular.cholesky(Symmetric.of(dimension, (r, c) -> r == c ? 2 : -0.7)).orElseThrow();
    Point centre = Point.of(dimension, f -> 3);
    Set<Integer> seen = new HashSet<>();
    double[] bounds = new double[2];
    for (Block block : packer.ready()) {
      block.box().bound(new QuadraticForm(centre, matrix), bounds);
      for (int i = 0; i < block.rows(); i++) {
        int index = (int) block.weights()[i] - 1;
        assertThat(seen.add(index)).isTrue();
        assertThat(block.row(i)).isEqualTo(rows[index]);
        assertThat(Math.pow(matrix.times(Point.of(rows[index]).minus(centre)).norm(), 2))
            .isBetween(bounds[0] - 1e-9, bounds[1] + 1e-9);
      }
    }
    assertThat(seen).hasSize(count);
  }
}
