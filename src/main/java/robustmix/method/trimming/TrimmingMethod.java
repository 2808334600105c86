package robustmix.method.trimming;

import robustmix.core.math.Quantiles;
import robustmix.core.rows.Rows;
import robustmix.error.BadInputException;
import robustmix.method.Estimate;
import robustmix.method.Method;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Mixture;

/**
 * TCLUST (García-Escudero, Gordaliza, Matrán and Mayo-Iscar) and EMT (Gallegos and Ritter).
 *
 * @param trim the share α of the rows that is left out
 * @param soft EMT if true: rows are scored by Σ α f and shared by the posterior. TCLUST if false:
 *     they are scored by max α f and go to that cluster.
 */
public record TrimmingMethod(
    double trim, boolean soft, Restriction restriction, boolean equalWeights) implements Method {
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
              + " features need at least %d. Lower trim or k, or use fewer features."
              + " AdaptiveMixture (--method adaptive) needs no such number.",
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
  public Method onSample(double drawn, double all) {
    double error = Math.sqrt(trim * (1 - trim) * Math.max(0, 1.0 / drawn - 1.0 / all));
    return new TrimmingMethod(
        Math.min((1 + trim) / 2, trim + 3 * error), soft, restriction, equalWeights);
  }

  @Override
  public Estimate begin(Mixture start, Sample sample) {
    return TrimmedEstimate.at(this, start, sample.regulariser());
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
}
