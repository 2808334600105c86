package robustmix.model.mixture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.model.shape.Covariance;

/** A row is scored in two forms: by blocks in a fit, and alone in a model. They must agree. */
class ScoringTest {
  @Property(tries = 40, seed = "13")
  void blocksAndSingleRowsGetTheSameResults(
      @ForAll long seed, @ForAll boolean trims, @ForAll boolean soft) {
    Random random = new Random(seed);
    int dimension = 1 + random.nextInt(9);
    Supplier<Point> draw = () -> Point.of(dimension, f -> 3 * random.nextGaussian());
    Family family =
        Family.named(
            List.of("gaussian", "student", "laplace").get(random.nextInt(3)), dimension, 5);
    Mixture mixture =
        Mixture.of(
            family,
            IntStream.range(0, 1 + random.nextInt(5))
                .mapToObj(
                    j ->
                        new Component(
                            j == 2 ? 0 : 1 + j,
                            draw.get(),
                            Covariance.of(
                                Symmetric.identity(dimension).plusOuter(0.3, draw.get()))))
                .toList());
    Trimming trimming =
        trims ? new Trimming(-3.0 * dimension, soft, Point.of(mixture.k(), j -> 1)) : null;
    OutlierRule rule = new OutlierRule.Choice(trims, 0.95).of(new Clustering(mixture, trimming));
    LocalRows rows =
        LocalRows.of(
            Stream.generate(() -> draw.get().toArray()).limit(300).toArray(double[][]::new));

    BlockScorer scorer = new BlockScorer(mixture);
    double[] densities = rows.perRow((block, out) -> scorer.scoreFully(block).logDensity(out));
    double[] nearest = rows.perRow((block, out) -> scorer.scoreFully(block).nearest(out));
    double[] flags =
        rows.perRow((block, out) -> rule.outliers(scorer.scoreFully(block), block, out));
    double[] first =
        rows.perRow(
            (block, out) ->
                scorer
                    .scoreFully(block)
                    .shareSoftly(
                        block.weights(),
                        (j, share) ->
                            System.arraycopy(share, 0, out, 0, j == 0 ? block.rows() : 0)));
    PointScorer predictor = new PointScorer(mixture, rule);
    for (int i = 0; i < rows.length(); i++) {
      PointScorer.Prediction alone = predictor.predict(rows.row(i));
      assertThat(alone.logDensity()).isCloseTo(densities[i], within(1e-8));
      assertThat(alone.distance()).isCloseTo(Math.sqrt(nearest[i]), within(1e-9));
      assertThat(alone.probabilities()[0]).isCloseTo(first[i], within(1e-9));
      assertThat(alone.outlier()).isEqualTo(flags[i] > 0);
    }
  }
}
