package robustmix.model.mixture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.MomentAccumulator;
import robustmix.core.rows.Moments;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Subspace;
import robustmix.model.feature.Warps;
import robustmix.model.shape.Conditional;
import robustmix.model.shape.Diagonal;
import robustmix.testing.Shapes;

/** Rows with missing cells, against the textbook's formulas on the observed submatrix. */
class MarginalsTest {
  private record Dense(
      double logJoint, double squaredDistance, Point completed, Point parts, RealMatrix spread) {}

  private static Dense dense(Mixture mixture, int cluster, double[] row) {
    Component own = mixture.get(cluster);
    int[] seen = IntStream.range(0, row.length).filter(f -> !Double.isNaN(row[f])).toArray();
    int[] all = IntStream.range(0, row.length).toArray();
    RealMatrix whole = MatrixUtils.createRealMatrix(row.length, row.length);
    Arrays.stream(all)
        .forEach(
            f ->
                Arrays.stream(all)
                    .forEach(g -> whole.setEntry(f, g, own.shape().matrix().get(f, g))));
    LUDecomposition observed = new LUDecomposition(whole.getSubMatrix(seen, seen));
    RealVector offset =
        MatrixUtils.createRealVector(Point.of(row).minus(own.mean()).select(seen).toArray());
    RealVector pull = observed.getSolver().solve(offset);
    double distance = offset.dotProduct(pull);
    Family law = Family.named(mixture.family().name(), seen.length, 5);
    double[] parts = new double[row.length];
    IntStream.range(0, seen.length)
        .forEach(i -> parts[seen[i]] = offset.getEntry(i) * pull.getEntry(i));
    RealMatrix across = whole.getSubMatrix(all, seen);
    return new Dense(
        Math.log(own.weight()) - Math.log(observed.getDeterminant()) / 2 + law.logDensity(distance),
        distance,
        own.mean().plus(Point.of(across.operate(pull).toArray())),
        Point.of(parts),
        whole.subtract(across.multiply(observed.getSolver().solve(across.transpose()))));
  }

  private static Mixture mixture(int family, int shape, int dimension, Random random) {
    return Mixture.of(
        Family.named(List.of("gaussian", "student", "laplace").get(family), dimension, 5),
        IntStream.range(0, 1 + random.nextInt(10))
            .mapToObj(
                j ->
                    new Component(
                        1 + random.nextDouble(),
                        Shapes.normal(dimension, random),
                        switch (shape) {
                          case 0 -> Shapes.factored(dimension, dimension, random).dense();
                          case 1 -> Shapes.factored(dimension, 0, random);
                          case 2 -> new Diagonal(Point.of(dimension, f -> 1 + j));
                          default -> Shapes.factored(dimension, 1 + j % 3, random);
                        }))
            .toList());
  }

  private static double[] holed(int dimension, Random random) {
    double share = random.nextDouble();
    int kept = random.nextInt(dimension);
    return Point.of(
            dimension,
            f -> f != kept && random.nextDouble() < share ? Double.NaN : 3 * random.nextGaussian())
        .toArray();
  }

  @Property(tries = 240, seed = "1")
  void densitiesImputationsAndContributionsAgreeForEveryFamilyAndShape(
      @ForAll @IntRange(max = 2) int family,
      @ForAll @IntRange(max = 3) int shape,
      @ForAll @IntRange(min = 2, max = 12) int dimension,
      @ForAll long seed) {
    Random random = new Random(seed);
    Mixture mixture = mixture(family, shape, dimension, random);
    OutlierRule rule = OutlierRule.Choice.DEFAULT.of(Clustering.of(mixture));
    ModelScorer scorer =
        new ModelScorer(
            mixture,
            Unions.none(mixture.k()),
            Categories.NONE,
            Subspace.whole(dimension),
            Binning.NONE,
            Warps.none(dimension),
            new ModelScorer.Flagging(rule, null, Double.NaN, null),
            null);
    double[][] rows =
        Stream.generate(() -> holed(dimension, random)).limit(5).toArray(double[][]::new);
    BlockScorer blocks = new BlockScorer(mixture);
    double[] byBlocks =
        LocalRows.of(rows).perRow((block, out) -> blocks.score(block).logDensity(out));
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      List<Dense> each =
          IntStream.range(0, mixture.k()).mapToObj(j -> dense(mixture, j, row)).toList();
      double top = each.stream().mapToDouble(Dense::logJoint).max().orElseThrow();
      double logDensity =
          top + Math.log(each.stream().mapToDouble(one -> Math.exp(one.logJoint - top)).sum());
      Dense nearest =
          each.stream().min(Comparator.comparingDouble(Dense::squaredDistance)).orElseThrow();
      Point imputed =
          each.stream()
              .map(one -> one.completed.times(Math.exp(one.logJoint - logDensity)))
              .reduce(Point::plus)
              .orElseThrow();
      int cells = (int) Arrays.stream(row).filter(Double::isFinite).count();

      ModelScorer.Result result = scorer.score(row, new ModelScorer.Extras(true, true, true));
      assertThat(result.prediction().logDensity()).isCloseTo(logDensity, within(1e-8));
      assertThat(byBlocks[i]).isCloseTo(logDensity, within(1e-8));
      assertThat(result.prediction().distance())
          .isCloseTo(Math.sqrt(nearest.squaredDistance), within(1e-7));
      assertThat(result.imputed().toArray()).containsExactly(imputed.toArray(), within(1e-8));
      assertThat(result.contributions().toArray())
          .containsExactly(nearest.parts.toArray(), within(1e-8));
      assertThat(result.prediction().outlier())
          .isEqualTo(
              nearest.squaredDistance
                  > Family.named(mixture.family().name(), cells, 5).distanceQuantile(0.999));
      assertThat(result.outlierScore()).isFinite();
    }
  }

  @Property(tries = 60, seed = "2")
  void theMissingCellsCovarianceIsTheSchurComplement(
      @ForAll @IntRange(max = 3) int shape,
      @ForAll @IntRange(min = 2, max = 12) int dimension,
      @ForAll long seed) {
    Random random = new Random(seed);
    Mixture mixture = mixture(0, shape, dimension, random);
    Marginals marginals = new Marginals(mixture);
    double[] row = holed(dimension, random);
    marginals.select(row);
    for (int j = 0; j < mixture.k(); j++) {
      Conditional given = marginals.given(j);
      RealMatrix expected = dense(mixture, j, row).spread;
      double[] ones = Point.of(given.count(), cell -> 1).toArray();
      double[] sums = new double[given.count()];
      given.multiply(ones, sums);
      for (int cell = 0; cell < given.count(); cell++) {
        for (int other = 0; other < given.count(); other++) {
          assertThat(given.covariance(cell, other))
              .isCloseTo(
                  expected.getEntry(given.feature(cell), given.feature(other)), within(1e-8));
        }
        assertThat(sums[cell])
            .isCloseTo(Point.of(expected.getRow(given.feature(cell))).sum(), within(1e-8));
      }
    }
  }

  /**
   * Of blocks in which rows lack few cells, most, or any number; at 40 features, in several strips.
   */
  @Property(tries = 48, seed = "3")
  void aBlocksDensitiesAndExpectedMomentsAreThoseOfItsRows(
      @ForAll @IntRange(max = 3) int shape,
      @ForAll @IntRange(max = 2) int lacking,
      @ForAll boolean wide,
      @ForAll long seed) {
    Random random = new Random(seed);
    int dimension = wide ? 40 : 7;
    Mixture all = mixture(1, shape, dimension, random);
    Mixture one = Mixture.of(all.family(), List.of(all.get(0)));
    double[][] rows =
        Stream.generate(() -> holed(dimension, random))
            .filter(row -> lacking == 2 || (2 * Block.missing(row) > dimension) == (lacking == 1))
            .limit(120)
            .toArray(double[][]::new);
    double[] claims =
        Point.of(Block.CAPACITY, i -> i < rows.length && i % 3 > 0 ? random.nextDouble() : 0)
            .toArray();
    Block block = LocalRows.of(rows).blocks().get(0);
    BlockScorer scorer = new BlockScorer(one).score(block);
    MomentAccumulator actual = new MomentAccumulator(one.get(0).mean());
    scorer.marginals().add(block, 0, claims, scorer.distances(0), actual);

    RealMatrix products = MatrixUtils.createRealMatrix(dimension, dimension);
    Point sums = Point.zero(dimension);
    for (int i = 0; i < rows.length; i++) {
      Dense expected = dense(one, 0, rows[i]);
      assertThat(scorer.logJoint(0)[i]).isCloseTo(expected.logJoint, within(1e-7));
      double pull =
          claims[i] * (5.0 + dimension - Block.missing(rows[i])) / (3 + expected.squaredDistance);
      Point offset = expected.completed.minus(one.get(0).mean());
      RealVector vector = MatrixUtils.createRealVector(offset.toArray());
      sums = sums.plus(offset.times(pull));
      products =
          products
              .add(vector.outerProduct(vector).scalarMultiply(pull))
              .add(expected.spread.scalarMultiply(claims[i]));
    }
    Moments moments = actual.result();
    assertThat(moments.mean().minus(one.get(0).mean()).times(moments.weight()).toArray())
        .containsExactly(sums.toArray(), within(1e-6));
    assertThat(
            moments
                .covariance()
                .plusOuter(1, sums.times(1 / moments.weight()))
                .times(moments.weight())
                .toFlatArray())
        .containsExactly(
            Stream.of(products.getData()).flatMapToDouble(Arrays::stream).toArray(), within(1e-6));
  }
}
