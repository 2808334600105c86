package robustmix.search;

import java.util.List;
import java.util.function.Supplier;
import robustmix.method.Method;
import robustmix.method.sestimator.PublishedStart;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/** The published search of the S-estimator mixture: its one start, however few the rows. */
public record PublishedRules(Method method) implements Rules {
  @Override
  public List<Supplier<Mixture>> starts(Search.Task task, Sample part, int k) {
    return List.of(
        () -> PublishedStart.of(part, k, task.affordable(Search.STARTS, 3, k), task.seed()));
  }

  @Override
  public Search search(Search.Task task) {
    return new StepSearch(this, task);
  }
}
