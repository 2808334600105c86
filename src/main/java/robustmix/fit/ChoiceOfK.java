package robustmix.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import robustmix.core.threads.Cancellation;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.Warps;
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

  /**
   * A k pays the square of what its {@link Stability} lacks, so borders that move cost little. It
   * earns up to this for its objective, which the likeliest k needs at a stability of 0.84.
   */
  private static final double GAIN = 0.025;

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
  private final Map<Integer, Search.Found> searched = new HashMap<>();
  private final TreeMap<Integer, Search.Found> tried = new TreeMap<>();
  private final Map<Search.Found, Stability> stabilities = new HashMap<>();

  ChoiceOfK(
      Search search, Data data, Settings settings, RangeOfK range, Consumer<String> progress) {
    this.search = search;
    this.data = data;
    this.settings = settings;
    this.range = range;
    this.progress = progress;
  }

  /** The best fit of the sample for one k, which need not be among those tried. */
  Search.Found search(int k) {
    return searched.computeIfAbsent(
        k,
        any -> {
          progress.accept("k = " + k + ", searching for a start");
          return Cancellation.onAllCores(() -> search.find(k));
        });
  }

  /**
   * Under maxK, a k beyond two that were refused is only scouted, unless the objective rises again.
   */
  void tryNext(int k) {
    if (settings.maxK() > 0 && hasRefused(k - 2)) {
      progress.accept("k = " + k + ", searching for a start");
      Warps warps = likeliest().warps();
      Search.Found scouted = Cancellation.onAllCores(() -> search.scout(k, warps));
      if (objective(scouted) < objective(tried.lastEntry().getValue())) {
        add(scouted);
        return;
      }
    }
    add(search(k));
  }

  /** In place of any other of its k. */
  void add(Search.Found found) {
    tried.put(found.start().k(), found);
  }

  /** Whether the objective has tried a k and prefers a smaller one. */
  boolean hasRefused(int k) {
    return tried.containsKey(k) && k > likeliest().start().k();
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

  /** The steadiest k up to the likeliest, with a little credit for its objective. */
  Search.Found best() {
    Search.Found likeliest = likeliest();
    int k = likeliest.start().k();
    if (settings.maxK() == 0 || k == 1) {
      return likeliest;
    }
    double least = objective(tried.firstEntry().getValue());
    ToDoubleFunction<Search.Found> promise =
        each ->
            GAIN * (objective(each) - least) / (objective(likeliest) - least)
                - Math.pow(1 - stabilityAtMost(each), 2);
    List<Search.Found> rivals =
        tried.subMap(2, true, k, true).descendingMap().values().stream()
            .filter(this::isFilled)
            .toList();
    // Only the leader is tested further, so a k is dropped as soon as it could not win.
    while (true) {
      Search.Found leader =
          rivals.stream().max(Comparator.comparingDouble(promise)).orElse(likeliest);
      if (!test(leader)) {
        return leader;
      }
    }
  }

  private double objective(Search.Found found) {
    return settings.byIcl() ? found.score().icl() : found.score().bic();
  }

  /** By the objective alone. */
  private Search.Found likeliest() {
    return tried.values().stream()
        .sorted(Comparator.comparingDouble(each -> -objective(each)))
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
   * no test if they leave those nearly as they were, or do not touch and are too many or too rare
   * for a start to find.
   */
  boolean bearsOut(Search.Found grown, Search.Found fewer) {

    boolean beyondStarts =
        grown.start().k() > 2 * ClusterSearch.FEW || grown.start().weights().min() < Objective.RARE;
    return settings.maxK() == 0
        || (beyondStarts && areApart(grown))
        || Stability.agreement(grown, fewer, data.sample()) >= ALIKE
        || isStable(grown);
  }

  private boolean isStable(Search.Found found) {
    while (stabilityAtMost(found) >= UNSTABLE) {
      if (!test(found)) {
        return true;
      }
    }
    return false;
  }

  /** Whether hardly any row lies between two clusters. */
  boolean areApart(Search.Found found) {
    return found.score().bic() - found.score().icl()
        < Objective.RARE * data.sample().rows().count();
  }

  /** If the clusters were tested and would not come back, or a larger k might have won. */
  List<String> warnings(Search.Found chosen) {
    List<String> warnings = new ArrayList<>();
    double stability = stabilityAtMost(chosen);
    if (stability < UNSTABLE) {
      warnings.add(
          Warnings.format(
              Fit.UNSTABLE
                  + ": fits of half of them agree"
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

  private double stabilityAtMost(Search.Found found) {
    Stability known = stabilities.get(found);
    return known == null ? 1 : known.atMost();
  }

  /** Fits one more pair of halves, unless all have been fitted. */
  private boolean test(Search.Found found) {
    Stability stability =
        stabilities.computeIfAbsent(
            found, any -> Cancellation.onAllCores(() -> search.stability(found)));
    if (stability.isKnown()) {
      return false;
    }
    progress.accept("k = " + found.start().k() + ", testing on halves");
    return Cancellation.onAllCores(
        () -> {
          stability.refine();
          return true;
        });
  }
}
