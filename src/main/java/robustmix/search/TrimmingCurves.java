package robustmix.search;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Cancellation;
import robustmix.method.trimming.TrimmingMethod;
import robustmix.model.feature.Units;
import robustmix.model.mixture.Mixture;

/** The trimmed objective against k and trim (TCLUST's Remark 3), on the sample. */
public final class TrimmingCurves {

  /**
   * One fit.
   *
   * @param objective the mean score of the kept rows, in the user's units
   * @param leastWeight that of the smallest cluster; near 0, k is too large
   */
  public record Entry(int k, double trim, double objective, double leastWeight)
      implements Serializable {}

  private TrimmingCurves() {}

  /** For each candidate k, or for a single k and its neighbours, where the data can bear it. */
  public static List<Entry> of(
      TrimmingMethod method,
      Search.Task task,
      List<Integer> candidates,
      double[] trims,
      Units units) {
    int first = candidates.get(0);
    List<Integer> ks =
        candidates.size() > 1
            ? candidates
            : IntStream.rangeClosed(Math.max(1, first - 1), first + 1).boxed().toList();
    LocalRows rows = task.sample().rows();
    List<Entry> entries = new ArrayList<>();
    for (int k : ks) {
      for (double trim : Arrays.stream(trims).sorted().distinct().toArray()) {
        TrimmingMethod varied =
            new TrimmingMethod(trim, method.soft(), method.restriction(), method.equalWeights());
        if (k <= rows.length() && varied.hasEnough(rows, k)) {
          // A table needs many fits, and shows their differences well enough with few starts for
          // each.
          int starts = task.affordable(Search.STARTS, 4, k);
          Search.Task own =
              new Search.Task(task.sample(), rows.count(), k, Optional.of(starts), task.seed());
          Mixture best =
              Cancellation.onAllCores(() -> new StepSearch(new TrimmingRules(varied), own).best(k));
          double objective = varied.begin(best, task.sample()).step(rows).objective();
          entries.add(
              new Entry(
                  k,
                  trim,
                  objective / varied.countedWeight(rows) + units.logJacobian(),
                  best.weights().min()));
        }
      }
    }
    return entries;
  }
}
