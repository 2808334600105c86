package robustmix.testing;

import java.util.Random;
import robustmix.core.math.Basis;
import robustmix.core.math.Factored;
import robustmix.core.math.Point;
import robustmix.model.shape.Shape;

/** Random shapes. */
public final class Shapes {
  private Shapes() {}

  public static Point normal(int dimension, Random random) {
    return Point.of(dimension, f -> random.nextGaussian());
  }

  /** Diagonal at rank 0. */
  public static Shape factored(int dimension, int rank, Random random) {
    return Shape.ifDefinite(
            new Factored(
                Point.of(dimension, f -> 0.2 + random.nextDouble()),
                Basis.of(dimension, rank, c -> normal(dimension, random))))
        .orElseThrow();
  }
}
