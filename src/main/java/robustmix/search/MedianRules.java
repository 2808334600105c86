package robustmix.search;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import robustmix.core.math.Seeds;
import robustmix.method.Estimate;
import robustmix.method.median.MedianMethod;
import robustmix.method.start.Challengers;
import robustmix.method.start.Genie;
import robustmix.method.start.RandomStarts;
import robustmix.method.start.Starts;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/** The search of the median mixture. */
public record MedianRules(MedianMethod method, Init init) implements Rules {
  /** Where it starts. */
  public enum Init {
    /** Genie, random starts and seeded starts. */
    AUTO,
    GENIE,
    RANDOM
  }

  @Override
  public List<Supplier<Mixture>> starts(Search.Task task, Sample sample, int k) {
    int count = task.affordable(Search.STARTS, 4, k);
    long seed = task.seed();
    if (k == 1) { // Both medians minimise convex functions: any start ends at the same place.
      return List.of(
          () ->
              Mixture.gaussian(
                  List.of(RandomStarts.innerHalf(sample.rows(), sample.regulariser()))));
    }
    List<Supplier<Mixture>> starts = new ArrayList<>();
    if (init != Init.RANDOM) {
      starts.add(() -> Genie.start(sample, k));
    }
    if (init == Init.AUTO) {
      starts.addAll(new Starts(sample, true).allMerged(k, count / 2, seed));
    }
    while (init != Init.GENIE && starts.size() < count) {
      SplittableRandom random = Seeds.stream(seed, starts.size());
      starts.add(() -> RandomStarts.centres(sample, k, random));
    }
    return starts;
  }

  /** Weiszfeld steps are short, so a random start needs more of them than other methods' do. */
  @Override
  public List<Heat> heats(int starts) {
    return List.of(new Heat(8, 3));
  }

  @Override
  public List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed) {
    return init == Init.AUTO && best.k() > 1 ? Challengers.of(sample, part, best) : List.of();
  }

  @Override
  public Estimate explore(Mixture start, Sample sample, double allRows) {
    return method.explore(start, sample);
  }
}
