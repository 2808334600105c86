package robustmix.mixture;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import robustmix.feature.Relations;
import robustmix.feature.Warps;
import robustmix.math.Point;

/** All that a model does to one row of the user's features. Immutable, so threads may share one. */
public final class Scorer implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Mixture mixture;
  private final int[] independent;
  private final int dimension;
  private final Warps warps;
  private final boolean warped;
  private final Flagging flagging;

  /** Built where they are used: their layout depends on the JVM's vector width. */
  private transient @Nullable Predictor predictor;

  private transient @Nullable Strangeness strangeness;

  /**
   * What makes a row an outlier.
   *
   * @param relations null unless breaking one does
   * @param threshold of the outlier score, which then decides in place of the rule; NaN for none
   */
  public record Flagging(OutlierRule rule, @Nullable Relations relations, double threshold)
      implements Serializable {}

  /** A prediction in the user's units, with the outlier score if it was asked for, or else NaN. */
  public record Result(Predictor.Prediction prediction, double outlierScore) {}

  /**
   * The mixture is over the {@code independent} ones of {@code dimension} features, once they are
   * warped.
   */
  public Scorer(Mixture mixture, int[] independent, int dimension, Warps warps, Flagging flagging) {
    this.mixture = mixture;
    this.independent = independent.clone();
    this.dimension = dimension;
    this.warps = warps;
    this.warped = !warps.isNone();
    this.flagging = flagging;
  }

  public int dimension() {
    return dimension;
  }

  public int k() {
    return mixture.k();
  }

  public Result score(double[] row, boolean withScore) {
    double[] reduced =
        independent.length == dimension ? row : Point.of(row).select(independent).toArray();
    double[] coordinates = warped ? warps.apply(Point.of(reduced)).toArray() : reduced;
    Predictor.Prediction own = predictor().predict(coordinates);
    boolean byScore = !Double.isNaN(flagging.threshold);
    double score = withScore || byScore ? strangeness().of(coordinates, own) : Double.NaN;
    boolean outlier =
        (byScore ? score > flagging.threshold : own.outlier())
            || (flagging.relations != null && flagging.relations.breaksAny(row));
    return new Result(
        outlier == own.outlier() && !warped
            ? own
            : new Predictor.Prediction(
                own.cluster(),
                own.probabilities(),
                outlier,
                own.distance(),
                own.logDensity() + warps.logSlope(Point.of(reduced)),
                own.bayesFactor()),
        score);
  }

  private Predictor predictor() {
    Predictor own = predictor;
    if (own == null) {
      own = new Predictor(mixture, flagging.rule);
      predictor = own;
    }
    return own;
  }

  private Strangeness strangeness() {
    Strangeness own = strangeness;
    if (own == null) {
      own = new Strangeness(mixture);
      strangeness = own;
    }
    return own;
  }
}
