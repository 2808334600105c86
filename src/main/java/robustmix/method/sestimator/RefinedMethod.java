package robustmix.method.sestimator;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/**
 * The S-estimator mixture with borrowed covariances, far rows left out, and reweighting at the end.
 */
public record RefinedMethod() implements Method {
  @Override
  public Estimate begin(Mixture start, Sample sample) {
    Sample bulk = sample.withoutRemoteRows();
    List<LocalRows> groups = groups(start, bulk.rows());
    Borrowing borrowing =
        Borrowing.of(NoisyMixture.beside(start, EmOptions.ALL, bulk), bulk, groups);
    double core = 1 / borrowing.widening();
    Mixture cores =
        Mixture.gaussian(start.components())
            .with(j -> start.get(j).withCovariance(start.get(j).shape().times(core)));
    return new SEstimate(
        cores, Collections.nCopies(start.k(), Point.zero(start.dimension())), borrowing, true, 0);
  }

  private static List<LocalRows> groups(Mixture mixture, LocalRows rows) {
    double[] labels = mixture.likeliest(rows);
    return IntStream.range(0, mixture.k()).mapToObj(j -> rows.where(i -> labels[i] == j)).toList();
  }

  @Override
  public boolean dependsOnUnits() {
    return false;
  }

  @Override
  public boolean discountsRepeats() {
    return true;
  }
}
