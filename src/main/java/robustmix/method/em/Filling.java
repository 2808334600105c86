package robustmix.method.em;

import java.util.Arrays;
import java.util.List;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Marginals;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Diagonal;
import robustmix.model.shape.FactorForm;
import robustmix.model.shape.Shape;

/** Starts need every cell. This fills the missing ones before any cluster is known. */
public final class Filling {
  /** EM steps from the columns' medians: the correlations need only be roughly right. */
  private static final int STEPS = 6;

  private Filling() {}

  /**
   * With the conditional means under one robust cluster, which keep the directions between the true
   * ones.
   */
  public static Sample of(Sample sample, EmOptions options) {
    return sample.rows().hasHoles() ? Marginals.filled(sample, one(sample, options)) : sample;
  }

  /**
   * The rows that lack no more cells than the typical one, with those drawn from that cluster. A
   * mean would lie inside a ring.
   */
  public static Sample drawn(Sample sample, long seed) {
    LocalRows rows = sample.rows();
    if (!rows.hasHoles()) {
      return sample;
    }
    double[] missing = Point.of(rows.length(), i -> missingShare(rows.row(i))).toArray();
    double typical = Quantiles.of(missing, rows.weights(), 0.5);
    return sample.with(
        Marginals.drawn(rows.where(i -> missing[i] <= typical), one(sample, EmOptions.ALL), seed));
  }

  private static Mixture one(Sample sample, EmOptions options) {
    Point breadths = sample.breadths();
    Mixture start =
        Mixture.gaussian(
            List.of(new Component(1, sample.medians(), new Diagonal(breadths.times(breadths)))));
    EmOptions one =
        sample.dimension() > Shape.NARROW && !options.isDense()
            ? EmOptions.ALL.with(FactorForm.of(0))
            : EmOptions.ALL;
    return NoisyMixture.from(start, one, sample).advanced(sample, STEPS).clusters();
  }

  /** A bound on what filled cells, which do not scatter, take from each column's variance. */
  public static Point lostVariances(Sample sample) {
    Point breadths = sample.breadths();
    return Point.of(breadths.size(), f -> missingShare(sample.rows().column(f)))
        .times(breadths.times(breadths));
  }

  public static double missingShare(double[] cells) {
    return Arrays.stream(cells).filter(Double::isNaN).count() / (double) cells.length;
  }
}
