package robustmix.select;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.feature.Sample;
import robustmix.feature.Units;
import robustmix.math.Point;
import robustmix.math.Quantiles;
import robustmix.method.Method;
import robustmix.mixture.FlooredLikelihood;
import robustmix.mixture.Mixture;
import robustmix.mixture.Screening;
import robustmix.rows.Rows;

/** BIC and ICL as in the RGMM paper's (5), on the floored log-likelihood. */
public final class Criteria {
  /** A floor within this of the winner's own would not change the winner. */
  private static final double CLOSE_ENOUGH = 0.5;

  private Criteria() {}

  /** Against the floor of a good fit: first the lowest of all their floors, then the winner's. */
  private static List<FlooredLikelihood> likelihoods(
      Rows rows, Sample sample, List<Mixture> fits, double[] penalties) {
    double noise = FlooredLikelihood.noiseLevel(sample.rows(), fits, sample.logVolume());
    Point floors = FlooredLikelihood.floors(fits).map(floor -> Math.max(floor, noise));
    List<FlooredLikelihood> first = FlooredLikelihood.of(rows, fits, floors.min());
    double winners =
        floors.get(
            Quantiles.argMax(
                Point.of(fits.size(), i -> first.get(i).value() - penalties[i]).toArray()));
    return winners - floors.min() < CLOSE_ENOUGH
        ? first
        : FlooredLikelihood.of(rows, fits, winners);
  }

  /** Scores fits of ascending k, in the user's units. */
  public static List<Score> of(
      Method method, Rows rows, Sample sample, Units units, List<Mixture> fits) {
    double[] penalties =
        fits.stream()
            .mapToDouble(
                fit -> method.parameters(fit.k(), fit.dimension()) * Math.log(rows.count()) / 2)
            .toArray();
    List<FlooredLikelihood> likelihoods = likelihoods(rows, sample, fits, penalties);
    List<Score> scores = new ArrayList<>();
    double bestSoFar = Double.NEGATIVE_INFINITY;
    double entropyOfBest = 0;
    for (int i = 0; i < fits.size(); i++) {
      FlooredLikelihood own = likelihoods.get(i);
      double likelihood = own.value() + units.logJacobian() * rows.count();
      double entropy = own.entropy();
      // A component that takes the outliers relieves the clusters of them, and two halves of a
      // cluster gain a little on every row from the floor. On many rows either would outweigh the
      // penalty, so such a fit counts as no better than the best with a smaller k.
      int spare =
          own.impostors()
              + (int)
                  IntStream.range(0, fits.get(i).k())
                      .filter(new Screening(fits.get(i))::isTwin)
                      .count();
      if (spare > 0 && fits.get(0).k() <= fits.get(i).k() - spare && likelihood > bestSoFar) {
        likelihood = bestSoFar;
        entropy = entropyOfBest;
      } else if (likelihood > bestSoFar) {
        bestSoFar = likelihood;
        entropyOfBest = entropy;
      }
      scores.add(
          new Score(
              fits.get(i).k(),
              likelihood,
              likelihood - penalties[i],
              likelihood - penalties[i] - entropy));
    }
    return scores;
  }
}
