package robustmix.search;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Seeds;
import robustmix.core.threads.Parallel;
import robustmix.method.em.EmOptions;
import robustmix.method.em.EmPass;
import robustmix.method.em.Filling;
import robustmix.method.em.NoisyMixture;
import robustmix.method.start.Starts;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Form;
import robustmix.model.shape.Prior;
import robustmix.model.shape.Shape;

/**
 * Finds the noisy mixture of the greatest {@link Objective} on one sample. The {@link Starts} take
 * a few EM steps on a part of it, and the best go on until they settle. Wide rows have one start,
 * from {@link WideStarts}.
 */
public final class EmSearch {
  /** A fit has settled when a round of steps gains less than this for each row... */
  public static final double GAIN = 1e-3;

  /** ...or after so many rounds. */
  private static final int MAX_ROUNDS = 8;

  /** Of a round, after its choice of the tails and the prior. */
  public static final int STEPS = 3;

  /** Two of either kind. With fewer, none keeps the sparse rows that a small cluster may have. */
  private static final int FEWEST_STARTS = 4;

  /** A mixture with its {@link Objective} on some rows, and the pass that showed it. */
  record Fit(NoisyMixture mixture, Score score, Sample rows, EmPass.Sums sums) {
    static Fit of(NoisyMixture mixture, Sample rows) {
      NoisyMixture.Review review = mixture.review(rows);
      return new Fit(mixture, Objective.of(mixture, review, rows), rows, review.sums());
    }

    /** After a step that chooses, and so many that do not. */
    Fit advanced(int steps) {
      return of(mixture.advanced(sums, rows, steps), rows);
    }

    Fit on(Sample others) {
      return others.equals(rows) ? this : of(mixture, others);
    }

    Search.Found found() {
      return new Search.Found(mixture.clusters(), score);
    }
  }

  private final Search.Task task;
  private final Sample sample;
  private final EmOptions options;
  private final boolean usersUnits;
  private final Optional<WideStarts> wide;
  private final Map<Integer, Starts> startsByRows = new HashMap<>();

  /** The starts of the last rough fit, by its k, which the full search then need not try again. */
  private Map<Integer, List<Fit>> roughStarts = Map.of();

  /** By the rows of their part and their number, for every k is tested on the same halves. */
  private final Map<List<Integer>, Starts> startsOfHalves = new ConcurrentHashMap<>();

  /**
   * Prepares the search for any k.
   *
   * @param sample without remote rows
   * @param usersUnits whether some starts may measure in the columns' own units
   */
  EmSearch(Search.Task task, Sample sample, EmOptions options, boolean usersUnits) {
    this.task = task;
    this.sample = sample;
    this.options = options;
    this.usersUnits = usersUnits;
    Form form = options.firstForm(sample.dimension());
    this.wide =
        form.isLowRank() || (!form.isDense() && sample.dimension() > Shape.NARROW)
            ? Optional.of(new WideStarts(task, sample, options))
            : Optional.empty();
  }

  Sample sample() {
    return sample;
  }

  Fit best(int k) {
    if (wide.isPresent()) {
      return from(wide.get().start(k));
    }
    int count = count(k);
    List<Fit> known = roughStarts.getOrDefault(k, List.of());
    List<Fit> finalists =
        ranked(Stream.concat(known.stream(), tried(k, known.size(), count).stream()))
            .limit(Math.max(1, count / 4))
            .toList();
    // They are judged on the whole sample, so that the draw of the part does not decide. A later
    // one must be better by more than one that has settled may still gain.
    double margin = GAIN * sample.rows().count();
    Fit best =
        Parallel.map(finalists, each -> settled(each).on(sample)).stream()
            .reduce((one, other) -> other.score.merit() > one.score.merit() + margin ? other : one)
            .orElseThrow();
    return finalists.get(0).rows.equals(sample) ? best : settled(best.advanced(0));
  }

  /** The best of the fewest starts, on a part of a narrow sample. It has not settled. */
  Fit rough(int k) {
    List<Fit> fits = tried(k, 0, Math.min(FEWEST_STARTS, count(k)));
    roughStarts = Map.of(k, fits);
    return best(fits);
  }

  /** That fit, brought near enough to its optimum on the sample to show whether k has a chance. */
  Fit scouted(int k) {
    return wide.isPresent() ? best(k) : rough(k).on(sample).advanced(STEPS);
  }

  private int count(int k) {
    return k == 1 ? 1 : task.affordable(Search.STARTS, FEWEST_STARTS, k);
  }

  /** The starts in a range, on the part of the sample. */
  private List<Fit> tried(int k, int from, int to) {
    Sample part = task.part(sample, k);
    Starts starts = startsByRows.computeIfAbsent(part.rows().length(), any -> starts(part));
    return tried(starts, k, from, to, part);
  }

  /** From one start, without a search. */
  Fit from(Mixture start) {
    return wide.isPresent()
        ? settled(
            Fit.of(NoisyMixture.from(start, options, sample).withCloseNoise(sample), sample)
                .advanced(0))
        : settled(tried(start, false, sample));
  }

  /**
   * The {@link Stability} of some clusters; each half gets the fewest starts, which do not settle.
   *
   * @param forMoreK whether other k will be tested here, so that the halves' cuts are worth their
   *     memory
   */
  Stability stability(Mixture clusters, boolean forMoreK) {
    int k = clusters.k();
    if (wide.isPresent()) {
      return wide.get().stability(k);
    }
    Sample part = task.part(sample, k);
    return Stability.of(
        clusters,
        part,
        (index, half) -> {
          Starts starts =
              forMoreK ? starts(half, List.of(part.rows().length(), index)) : starts(half);
          return best(tried(starts, k, 0, FEWEST_STARTS, half)).mixture.clusters();
        },
        Seeds.mix(task.seed(), -7));
  }

  /** Not by computeIfAbsent, whose lock would meet the parallel work within. */
  private Starts starts(Sample half, List<Integer> key) {
    Starts known = startsOfHalves.get(key);
    Starts own = known == null ? starts(half) : known;
    if (own.isSmall()) {
      startsOfHalves.put(key, own);
    }
    return own;
  }

  private Starts starts(Sample rows) {
    return new Starts(Filling.of(rows, options), usersUnits);
  }

  /** The two kinds of start take turns. */
  private List<Fit> tried(Starts starts, int k, int from, int to, Sample rows) {
    return Parallel.map(
        IntStream.range(from, to).boxed().toList(),
        i ->
            i % 2 == 0
                ? tried(starts.cut(k, i / 2, task.seed()), true, rows)
                : tried(starts.merged(k, i / 2, task.seed()), false, rows));
  }

  /** The best first. */
  private static Stream<Fit> ranked(Stream<Fit> fits) {
    return fits.sorted(Comparator.comparingDouble(each -> -each.score.merit()));
  }

  private static Fit best(List<Fit> fits) {
    return ranked(fits.stream()).findFirst().orElseThrow();
  }

  /** Two rounds, in the first of which the clusters may share one covariance. */
  private Fit tried(Mixture start, boolean shared, Sample rows) {
    NoisyMixture free = NoisyMixture.from(start, options, rows);
    NoisyMixture fit =
        (shared ? free.with(Prior.shared(rows.dimension()), rows) : free).advanced(rows, STEPS);
    return Fit.of((shared ? fit.with(free.form(), rows) : fit).advanced(rows, STEPS), rows);
  }

  private static Fit settled(Fit start) {
    Fit current = start;
    double gain = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MAX_ROUNDS && gain >= GAIN * start.rows.rows().count(); round++) {
      Fit next = current.advanced(STEPS);
      gain = Math.abs(next.score.logLikelihood() - current.score.logLikelihood());
      current = next;
    }
    return current;
  }
}
