package robustmix.search;

import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.core.threads.Parallel;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.method.Method;
import robustmix.method.em.EmOptions;
import robustmix.method.sestimator.PublishedStart;
import robustmix.method.sestimator.RefinedMethod;
import robustmix.method.sestimator.Tightness;
import robustmix.method.start.Challengers;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.ClusterCounts;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.OutlierRule;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Shape;

/**
 * The search of the refined S-estimator: the likelihood's, with three rivals that its winner must
 * meet. None has a say in the choice of k.
 */
public final class CoreSearch implements Search {

  private final Method method = new RefinedMethod();
  private final Task task;
  private final EmSearch search;

  /** A start after the S-steps, and the share of the rows that it then flags. */
  private record Trial(Mixture cores, double tightness, Score score, double flagged) {}

  private CoreSearch(Task task) {
    this.task = task;
    this.search = new EmSearch(task, task.sample().withoutRemoteRows(), EmOptions.ALL, true);
  }

  public static Search of(Task task) {
    return FewRowsSearch.or(new CoreSearch(task), task);
  }

  @Override
  public Found find(int k) {
    return search.best(k).found();
  }

  @Override
  public Found scout(int k, Warps warps) {
    return search.scouted(k).found();
  }

  @Override
  public Optional<Growable> growable() {
    return task.sample().dimension() > Shape.NARROW
        ? Optional.empty()
        : Optional.of((start, warps) -> search.from(start).found());
  }

  @Override
  public Stability stability(Found found) {
    return search.stability(found.start(), true);
  }

  @Override
  public Mixture conclude(Found winner) {
    Sample part = task.part(task.sample().withoutRemoteRows(), winner.start().k());
    return withRemoteGroup(winner)
        .orElseGet(() -> unstretched(withDenseCores(winner.start(), part), part));
  }

  /**
   * The objective ignores remote rows. But a cluster that the other rows can spare, or cannot fill,
   * goes to a group of them.
   */
  private Optional<Mixture> withRemoteGroup(Found winner) {
    int k = winner.start().k();
    boolean starved =
        winner.start().weights().min() * task.allRows()
            < Regulariser.rowsForFullCovariance(task.sample().dimension());
    Optional<Component> group = k > 1 ? Challengers.remoteGroup(task.sample()) : Optional.empty();
    return group
        .map(any -> find(k - 1))
        .filter(fewer -> starved || fewer.score().merit() > winner.score().merit())
        .map(fewer -> fewer.start().and(group.stream()));
  }

  /**
   * A small cluster may have spread over the noise around it. It meets the densest group in its
   * place.
   */
  private Mixture withDenseCores(Mixture start, Sample part) {
    Point doubt = Objective.doubt(start, part);
    IntPredicate spread = j -> doubt.get(j) > 0 && start.get(j).weight() < Objective.SMALL;
    if (IntStream.range(0, start.k()).noneMatch(spread)) {
      return start;
    }
    Mixture dense =
        Challengers.adoptOutliers(
            part, start.with(j -> spread.test(j) ? start.get(j).withWeight(0) : start.get(j)));
    List<Trial> trials =
        Parallel.map(
            List.of(start, new Mixture(start.family(), dense.components())),
            each -> trial(each, part));
    Trial rival = trials.get(1);
    boolean wins =
        rival.score.bic() > trials.get(0).score.bic()
            && rival.cores.weights().min() * part.rows().count()
                >= Regulariser.rowsForFullCovariance(start.dimension());
    return wins ? new Mixture(start.family(), rival.cores.components()) : start;
  }

  /**
   * Likelihood stretches a cluster over outliers that adjoin it. So the published start wins if its
   * cores are tighter, and each further row that it flags costs less than one unit of the
   * objective.
   */
  private Mixture unstretched(Mixture start, Sample part) {
    if (Task.affordableShare(start.k(), start.dimension()) < 0.5) {
      return start; // It would take as long as the search, and its subsets are never clean in so
      // many features.
    }
    List<Trial> trials =
        Parallel.map(
            List.<Supplier<Mixture>>of(
                () -> start,
                () ->
                    new Mixture(
                        start.family(),
                        PublishedStart.of(
                                part,
                                start.k(),
                                task.affordable(STARTS, 3, start.k()) / 3,
                                task.seed())
                            .components())),
            each -> trial(each.get(), part));
    Trial own = trials.get(0);
    Trial published = trials.get(1);
    double further = published.flagged - own.flagged;
    double loss = (own.score.merit() - published.score.merit()) / part.rows().count();
    boolean wins = published.tightness > own.tightness && further > Math.max(Objective.RARE, loss);
    return wins ? new Mixture(start.family(), published.cores.components()) : start;
  }

  private Trial trial(Mixture start, Sample part) {
    LocalRows rows = part.rows();
    Estimate estimate =
        Iteration.run(
                method.begin(start, part),
                rows,
                StepSearch.MAX_STEPS,
                StepSearch.TOLERANCE,
                step -> {})
            .estimate();
    Clustering result = estimate.finish(rows).clustering();
    return new Trial(
        estimate.mixture(),
        Tightness.of(estimate.mixture(), rows),
        Objective.of(result.mixture(), method, part),
        ClusterCounts.of(rows, result, OutlierRule.Choice.DEFAULT.of(result), false)
                .outliers()
                .sum()
            / rows.weight());
  }
}
