package robustmix.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import robustmix.core.threads.Cancellation;
import robustmix.method.start.Neighbourhood;
import robustmix.model.mixture.Mixture;
import robustmix.search.Objective;
import robustmix.search.Score;
import robustmix.search.Search;
import robustmix.search.Stability;

/**
 * The fits that have been tried, one for each k, and which of them is best. The objective says how
 * many clusters the rows can bear. Under maxK, only as many stand as other rows bear out.
 */
final class ChoiceOfK {
  /** A k stands if the {@link Stability} of its clusters is at least this... */
  private static final double STABLE = 0.75;

  /** ...and no other k is more stable by this much, as whole rings are than their arcs. */
  private static final double LEEWAY = 0.2;

  /**
   * Below this, clusters are one cut among many, even if valleys part them. Crowds of touching
   * clusters come back by more, and the slices of a thin, curved cloud by less.
   */
  private static final double UNSTABLE = 0.6;

  /** Two fits that agree by this much differ in few rows. */
  private static final double ALIKE = 0.9;

  /** While the largest k has the best objective, one so many times as large is tried. */
  private static final double LADDER = 1.25;

  private final Search search;
  private final Data data;
  private final Settings settings;
  private final RangeOfK range;
  private final Consumer<String> progress;
  private final TreeMap<Integer, Search.Found> tried = new TreeMap<>();
  private final Map<Search.Found, Double> stabilities = new HashMap<>();

  ChoiceOfK(
      Search search, Data data, Settings settings, RangeOfK range, Consumer<String> progress) {
    this.search = search;
    this.data = data;
    this.settings = settings;
    this.range = range;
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

  void climb() {
    int most = range.most();
    while (likeliest().start().k() == tried.lastKey() && tried.lastKey() < most) {
      add(search(Math.min(most, (int) Math.ceil(LADDER * tried.lastKey()))));
    }
  }

  List<Score> scores() {
    return tried.values().stream().map(Search.Found::score).toList();
  }

  /** The largest k, up to the likeliest, that is stable; or else the steadiest. */
  Search.Found best() {
    Search.Found likeliest = likeliest();
    int k = likeliest.start().k();
    if (settings.maxK() == 0 || k == 1) {
      return likeliest;
    }
    List<Search.Found> rivals =
        tried.subMap(2, true, k, true).descendingMap().values().stream()
            .filter(this::isFilled)
            .toList();
    return rivals.stream()
        .filter(each -> stability(each) >= STABLE)
        .filter(
            each ->
                stability(each) >= 1 - LEEWAY
                    || rivals.stream()
                        .allMatch(other -> stability(other) <= stability(each) + LEEWAY))
        .findFirst()
        .orElseGet(() -> Collections.max(rivals, Comparator.comparingDouble(this::stability)));
  }

  /** By the objective alone. */
  private Search.Found likeliest() {
    return tried.values().stream()
        .sorted(
            Comparator.comparingDouble(
                each -> -(settings.byIcl() ? each.score().icl() : each.score().bic())))
        .filter(each -> each.start().k() == tried.firstKey() || isFilled(each))
        .findFirst()
        .orElseThrow();
  }

  /**
   * Whether no cluster is empty or rests on a few stray rows; and where no search on all rows will
   * apply minClusterSize, whether each has so many.
   */
  private boolean isFilled(Search.Found found) {
    Mixture clusters = found.start();
    double all = data.rows().count();
    double few = Math.min(Objective.RARE, Neighbourhood.FEWEST / data.sample().rows().count());
    double asked = search.growable().isEmpty() ? settings.sizeLine().asked(all) / all : 0;
    return clusters.weights().min() >= Math.max(few, asked)
        && DoubleStream.of(found.labels(data.sample())).distinct().count() == clusters.k();
  }

  /**
   * Whether clusters that valleys part stand against the fewer that they were grown from. They need
   * no test if they do not touch, or leave those nearly as they were.
   */
  boolean bearsOut(Search.Found grown, Search.Found fewer) {
    Score score = grown.score();
    return settings.maxK() == 0
        || score.bic() - score.icl() < Objective.RARE * data.sample().rows().count()
        || Stability.agreement(grown, fewer, data.sample()) >= ALIKE
        || stability(grown) >= UNSTABLE;
  }

  /** If the clusters were tested and would not come back, or a larger k might have won. */
  List<String> warnings(Search.Found chosen) {
    List<String> warnings = new ArrayList<>();
    double stability = stabilities.getOrDefault(chosen, 1.0);
    if (stability < UNSTABLE) {
      warnings.add(
          Warnings.format(
              "These clusters are one of several ways to cut the rows: fits of half of them agree"
                  + " with it by only %.2f (adjusted Rand index). Other rows or another seed may"
                  + " give other clusters.",
              stability));
    }
    if (range.candidates().size() > 1 && chosen.start().k() == range.largest()) {
      warnings.add(
          Warnings.format(
              "The best k, %d, is the largest that was tried. Try larger ones.", range.largest()));
    }
    return warnings;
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
