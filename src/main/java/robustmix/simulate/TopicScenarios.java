package robustmix.simulate;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.LowRank;
import robustmix.model.shape.Shape;

/**
 * Unit vectors around some topics, as embeddings of texts are. Outliers have a topic of their own.
 */
final class TopicScenarios {
  /** The directions of correlated noise. Their variances fall as 1 / rank. */
  private static final int RANK = 8;

  /** The squared lengths of the independent and of the correlated noise, where a topic's is 1. */
  private static final double INDEPENDENT = 1;

  private static final double CORRELATED = 0.5;

  private TopicScenarios() {}

  static Recipe topics(int dimension, int k) {
    return new Recipe(
        "Topics-p" + dimension + "-k" + k,
        0.02,
        600,
        blank -> {
          SplittableRandom random = blank.random();
          Point shares = Point.of(RANK, c -> 1.0 / (c + 1));
          Basis loadings =
              Basis.of(
                  dimension,
                  RANK,
                  c ->
                      direction(dimension, random)
                          .times(Math.sqrt(CORRELATED * shares.get(c) / shares.sum())));
          Shape noise =
              new LowRank(
                  new Factored(Point.of(dimension, f -> INDEPENDENT / dimension), loadings));
          Mixture truth =
              Mixture.gaussian(
                  IntStream.range(0, k)
                      .mapToObj(
                          j ->
                              new Component(
                                  random.nextDouble(1, 2), direction(dimension, random), noise))
                      .toList());
          Design design =
              blank
                  .of(truth, true)
                  .distorted((cluster, draw, draws) -> draw.times(1 / draw.norm()));
          return design.with(
              (replaced, draws) ->
                  design.regular(new Component(1, direction(dimension, draws), noise), draws));
        });
  }

  private static Point direction(int dimension, SplittableRandom random) {
    Point draw = Seeds.normal(dimension, random);
    return draw.times(1 / draw.norm());
  }
}
