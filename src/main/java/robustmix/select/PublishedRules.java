package robustmix.select;

import java.util.List;
import java.util.function.Supplier;
import robustmix.feature.Sample;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.method.sestimator.PublishedStart;
import robustmix.mixture.Mixture;

/** The published search of the S-estimator mixture: its one start, iterated on the sample. */
record PublishedRules(Method method) implements Rules {
  @Override
  public Estimate explore(Mixture start, Sample sample, double allRows) {
    return method.begin(start, sample);
  }

  @Override
  public List<Supplier<Mixture>> starts(Search.Task task, Sample part, int k) {
    return List.of(
        () -> PublishedStart.of(part, k, task.affordable(Search.STARTS, 3, k), task.seed()));
  }

  @Override
  public List<Round> rounds(int starts) {
    return List.of(new Round(5, 1));
  }

  @Override
  public List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed) {
    return List.of();
  }
}
