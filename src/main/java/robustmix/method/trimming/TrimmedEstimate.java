package robustmix.method.trimming;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Rows;
import robustmix.method.Estimate;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.mixture.Trimming;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;

/**
 * An iterate of TCLUST or EMT.
 *
 * @param guess where the next threshold is expected
 * @param confident whether the last guess was right
 */
record TrimmedEstimate(
    TrimmingMethod method,
    Mixture mixture,
    Regulariser regulariser,
    Bracket guess,
    boolean confident)
    implements Estimate {

  /** The threshold's moves shrink as the fit settles; thrice the last one seldom falls short. */
  private static final double REACH = 3;

  /** The start is made to meet the restriction, or the first step could lower the objective. */
  static TrimmedEstimate at(TrimmingMethod method, Mixture start, Regulariser regulariser) {
    List<Symmetric> scatters =
        start.components().stream().map(each -> each.covariance().matrix()).toList();
    // Only proportions matter here; the scale says that the start's shapes are to be trusted.
    List<Covariance> covariances =
        method.restriction().solve(scatters, start.weights().times(1e9), regulariser).covariances();
    Mixture gaussian = Mixture.gaussian(start.components());
    Mixture first =
        gaussian.with(
            j ->
                new Component(
                    method.equalWeights() ? 1 : start.get(j).weight(),
                    start.get(j).mean(),
                    covariances.get(j)));
    double edge = first.family().squaredRadius(Math.min(Family.DEFAULT_LEVEL, 1 - method.trim()));
    double guess = first.quantile(Component::height, 0.5) + first.family().logDensity(edge);
    return new TrimmedEstimate(method, first, regulariser, Bracket.around(guess, 0), false);
  }

  @Override
  public Step step(Rows rows) {
    Trimmer.Cut cut =
        new Trimmer(mixture, method.soft(), false)
            .keep(rows, method.countedWeight(rows), guess, confident);
    List<Moments> moments = cut.kept().moments();
    Point weights = cut.kept().weights();
    List<Covariance> covariances = covariances(moments, weights.times(1 / rows.unit()));
    Mixture next =
        mixture.with(
            j ->
                new Component(
                    method.equalWeights() ? 1 : weights.get(j),
                    moments.get(j).mean(),
                    covariances.get(j)));
    double moved = Math.abs(cut.threshold() - guess.middle());
    // A bracket that served shrinks slowly, since one move may be small by chance.
    Bracket nextGuess =
        Bracket.around(
            cut.threshold(), Math.max(REACH * moved, cut.foreseen() ? guess.reach() / 2 : 0));
    return new Step(
        cut.kept().objective(),
        new TrimmedEstimate(method, next, regulariser, nextGuess, cut.foreseen()));
  }

  private List<Covariance> covariances(List<Moments> moments, Point counts) {
    List<Covariance> current = mixture.components().stream().map(Component::covariance).toList();
    List<Symmetric> scatters =
        IntStream.range(0, mixture.k())
            .mapToObj(
                j -> counts.get(j) > 0 ? moments.get(j).covariance() : current.get(j).matrix())
            .toList();
    Restriction.Solution fit = method.restriction().solve(scatters, counts, regulariser);
    // A regularised solution is no longer the exact maximum, and must not lower the objective.
    boolean worse =
        !fit.exact()
            && misfit(fit.covariances(), scatters, counts) > misfit(current, scatters, counts);
    return worse ? current : fit.covariances();
  }

  /** Σ n (log |Σ| + tr Σ⁻¹ S), which is −2 times the log-likelihood, up to a constant. */
  private static double misfit(
      List<Covariance> covariances, List<Symmetric> scatters, Point counts) {
    return counts.dot(
        Point.of(
            counts.size(),
            j ->
                covariances.get(j).logDeterminant()
                    + covariances.get(j).traceOfRatio(scatters.get(j))));
  }

  @Override
  public Outcome finish(Rows rows) {
    Mixture result = mixture.largestFirst();
    Trimmer.Cut cut =
        new Trimmer(result, method.soft(), true)
            .keep(rows, method.countedWeight(rows), guess, confident);
    // With nothing trimmed, no new row is either, however unlikely.
    double threshold = method.trim() == 0 ? -Double.MAX_VALUE : cut.threshold();
    return new Outcome(
        new Clustering(result, Trimming.of(result, threshold, method.soft(), method.trim())),
        Optional.of(new Kept(cut.kept().objective(), cut.kept().logLikelihood())),
        List.of());
  }
}
