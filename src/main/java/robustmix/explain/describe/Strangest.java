package robustmix.explain.describe;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import robustmix.core.category.Categories;
import robustmix.core.math.Point;
import robustmix.fit.ModelValues;
import robustmix.model.mixture.ModelScorer;

/** The oddest outliers so far, but only so many for one reason that a clump hides no others. */
final class Strangest implements Serializable {
  private static final long serialVersionUID = 1;

  /** Of the kept rows, ten reasons can fill a list each. */
  private static final int MOST = 10 * Anomalies.LISTED;

  /**
   * An outlier.
   *
   * @param index its position in the input, from 0
   * @param oddness in the order of the surprise
   * @param labels its cells in the columns that may identify it
   */
  record Entry(
      long index, Point cells, int cluster, double oddness, Reason reason, List<String> labels)
      implements Serializable {}

  /** The feature that makes a row odd, and whether it lies above its cluster's mean. */
  record Reason(int feature, boolean high) implements Serializable {
    static Reason of(int f, double[] cells, ModelScorer.Result result, ModelValues merged) {
      Categories categories = merged.categories();
      return new Reason(
          f,
          categories.at(f).isEmpty()
              && cells[f]
                  > merged
                      .clusters()
                      .get(result.prediction().nearest())
                      .mean()
                      .get(categories.index(f)));
    }
  }

  private final List<Entry> kept = new ArrayList<>();

  void offer(Entry entry) {
    kept.add(entry);
    if (kept.size() > 4 * MOST) {
      trim();
    }
  }

  /** The later rows' positions follow so many. */
  void add(Strangest later, long before) {
    later.kept.forEach(
        each ->
            kept.add(
                new Entry(
                    each.index + before,
                    each.cells,
                    each.cluster,
                    each.oddness,
                    each.reason,
                    each.labels)));
    trim();
  }

  void trim() {
    kept.sort(
        Comparator.comparingDouble((Entry each) -> -each.oddness).thenComparingLong(Entry::index));
    Map<Reason, Integer> counts = new HashMap<>();
    List<Entry> best = new ArrayList<>();
    for (Entry each : kept) {
      if (best.size() < MOST && counts.merge(each.reason, 1, Integer::sum) <= Anomalies.LISTED) {
        best.add(each);
      }
    }
    kept.clear();
    kept.addAll(best);
  }

  /** The oddest first, once it has been trimmed. */
  List<Entry> entries() {
    return List.copyOf(kept);
  }
}
