package robustmix.core.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.math.Triangular;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.testing.Frames;

/** Compares every kernel of the two twins, and returns the number of lanes that it ran with. */
public final class KernelComparison implements IntSupplier {
  private final Kernels vector = new VectorKernels();
  private final Kernels scalar = new ScalarKernels();
  private final Random random = new Random(1);

  @Override
  public int getAsInt() {
    for (int rows = 1; rows <= Block.CAPACITY; rows += rows < 2 * Block.TILE + 2 ? 1 : 119) {
      compare(rows, 1 + rows % 11);
      compare(rows, 1 + rows % 2);
    }
    return vector.lanes();
  }

  private void compare(int rows, int dimension) {
    Block block =
        LocalRows.of(Frames.blobs(rows, dimension, 2, rows))
            .reweighted(i -> 0.5 + random.nextDouble())
            .blocks()
            .get(0);
    double[] x = block.values();
    double[] w = block.weights();
    int n = block.slots();
    Point centre = Point.of(dimension, f -> random.nextGaussian());
    Triangular matrix =
        Triangular.cholesky(Symmetric.identity(dimension).plusOuter(1, centre)).orElseThrow();
    QuadraticForm form = new QuadraticForm(centre, matrix);
    double[] squares = random.doubles(Block.CAPACITY, 0, 12).toArray();
    double[] scores =
        random
            .doubles(Block.CAPACITY, -30, 0)
            .map(s -> s < -29 ? Double.NEGATIVE_INFINITY : s > -3 ? 0 : s)
            .toArray();
    double[] wide = random.doubles(Block.CAPACITY, -600, 600).map(Math::exp).toArray();

    double[] distances = agree((kernels, out) -> kernels.distances(x, n, form, out));
    assertThat(distances[rows - 1])
        .isCloseTo(
            Math.pow(matrix.times(Point.of(block.row(rows - 1)).minus(centre)).norm(), 2),
            withinPercentage(1e-9));
    agree((kernels, out) -> kernels.euclidean(x, n, centre.toArray(), out));
    agree((kernels, out) -> kernels.scaledEuclidean(x, n, centre.toArray(), squares, out));
    agree(
        (kernels, out) ->
            out[0] = kernels.centredSquares(x, (dimension - 1) * Block.CAPACITY, n, 0.4, w));
    agree((kernels, out) -> kernels.combine(x, n, centre.toArray(), out));
    double[][] directions = Basis.arbitrary(dimension, 8).toArrays(dimension);
    agree(
        (kernels, out) -> {
          double[][] along = new double[8][Block.CAPACITY];
          along[rows % 8] = out;
          kernels.project(x, n, centre.toArray(), directions, along);
        });
    agree((kernels, out) -> kernels.addScaled(squares, n, -0.3, w, out));
    agree((kernels, out) -> kernels.affine(squares, n, -0.3, 2, out));
    agree((kernels, out) -> kernels.multiply(squares, n, w, out));
    agree((kernels, out) -> kernels.divide(w, n, squares, out));
    agree((kernels, out) -> kernels.max(x, n, out));
    agree((kernels, out) -> kernels.min(x, n, out));
    agree((kernels, out) -> kernels.keepUpTo(w, n, squares, squares[0], out));
    agree((kernels, out) -> kernels.claim(scores, n, Block.lanes(), w.clone(), out));
    agree((kernels, out) -> kernels.claim(scores, n, Block.lanes(), out, Block.lanes()));
    agree((kernels, out) -> kernels.exponentials(scores, n, Block.lanes(), out, Block.lanes()));
    agree((kernels, out) -> kernels.exponentials(scores, n, Block.lanes(), Block.lanes(), out));
    agree((kernels, out) -> kernels.log(wide, n, out));
    agree((kernels, out) -> kernels.overRoot(w, n, scores, 0, out));
    agree((kernels, out) -> kernels.overRoot(w, n, squares, 2, out));
    agree((kernels, out) -> out[0] = kernels.overRoot(w, n, squares, squares[0], Block.lanes()));
    agree((kernels, out) -> kernels.overMatrixGap(w, n, squares, x, 3, 2, out));
    agree((kernels, out) -> kernels.argMin(x, n, 7, out, Block.lanes()));
    agree((kernels, out) -> kernels.argMin(x, n, 7, Block.lanes(), out));
    double[] far = Block.lanes();
    for (Kernels kernels : List.of(scalar, vector)) {
      Arrays.setAll(far, i -> i % 2 == 0 ? 6 : -4);
      assertThat(kernels.allBeyond(far, n, 1, squares, 13)).isTrue();
      far[rows - 1] = 4;
      assertThat(kernels.allBeyond(far, n, 1, squares, 13)).isFalse();
    }
    agree(
        (kernels, out) ->
            out[0] = kernels.centredDot(x, (dimension - 1) * Block.CAPACITY, n, 0.4, w));
    agree((kernels, out) -> out[0] = kernels.sum(w, n));
    agree((kernels, out) -> kernels.loss(squares, n, 0.9, w, out));
    agree(
        (kernels, out) ->
            out[0] =
                kernels.loss(squares, n, 0.9, w, Block.lanes())
                    + kernels.loss(wide, n, 1, w, Block.lanes()));
    agree(
        (kernels, out) -> {
          double[] sums = new double[Kernels.momentsOffset(dimension)];
          kernels.moments(
              x, n, w, centre.toArray(), new double[Kernels.scratchSize(dimension)], sums);
          System.arraycopy(sums, 0, out, 0, sums.length);
        });
    List<QuadraticForm> forms =
        IntStream.range(0, 1 + rows % 10)
            .mapToObj(j -> new QuadraticForm(centre.times(j), matrix))
            .toList();
    agree(
        (kernels, out) -> {
          double[] values = Block.lanes();
          kernels.rowDistances(block.row(0), new FormBundle(forms, kernels.lanes()), values);
          System.arraycopy(values, 0, out, 0, forms.size());
        });
  }

  private double[] agree(BiConsumer<Kernels, double[]> kernel) {
    double[] expected = random.doubles(Block.CAPACITY).toArray();
    double[] actual = expected.clone();
    kernel.accept(scalar, expected);
    kernel.accept(vector, actual);
    double worst =
        IntStream.range(0, actual.length)
            .mapToDouble(i -> Math.abs(actual[i] - expected[i]) / (1 + Math.abs(expected[i])))
            .max()
            .orElseThrow();
    assertThat(worst).isLessThan(1e-12);
    return actual;
  }
}
