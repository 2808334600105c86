package robustmix.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.threads.Parallel;
import robustmix.method.Iteration;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;
import robustmix.search.Rules.Candidate;

/**
 * The search of the methods that try their starts by their own steps: a few on a part of the
 * sample, and for the best ones all the way, on all of it.
 */
public record StepSearch(Rules rules, Task task) implements Search {
  /**
   * Candidates need only show which is the better, so this is near enough, and this alike is the
   * same.
   */
  static final double TOLERANCE = 1e-4;

  /** On a sample. */
  public static final int MAX_STEPS = 50;

  @Override
  public Found find(int k) {
    Mixture best = best(k);
    Sample sample = task.sample();
    Mixture whole =
        rules.explore(best, sample, task.allRows()).finish(sample.rows()).clustering().consistent();
    return new Found(best, Objective.of(whole, rules.method(), sample));
  }

  /** The winner of the heats meets challengers, until it beats them. */
  Mixture best(int k) {
    Sample part = task.part(task.sample(), k);
    List<Candidate> field = untried(rules.starts(task, part, k));
    for (Rules.Heat heat : rules.heats(field.size())) {
      List<Candidate> all = Parallel.map(field, each -> advanced(each, part, heat.steps()));
      field =
          Stream.concat(Stream.of(all.get(0)), ranked(all, part).stream().limit(heat.survivors()))
              .distinct()
              .toList();
    }
    Candidate best = ranked(finished(field), task.sample()).get(0);
    for (long challenge = 0; ; challenge++) {
      long seed = Seeds.mix(task.seed(), -2 - challenge);
      List<Candidate> rivals =
          finished(untried(rules.challengers(task.sample(), part, best.mixture(), seed)));
      Candidate winner =
          ranked(Stream.concat(Stream.of(best), rivals.stream()).toList(), task.sample()).get(0);
      if (winner.equals(best)) {
        return best.mixture();
      }
      best = winner;
    }
  }

  private static List<Candidate> untried(List<Supplier<Mixture>> starts) {
    return Parallel.map(starts, start -> new Candidate(start.get(), Double.NaN));
  }

  private List<Candidate> finished(List<Candidate> field) {
    return Parallel.map(field, each -> advanced(each, task.sample(), MAX_STEPS));
  }

  private Candidate advanced(Candidate start, Sample rows, int steps) {
    Iteration run =
        Iteration.run(
            rules.explore(start.mixture(), rows, task.allRows()),
            rows.rows(),
            steps,
            TOLERANCE,
            step -> {});
    return new Candidate(
        run.estimate().mixture(), run.objectives().get(run.objectives().size() - 1));
  }

  /** Of candidates at one optimum only the first is ranked, so that survivors differ. */
  private List<Candidate> ranked(List<Candidate> candidates, Sample rows) {
    List<Candidate> distinct = new ArrayList<>();
    for (Candidate candidate : candidates) {
      if (distinct.stream().noneMatch(other -> same(candidate, other))) {
        distinct.add(candidate);
      }
    }
    if (distinct.size() == 1) {
      return distinct;
    }
    List<Double> merits = Parallel.map(distinct, candidate -> rules.merit(candidate, rows));
    return Arrays.stream(Quantiles.order(merits.stream().mapToDouble(merit -> -merit).toArray()))
        .mapToObj(distinct::get)
        .toList();
  }

  private static boolean same(Candidate one, Candidate other) {
    return Math.abs(one.objective() - other.objective()) < 0.01 * Math.abs(one.objective())
        && one.mixture().isLike(other.mixture(), TOLERANCE);
  }
}
