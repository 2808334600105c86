package robustmix.fit;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import robustmix.mixture.Mixture;
import robustmix.select.Objective;
import robustmix.select.Score;
import robustmix.select.Search;
import robustmix.select.Stability;
import robustmix.threads.Cancellation;

/**
 * The fits that have been tried, one for each k, and which of them is best. The objective says how
 * many clusters the rows can bear. Under maxK, only as many stand as other rows bear out.
 */
final class ChoiceOfK {
  /** A larger k stands if its {@link Stability} is within this of the best. */
  private static final double LEEWAY = 0.1;

  /**
   * Below this, clusters are one cut among many. Crowds of touching clusters came back by 0.73 or
   * more, and the slices of a thin, curved cloud by at most 0.56.
   */
  private static final double UNSTABLE = 0.65;

  /** While the largest k has the best objective, one so many times as large is tried. */
  private static final double LADDER = 1.25;

  private final Search search;
  private final Data data;
  private final Settings settings;
  private final boolean byStability;
  private final Consumer<String> progress;
  private final TreeMap<Integer, Search.Found> tried = new TreeMap<>();
  private final Map<Search.Found, Double> stabilities = new HashMap<>();

  ChoiceOfK(
      Search search, Data data, Settings settings, boolean byStability, Consumer<String> progress) {
    this.search = search;
    this.data = data;
    this.settings = settings;
    this.byStability = byStability;
    this.progress = progress;
  }

  /** The best fit of the sample for one k, which is not yet among those tried. */
  Search.Found search(int k) {
    progress.accept("k = " + k + ", searching for a start");
    return Cancellation.onAllCores(() -> search.find(k));
  }

  /** In place of any other of its k. */
  void add(Search.Found found) {
    tried.put(found.start().k(), found);
  }

  boolean hasTried(int k) {
    return tried.containsKey(k);
  }

  void climb(int most) {
    while (likeliest().start().k() == tried.lastKey() && tried.lastKey() < most) {
      add(search(Math.min(most, (int) Math.ceil(LADDER * tried.lastKey()))));
    }
  }

  List<Score> scores() {
    return tried.values().stream().map(Search.Found::score).toList();
  }

  /** The largest k, up to the likeliest, that is nearly as stable as any. */
  Search.Found best() {
    Search.Found likeliest = likeliest();
    int k = likeliest.start().k();
    if (!byStability || k == 1) {
      return likeliest;
    }
    List<Search.Found> rivals =
        tried.subMap(2, true, k, true).descendingMap().values().stream()
            .filter(this::isFilled)
            .toList();
    int best = 0;
    // From the largest down, for no smaller k can displace one that is within the leeway of 1.
    for (int i = 1; i < rivals.size() && stability(rivals.get(best)) < 1 - LEEWAY; i++) {
      while (stability(rivals.get(best)) < stability(rivals.get(i)) - LEEWAY) {
        best++;
      }
    }
    return rivals.get(best);
  }

  /** By the objective alone. */
  Search.Found likeliest() {
    return tried.values().stream()
        .sorted(
            Comparator.comparingDouble(
                each -> -(settings.byIcl() ? each.score().icl() : each.score().bic())))
        .filter(each -> each.start().k() == tried.firstKey() || isFilled(each))
        .findFirst()
        .orElseThrow();
  }

  /**
   * Whether every cluster has rows; and where no search on all rows will apply minClusterSize, so
   * many of them.
   */
  private boolean isFilled(Search.Found found) {
    Mixture clusters = found.start();
    double least = search.growable().isEmpty() ? settings.sizeLine().asked(data.rows().count()) : 0;
    return clusters.weights().min() * data.rows().count() >= least
        && DoubleStream.of(found.labels(data.sample())).distinct().count() == clusters.k();
  }

  /**
   * Whether clusters that valleys part stand against the fewer that they were grown from. They need
   * no test if they do not touch, or leave those nearly as they were.
   */
  boolean bearsOut(Search.Found grown, Search.Found fewer) {
    Score score = grown.score();
    return !byStability
        || score.bic() - score.icl() < Objective.RARE * data.sample().rows().count()
        || Stability.agreement(grown, fewer, data.sample()) >= 1 - LEEWAY
        || stability(grown) >= UNSTABLE;
  }

  /** If the clusters have been tested, and would not come back. */
  Optional<String> warning(Search.Found chosen) {
    return Optional.ofNullable(stabilities.get(chosen))
        .filter(stability -> stability < UNSTABLE)
        .map(
            stability ->
                Warnings.format(
                    "These clusters are one of several ways to cut the rows: fits of half of them"
                        + " agree with it by only %.2f (adjusted Rand index). Other rows or another"
                        + " seed may give other clusters.",
                    stability));
  }

  private double stability(Search.Found found) {
    return stabilities.computeIfAbsent(
        found,
        any -> {
          progress.accept("k = " + found.start().k() + ", testing on halves");
          return Cancellation.onAllCores(() -> search.stability(found));
        });
  }
}
