package robustmix.model.mixture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Block;
import robustmix.core.rows.SpatialPacker;
import robustmix.model.shape.Covariance;
import robustmix.testing.Frames;

/** Blocks of neighbours let a pass skip far clusters, which must change nothing but its time. */
class SkippingTest {
  private static Point normal(int dimension, Random random) {
    return Point.of(dimension, f -> random.nextGaussian());
  }

  /**
   * Tilted clusters about {@code gap} apart, whose variances differ by up to {@code unevenness}.
   */
  private static Mixture mixture(
      int dimension, int k, double gap, double unevenness, Random random) {
    List<Component> clusters = new ArrayList<>();
    for (int j = 0; j < k; j++) {
      Symmetric shape =
          Symmetric.identity(dimension)
              .plusOuter(2.0 / dimension, normal(dimension, random))
              .times(Math.pow(unevenness, -random.nextDouble()));
      Point mean = normal(dimension, random).times(gap / Math.sqrt(2 * dimension));
      clusters.add(new Component(1 + random.nextDouble(), mean, Covariance.of(shape)));
    }
    return Mixture.gaussian(clusters);
  }

  /** One row in ten is an outlier. */
  private static double[][] draw(Mixture mixture, int rows, double noise, Random random) {
    double[][] drawn = new double[rows][];
    for (int i = 0; i < rows; i++) {
      Component own = mixture.get(random.nextInt(mixture.k()));
      Point z = normal(mixture.dimension(), random);
      drawn[i] =
          (i % 10 == 0 ? z.times(noise) : own.mean().plus(own.covariance().factor().times(z)))
              .toArray();
    }
    return drawn;
  }

  private static List<Block> pack(double[][] rows) {
    SpatialPacker packer = new SpatialPacker(rows[0].length);
    Arrays.stream(rows).forEach(row -> packer.add(row, 1));
    packer.flush();
    return List.copyOf(packer.ready());
  }

  /** Each cluster's posterior, then the log-density and the least d², for the block's rows. */
  private static double[][] results(BlockScorer scorer, Block block, int k) {
    double[][] results = new double[k + 2][Block.CAPACITY];
    scorer.shareSoftly(block.weights(), (j, posterior) -> results[j] = posterior.clone());
    scorer.logDensity(results[k]);
    scorer.nearest(results[k + 1]);
    return Frames.map(results, (i, lanes) -> Arrays.copyOf(lanes, block.rows()));
  }

  @Property(tries = 150, seed = "6")
  void skippingChangesNoPosteriorDensityOrLeastDistance(
      @ForAll @IntRange(min = 4, max = 18) int dimension,
      @ForAll @IntRange(min = 2, max = 9) int k,
      @ForAll @IntRange(min = 2, max = 30) int freedom,
      @ForAll @DoubleRange(min = 0, max = 60) double gap,
      @ForAll @IntRange(min = 0, max = 4) int decades,
      @ForAll long seed) {
    Random random = new Random(seed);
    Mixture truth = mixture(dimension, k, gap, Math.pow(10, decades), random);
    // Some clusters are all but empty and some are empty, yet their rows are there.
    double[] factors = {1, 1, 1e-12, 0};
    Mixture mixture =
        truth.with(
            j -> truth.get(j).withWeight(j == 0 ? 1 : factors[random.nextInt(factors.length)]));
    Mixture tailed =
        freedom % 2 == 0
            ? mixture
            : new Mixture(new Student(dimension, freedom), mixture.components());
    BlockScorer skipping = new BlockScorer(tailed);
    BlockScorer full = new BlockScorer(tailed);
    for (Block block : pack(draw(truth, 6000, 10, random))) {
      assertThat(results(skipping.score(block), block, k))
          .isDeepEqualTo(results(full.scoreFully(block), block, k));
    }
  }

  @Test
  void oneStrayRowKeepsItsClusterInTheBlock() {
    Covariance unit = Covariance.of(Symmetric.identity(4));
    Mixture mixture =
        Mixture.gaussian(
            List.of(
                new Component(1, Point.zero(4), unit),
                new Component(1, Point.of(12, 0, 0, 0), unit)));
    // At 4.1 the far cluster's posterior is exp(−(7.9² − 4.1²) / 2), just above negligible.
    double[][] rows = new double[Block.CAPACITY][4];
    rows[100][0] = 4.1;
    Block block = pack(rows).get(0);
    BlockScorer scorer = new BlockScorer(mixture).score(block);
    assertThat(results(scorer.score(block), block, 2)[1][100])
        .isCloseTo(Math.exp(-22.8), within(1e-18));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5, 16, 40})
  void mostFarClustersAreSkippedWhateverTheFeaturesUnits(int dimension) {
    Random random = new Random(dimension);
    Mixture plain = mixture(dimension, 6, 60, 1, random);
    Point units = Point.of(dimension, f -> Math.pow(1000, f % 3));
    Function<Point, Point> moved = x -> Point.of(dimension, f -> (x.get(f) + 1e6) * units.get(f));
    Mixture mixture =
        plain.with(
            j ->
                new Component(
                    plain.get(j).weight(),
                    moved.apply(plain.get(j).mean()),
                    Covariance.of(plain.get(j).covariance().matrix().scaled(units))));
    List<Block> blocks =
        pack(
            Frames.map(
                draw(plain, 25_000, 30, random), (i, row) -> moved.apply(Point.of(row)).toArray()));
    BlockScorer scorer = new BlockScorer(mixture);
    int[] scored = {0};
    blocks.forEach(
        block -> scorer.score(block).shareSoftly(block.weights(), (j, w) -> scored[0]++));
    assertThat((double) scored[0] / blocks.size()).isLessThan(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBlockMeetsFewOfAHundredClusters(boolean student) {
    Random random = new Random(1);
    Mixture truth = mixture(16, 100, student ? 40 : 20, 1, random);
    BlockScorer scorer =
        new BlockScorer(student ? new Mixture(new Student(16, 8), truth.components()) : truth);
    List<Block> blocks = pack(draw(truth, 60_000, 30, random));
    // The tenth of the blocks that hold strays meet them all.
    assertThat(
            blocks.stream()
                .mapToInt(block -> scorer.score(block).near().length)
                .average()
                .orElseThrow())
        .isLessThan(25);
  }
}
