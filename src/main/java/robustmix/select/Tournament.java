package robustmix.select;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import robustmix.error.Cancellation;
import robustmix.feature.Sample;
import robustmix.math.Seeds;
import robustmix.method.Estimate;
import robustmix.method.Iteration;
import robustmix.mixture.Mixture;
import robustmix.select.Rules.Candidate;

/**
 * Finds where to start the iterations on all rows. Many starts take a few steps on a part of the
 * sample, the best go on to converge on all of it, and the winner meets challengers. It uses all
 * the driver's cores, and its result does not depend on how many there are.
 */
public final class Tournament {
  /** The part has this many rows, or ten for each of the k (p + 1) that a fit needs at least. */
  private static final int PART_ROWS = 2000;

  /** Looser than the final tolerance: candidates need only show which is the better. */
  private static final double TOLERANCE = 1e-4;

  private static final int MAX_STEPS = 50;

  /** A challenge that changes nothing ends the search, so this is seldom reached. */
  private static final int MAX_CHALLENGES = 4;

  /** Candidates this close, in each cluster's divergence, are at one optimum. */
  private static final double SAME = 1e-4;

  private final Rules rules;
  private final Sample sample;
  private final Sample part;
  private final double total;
  private final int k;
  private final long seed;

  /** The sample was drawn from {@code rows} rows, or is all of them. */
  public Tournament(Rules rules, Sample sample, double rows, int k, long seed) {
    this.total = rows;
    this.rules = rules;
    this.sample = sample;
    this.part =
        sample.thin(Math.max(PART_ROWS, 10 * k * (sample.dimension() + 1)), Seeds.mix(seed, -1));
    this.k = k;
    this.seed = seed;
  }

  public Mixture best(int starts) {
    return Cancellation.onAllCores(() -> search(starts));
  }

  private Mixture search(int starts) {
    List<Supplier<Mixture>> field = rules.starts(part, k, starts, seed);
    for (Rules.Round round : rules.rounds(starts)) {
      List<Candidate> advanced = advance(field, part, round.steps());
      field =
          Stream.concat(
                  Stream.of(advanced.get(0)),
                  rank(part, advanced).stream().limit(round.survivors()))
              .distinct()
              .<Supplier<Mixture>>map(survivor -> survivor::mixture)
              .toList();
    }
    Candidate best = rank(sample, advance(field, sample, MAX_STEPS)).get(0);
    for (int challenge = 0; challenge < MAX_CHALLENGES; challenge++) {
      List<Candidate> rivals = new ArrayList<>(List.of(best));
      long own = Seeds.mix(seed, -2L - challenge);
      rivals.addAll(
          advance(rules.challengers(sample, part, best.mixture(), own), sample, MAX_STEPS));
      Candidate winner = rank(sample, rivals).get(0);
      if (winner.equals(best)) {
        break;
      }
      best = winner;
    }
    return best.mixture();
  }

  private List<Candidate> advance(List<Supplier<Mixture>> starts, Sample rows, int steps) {
    return Parallel.map(
        starts,
        start -> {
          Estimate first = rules.explore(start.get(), rows, total);
          Iteration run = Iteration.run(first, rows.rows(), steps, TOLERANCE, step -> {});
          return new Candidate(
              run.estimate().mixture(), run.objectives().get(run.objectives().size() - 1));
        });
  }

  /** Of candidates at one optimum only the first is ranked, so that survivors differ. */
  private List<Candidate> rank(Sample rows, List<Candidate> candidates) {
    List<Candidate> distinct = new ArrayList<>();
    for (Candidate candidate : candidates) {
      if (distinct.stream().noneMatch(other -> same(candidate, other))) {
        distinct.add(candidate);
      }
    }
    return distinct.size() == 1 ? distinct : rules.rank(rows, distinct);
  }

  private static boolean same(Candidate one, Candidate other) {
    return Math.abs(one.objective() - other.objective()) < 0.01 * Math.abs(one.objective())
        && one.mixture()
            .pairsWith(
                other.mixture(),
                (a, b) -> a.squaredDistance(b.mean()) < SAME && a.divergence(b) < SAME);
  }
}
