package robustmix.fit;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import robustmix.core.rows.Rows;
import robustmix.model.mixture.OutlierRule;
import robustmix.search.Search;
import robustmix.search.grow.SizeLine;

/**
 * How to search and iterate.
 *
 * @param candidates the values of k to try, ascending
 * @param maxK up to which k may go beyond those; 0 if it may not
 * @param byIcl whether ICL chooses among them, not BIC
 * @param starts empty for the method's default
 * @param initial the model to start from, in place of a search
 */
public record Settings(
    List<Integer> candidates,
    int maxK,
    SizeLine sizeLine,
    boolean byIcl,
    int maxIterations,
    double tolerance,
    long seed,
    Optional<Integer> starts,
    Optional<InitialModel> initial,
    OutlierRule.Choice outlierRule,
    ClusterOrder order) {
  /** Values read, over all iterations and values of k: fewer take a moment. */
  private static final double BRIEF = 2e7;

  /** A step costs as much as this many rows, however few there are. */
  private static final int LEAST_ROWS = 1000;

  /** A start costs about this many steps. */
  private static final int STEPS_PER_START = 20;

  /** The candidates that go with a maxK. */
  public static List<Integer> upTo(int maxK) {
    return IntStream.rangeClosed(1, Math.min(maxK, ClusterSearch.FEW)).boxed().toList();
  }

  public Search.Task task(Data data, int largestK) {
    return new Search.Task(data.sample(), data.rows().count(), largestK, starts, seed);
  }

  /** Whether a fit may last long enough for someone to want to stop it. */
  public boolean mayTakeLong(Rows rows) {
    double steps = maxIterations + (double) STEPS_PER_START * starts.orElse(STEPS_PER_START);
    int clusters = candidates.stream().mapToInt(k -> k).sum();
    return steps * clusters * Math.max(LEAST_ROWS, rows.size()) * rows.dimension() > BRIEF;
  }
}
