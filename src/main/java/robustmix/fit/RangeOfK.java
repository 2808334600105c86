package robustmix.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import robustmix.error.BadInputException;
import robustmix.method.start.Neighbourhood;

/**
 * The values that k may take, as far as the data can bear them.
 *
 * @param candidates those that are searched on the sample, ascending
 * @param most if above 0, k may be any value up to this
 */
record RangeOfK(List<Integer> candidates, int most) {
  /** If not even the smallest candidate is feasible, that is an error. */
  static RangeOfK of(Settings settings, Plan plan, Data data, Consumer<String> warn) {
    List<Integer> feasible = new ArrayList<>();
    for (int k : settings.candidates()) {
      try {
        checkDistinctRows(data, k);
        plan.method().check(data.rows(), k);
        feasible.add(k);
      } catch (BadInputException tooMany) {
        if (feasible.isEmpty()) {
          throw tooMany;
        }
        warn.accept(
            Warnings.format("k = %d and above were not tried. %s", k, tooMany.getMessage()));
        return new RangeOfK(feasible, 0);
      }
    }
    int byRows = data.sample().rows().length() / Neighbourhood.FEWEST + feasible.size();
    int byFeatures = new Limits.Size(1, plan.dense()).mostClusters(data.rows().dimension());
    return new RangeOfK(feasible, Math.min(settings.maxK(), Math.min(byRows, byFeatures)));
  }

  private static void checkDistinctRows(Data data, int k) {
    int distinct = data.sample().rows().length();
    if (distinct < k) {
      throw new BadInputException(
          data.isComplete()
              ? "There are fewer distinct rows (%d) than clusters (k = %d). Lower k."
              : "The sample has fewer distinct rows (%d) than clusters (k = %d). Lower k, or raise"
                  + " sampleSize.",
          distinct,
          k);
    }
  }

  boolean isGiven() {
    return candidates.size() == 1 && most == 0;
  }

  int smallest() {
    return candidates.get(0);
  }

  int largestCandidate() {
    return candidates.get(candidates.size() - 1);
  }

  int largest() {
    return Math.max(most, largestCandidate());
  }

  /** The largest value that so many clusters can fill, or else the smallest. */
  int filledBy(int clusters) {
    return most > 0
        ? Math.min(most, clusters)
        : candidates.stream().filter(each -> each <= clusters).reduce(smallest(), Math::max);
  }

  boolean allows(int k) {
    return k > 0 && filledBy(k) == k;
  }
}
