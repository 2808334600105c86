package robustmix.simulate;

import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import robustmix.core.math.Basis;
import robustmix.core.math.Eigen;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.math.Symmetric;
import robustmix.error.BadInputException;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;

/**
 * Clusters that are no ellipses. In more features than they need, they are turned at random and
 * have noise in all.
 */
final class ShapeScenarios {
  /** As in Rings-p3. */
  static final Pattern NAME = Pattern.compile("(?i)(rings|band)-p(\\d{1,2})");

  /** The deviation of the noise, beside a radius of 1. */
  private static final double NOISE = 0.08;

  private ShapeScenarios() {}

  static Recipe of(MatchResult name) {
    boolean rings = name.group(1).equalsIgnoreCase("rings");
    int dimension = Integer.parseInt(name.group(2));
    int own = rings ? 3 : 2;
    if (dimension < own) {
      throw new BadInputException("%s needs at least %d features.", name.group(), own);
    }
    // The means and variances of two interlocked unit circles; or of a half circle, and a ball
    // inside it.
    List<Point> means =
        rings
            ? List.of(Point.of(0, 0, 0), Point.of(1, 0, 0))
            : List.of(Point.of(0, 2 / Math.PI), Point.of(0, 0.1));
    List<Point> variances =
        rings
            ? List.of(Point.of(0.5, 0.5, 0), Point.of(0.5, 0, 0.5))
            : List.of(Point.of(0.5, 0.5 - 4 / Math.PI / Math.PI), Point.of(0.02, 0.02));
    return new Recipe(
        name.group(),
        0.01,
        2000,
        blank -> {
          SplittableRandom drawn = blank.random();
          Eigen turn =
              Eigen.of(Symmetric.of(dimension, (row, column) -> Seeds.normal(1, drawn).get(0)));
          Basis axes =
              Basis.of(
                  dimension,
                  own,
                  c -> dimension == own ? Point.of(own, f -> f == c ? 1 : 0) : turn.vector(c));
          Mixture truth =
              Mixture.gaussian(
                  IntStream.range(0, 2)
                      .mapToObj(
                          j ->
                              new Component(
                                  1,
                                  axes.combine(means.get(j)),
                                  Covariance.of(
                                      new Factored(
                                              Point.of(dimension, f -> NOISE * NOISE),
                                              Basis.of(
                                                  dimension,
                                                  own,
                                                  c ->
                                                      axes.get(c)
                                                          .times(
                                                              Math.sqrt(variances.get(j).get(c)))))
                                          .dense())))
                      .toList());
          Point first = truth.get(0).mean();
          Design design =
              blank
                  .of(truth, true)
                  .distorted(
                      (cluster, draw, random) -> {
                        boolean isFirst = cluster.mean().equals(first);
                        double angle = (rings ? 2 : 1) * Math.PI * random.nextDouble();
                        Point place =
                            !rings
                                ? Point.of(Math.cos(angle), Math.sin(angle))
                                : isFirst
                                    ? Point.of(Math.cos(angle), Math.sin(angle), 0)
                                    : Point.of(1 + Math.cos(angle), 0, Math.sin(angle));
                        return rings || isFirst
                            ? axes.combine(place).plus(Seeds.normal(dimension, random).times(NOISE))
                            : draw;
                      });
          return design.with(design.onBoundingBox(1.5));
        });
  }
}
