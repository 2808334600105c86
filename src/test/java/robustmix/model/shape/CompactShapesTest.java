package robustmix.model.shape;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;
import robustmix.core.rows.Accumulator;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.SketchAccumulator;
import robustmix.testing.Frames;
import robustmix.testing.Shapes;

/** The shapes that cost p a row, against their full matrices. */
class CompactShapesTest {
  @Property(tries = 40, seed = "1")
  void aShapeAgreesWithItsFullMatrix(
      @ForAll @IntRange(min = 1, max = 70) int dimension,
      @ForAll @IntRange(max = 6) int rank,
      @ForAll long seed) {
    Random random = new Random(seed);
    Shape shape = Shapes.factored(dimension, rank, random);
    Shape other = Shapes.factored(dimension, 2, random);
    Covariance full = Covariance.of(shape.matrix().dense());
    Point offset = Shapes.normal(dimension, random);
    assertThat(shape.logDeterminant()).isCloseTo(full.logDeterminant(), within(1e-9));
    assertThat(shape.squaredLength(offset)).isCloseTo(full.squaredLength(offset), within(1e-9));
    assertThat(shape.solve(offset).toArray())
        .containsExactly(full.solve(offset).toArray(), within(1e-9));
    assertThat(shape.precisions().toArray())
        .containsExactly(full.precisions().toArray(), within(1e-9));
    assertThat(shape.traceOfRatio(other.matrix()))
        .isCloseTo(full.traceOfRatio(other.matrix().dense()), within(1e-8));
  }

  @Property(tries = 30, seed = "2")
  void clustersMeasuredTogetherHaveTheirOwnDistances(
      @ForAll @IntRange(min = 1, max = 70) int dimension, @ForAll long seed) {
    Random random = new Random(seed);
    Shape shared = Shapes.factored(dimension, 3, random);
    List<Shape> shapes =
        List.of(
            shared,
            shared.times(2),
            Shape.ifDefinite(shared.times(0.3).matrix()).orElseThrow(),
            shared,
            Shapes.factored(dimension, 5, random),
            Shapes.factored(dimension, 0, random),
            new Diagonal(Point.of(dimension, f -> 3)));
    List<Point> means =
        IntStream.range(0, shapes.size())
            .mapToObj(j -> Shapes.normal(dimension, random).times(j == 3 ? 1e9 : 3))
            .toList();
    Block block =
        LocalRows.of(
                means.stream()
                    .map(mean -> mean.plus(Shapes.normal(dimension, random)).toArray())
                    .toArray(double[][]::new))
            .blocks()
            .get(0);
    Rulers rulers = new Rulers(means, shapes);
    List<Shape.Ruler> forBlocks = rulers.forBlocks();
    double[] lanes = Block.lanes();
    for (int j = 0; j < shapes.size(); j++) {
      forBlocks.get(j).measure(block, lanes);
      for (int i = 0; i < block.rows(); i++) {
        double expected =
            shapes.get(j).dense().squaredLength(Point.of(block.row(i)).minus(means.get(j)));
        assertThat(lanes[i]).isCloseTo(expected, within(1e-9 * (1 + expected)));
        assertThat(rulers.at(block.row(i))[j]).isCloseTo(expected, within(1e-9 * (1 + expected)));
      }
    }
  }

  @Property(tries = 30, seed = "3")
  void aSketchIsTheFullScatterAlongItsProbes(
      @ForAll @IntRange(min = 1, max = 40) int dimension,
      @ForAll @IntRange(max = 3) int count,
      @ForAll long seed) {
    Random random = new Random(seed);
    double share = random.nextDouble();
    Point centre = Shapes.normal(dimension, random);
    Basis probes = Basis.arbitrary(dimension, count);
    Accumulator sketched = new SketchAccumulator(centre, probes);
    MomentAccumulator full = new MomentAccumulator(centre);
    for (Block block : LocalRows.of(Frames.blobs(400, dimension, 2, seed)).blocks()) {
      double[] weights =
          Point.of(
                  Block.CAPACITY,
                  i ->
                      i < block.rows() && random.nextDouble() < share * share
                          ? random.nextDouble()
                          : 0)
              .toArray();
      sketched.add(block, weights);
      full.add(block, weights);
    }
    Sketch expected = full.result().covariance().sketch(probes);
    Sketch actual = (Sketch) sketched.result().covariance();
    assertThat(sketched.result().mean().toArray())
        .containsExactly(full.result().mean().toArray(), within(1e-9));
    assertThat(actual.diagonal().toArray())
        .containsExactly(expected.diagonal().toArray(), within(1e-9));
    for (int c = 0; c < count; c++) {
      assertThat(actual.images().get(c).toArray())
          .containsExactly(expected.images().get(c).toArray(), within(1e-9));
    }
  }

  @Test
  void factorAnalysisFindsTheMatrixAndItsRank() {
    Shape truth = Shapes.factored(60, 3, new Random(1));
    FactorForm form = FactorForm.of(0);
    Regulariser regulariser = new Regulariser(Point.of(60, f -> 1e-9));
    List<Shape> shapes = form.adopted(List.of(new Scatter(5000, truth.matrix())), regulariser);
    for (int step = 0; step < 30; step++) {
      Sketch sketch = truth.matrix().sketch(((LowRank) shapes.get(0)).probes());
      shapes =
          form.next(
              shapes, List.of(new Scatter(5000, sketch.times(4999 / 5000.0))), regulariser, 1);
    }
    assertThat(((LowRank) shapes.get(0)).rank()).isEqualTo(3);
    assertThat(shapes.get(0).matrix().dense().toFlatArray())
        .containsExactly(truth.matrix().dense().toFlatArray(), within(1e-6));
  }
}
