package robustmix.search;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.method.Estimate;
import robustmix.method.start.Challengers;
import robustmix.method.start.RandomStarts;
import robustmix.method.start.Starts;
import robustmix.method.trimming.TrimmingMethod;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/** The search of TCLUST and trimmed EM, whose own objective ranks the starts. */
public record TrimmingRules(TrimmingMethod method) implements Rules {
  /** Hard trimming has many local optima, which only numbers find. */
  public static final int STARTS = 200;

  /**
   * An eigendecomposition for each cluster and step makes these dearer than other methods' starts.
   */
  static int defaultStarts(int k, int dimension) {
    return (int) Math.max(4, Math.min(STARTS, STARTS * 300.0 / k / dimension / dimension));
  }

  @Override
  public List<Supplier<Mixture>> starts(Search.Task task, Sample sample, int k) {
    int count = task.starts().orElse(defaultStarts(k, sample.dimension()));
    long seed = task.seed();
    List<Supplier<Mixture>> starts =
        new ArrayList<>(
            new Starts(sample, true).allMerged(k, Math.min(count, Search.STARTS), seed));
    for (int i = starts.size(); i < count; i++) {
      SplittableRandom random = Seeds.stream(seed, i);
      starts.add(
          i % 2 == 0
              ? () -> RandomStarts.subsets(sample, k, random)
              : () -> RandomStarts.centres(sample, k, random));
    }
    return starts;
  }

  @Override
  public List<Heat> heats(int starts) {
    return List.of(new Heat(4, Math.max(3, starts / 5)), new Heat(8, Math.max(2, starts / 30)));
  }

  @Override
  public double merit(Candidate candidate, Sample sample) {
    return candidate.objective();
  }

  @Override
  public List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed) {
    List<Supplier<Mixture>> starts = new ArrayList<>(Challengers.of(sample, part, best));
    LocalRows rows = sample.rows();
    // A few rows may hold the fit in a shallow optimum, unless they are so many that the starts saw
    // only a part.
    int shakes =
        part.equals(sample) ? defaultStarts(best.k(), best.dimension()) / Search.STARTS : 0;
    for (int i = 0; i < shakes; i++) {
      long own = Seeds.mix(seed, i);
      // A step under random weights (a Bayesian bootstrap) moves the fit by about its standard
      // error.
      starts.add(
          () ->
              method
                  .begin(best, sample)
                  .after(
                      2,
                      rows.reweighted(
                          row -> rows.weight(row) * -Math.log1p(-Seeds.uniform(own, row))))
                  .mixture());
    }
    return starts;
  }

  @Override
  public Estimate explore(Mixture start, Sample sample, double allRows) {
    return method.onSample(sample.rows().count(), allRows).begin(start, sample);
  }
}
