package robustmix.method.trimming;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import robustmix.error.BadInputException;
import robustmix.kernel.LocalRows;
import robustmix.kernel.Rows;
import robustmix.math.Quantiles;
import robustmix.math.Seeds;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.mixture.Mixture;
import robustmix.mixture.Regulariser;
import robustmix.start.RandomStarts;
import robustmix.start.Sample;
import robustmix.start.SeededStarts;

/**
 * TCLUST (García-Escudero, Gordaliza, Matrán and Mayo-Iscar) and EMT (Gallegos and Ritter).
 *
 * @param trim the share α of the rows that is left out
 * @param soft EMT if true: rows are scored by Σ α f and shared by the posterior. TCLUST if false:
 *     they are scored by max α f and go to that cluster.
 */
public record TrimmingMethod(
    double trim, boolean soft, Restriction restriction, boolean equalWeights) implements Method {

  /** Hard trimming has many local optima, which only numbers find. */
  public static final int STARTS = 200;

  /** So many of the starts are seeded; in many dimensions these are the ones that succeed. */
  private static final int SEEDED_STARTS = 12;

  /** So many times the best fit is shaken, to leave an optimum that a few rows hold it in. */
  private static final int SHAKES = 16;

  /** With more rows than this no single row holds a fit in place. */
  private static final int SHAKEN_ROWS = 5000;

  public TrimmingMethod {
    checkTrim(trim);
  }

  public static void checkTrim(double trim) {
    if (!(trim >= 0 && trim < 1)) {
      throw new BadInputException(
          "trim is %s, but must be at least 0 and below 1: it is the share of rows to leave out,"
              + " such as 0.05 for 5%%.",
          trim);
    }
  }

  /**
   * r = ⌊n (1 − α)⌋, where a product that rounding left just short of a whole number counts as it.
   */
  @Override
  public double countedWeight(Rows rows) {
    double kept = Math.floor(rows.count() * (1 - trim) * (1 + Quantiles.ROUNDING));
    return trim == 0 ? rows.weight() : Math.min(rows.weight(), Math.max(1, kept) * rows.unit());
  }

  /** Whether the kept rows can determine k means and a pooled covariance. */
  public boolean hasEnough(Rows rows, int k) {
    return Math.round(countedWeight(rows) / rows.unit()) >= k + rows.dimension();
  }

  @Override
  public void check(Rows rows, int k) {
    if (!hasEnough(rows, k)) {
      throw new BadInputException(
          "Too few rows: trim %s keeps %.0f of %.0f, but k = %d means and a covariance of %d"
              + " features need at least %d. Lower trim or k, or use fewer features.",
          trim,
          countedWeight(rows) / rows.unit(),
          rows.count(),
          k,
          rows.dimension(),
          k + rows.dimension());
    }
  }

  /**
   * A sample may hold a larger share of outliers than the data, and one gross row too many would
   * take a cluster. So it is trimmed by three standard errors more.
   */
  @Override
  public Method onSample(double drawn, double all) {
    double error = Math.sqrt(trim * (1 - trim) * Math.max(0, 1.0 / drawn - 1.0 / all));
    return new TrimmingMethod(
        Math.min((1 + trim) / 2, trim + 3 * error), soft, restriction, equalWeights);
  }

  @Override
  public Estimate begin(Mixture start, Regulariser regulariser) {
    return TrimmedEstimate.at(this, start, regulariser);
  }

  /**
   * An eigendecomposition for each cluster and step makes these dearer than other methods' starts.
   */
  @Override
  public int defaultStarts(int k, int dimension) {
    return (int) Math.max(4, Math.min(STARTS, STARTS * 300.0 / k / dimension / dimension));
  }

  @Override
  public List<Supplier<Mixture>> starts(Sample sample, int k, int count, long seed) {
    List<Supplier<Mixture>> starts =
        new ArrayList<>(new SeededStarts(sample).starts(k, Math.min(count, SEEDED_STARTS), seed));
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
  public List<Round> rounds(int starts) {
    return List.of(new Round(4, Math.max(3, starts / 5)), new Round(8, Math.max(2, starts / 30)));
  }

  @Override
  public List<Candidate> rank(Sample sample, List<Candidate> candidates) {
    return Method.byMerit(
        candidates, candidates.stream().mapToDouble(Candidate::objective).toArray());
  }

  @Override
  public List<Supplier<Mixture>> challengers(Sample sample, Sample part, Mixture best, long seed) {
    List<Supplier<Mixture>> starts =
        new ArrayList<>(SeededStarts.challengers(sample, part, best, seed));
    LocalRows rows = sample.rows();
    int shakes =
        rows.length() > SHAKEN_ROWS
            ? 0
            : Math.min(SHAKES, defaultStarts(best.k(), best.dimension()) / 4);
    for (int i = 0; i < shakes; i++) {
      long own = Seeds.mix(seed, i);
      // A step under random weights (a Bayesian bootstrap) moves the fit by about its standard
      // error.
      starts.add(
          () ->
              begin(best, sample.regulariser())
                  .after(
                      2,
                      rows.reweighted(
                          row -> rows.weight(row) * -Math.log1p(-Seeds.uniform(own, row))))
                  .mixture());
    }
    return starts;
  }

  @Override
  public double parameters(int k, int dimension) {
    return (equalWeights ? 0 : k - 1.0)
        + (double) k * dimension
        + restriction.parameters(k, dimension);
  }

  @Override
  public boolean dependsOnUnits() {
    return restriction.kind() == Restriction.Kind.EIGENVALUE
        || restriction.kind() == Restriction.Kind.SHARED_SPHERICAL;
  }

  @Override
  public boolean shrinksSmallClusters() {
    return restriction.kind() == Restriction.Kind.DETERMINANT;
  }
}
