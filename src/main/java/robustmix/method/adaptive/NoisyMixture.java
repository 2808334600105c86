package robustmix.method.adaptive;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.feature.ColumnProfile;
import robustmix.feature.Sample;
import robustmix.feature.Ties;
import robustmix.math.Point;
import robustmix.math.Symmetric;
import robustmix.mixture.Component;
import robustmix.mixture.Family;
import robustmix.mixture.Mixture;
import robustmix.mixture.Student;
import robustmix.rows.Moments;
import robustmix.shape.Covariance;
import robustmix.shape.Prior;
import robustmix.shape.Regulariser;
import robustmix.shape.Scatter;

/**
 * Clusters and noise on the sample, as the search moves them: EM steps, between which the tails,
 * the prior and the intervals of tied values are chosen anew.
 *
 * @param noise its weight is its share of all rows
 * @param intervals for each cluster and then the noise, the mean variance of its cells' intervals
 */
public record NoisyMixture(Mixture clusters, Component noise, Prior prior, List<Point> intervals) {
  /** A search can do without the moments of rows that are this unlikely to be a cluster's. */
  private static final double NEGLIGIBLE = 1e-3;

  /** The noise settles in a few steps, since it has no centre to find. */
  private static final int NOISE_STEPS = 4;

  /** The tails before any are chosen: heavy enough for a rough start to reach its rows. */
  private static final double FIRST_FREEDOM = 8;

  /**
   * What a pass showed of the mixture, with sums that count rows.
   *
   * @param sizes the rows of each cluster
   * @param entropies of each cluster's claim to its rows
   * @param blur what the intervals of tied values add to each cluster's d²
   * @param covarianceCost see {@link Prior#cost}
   */
  public record Review(
      double logLikelihood, Point sizes, Point entropies, Point blur, double covarianceCost) {}

  public static NoisyMixture from(Mixture start, Prior prior, Sample sample) {
    return around(
        new Mixture(new Student(start.dimension(), FIRST_FREEDOM), start.components()),
        prior,
        sample);
  }

  private static NoisyMixture around(Mixture clusters, Prior prior, Sample sample) {
    return new NoisyMixture(
        clusters,
        Noise.first(sample),
        prior,
        Collections.nCopies(clusters.k() + 1, Point.zero(clusters.dimension())));
  }

  /** Fits only the noise and the intervals, around clusters that some other method has fitted. */
  public static NoisyMixture beside(Mixture clusters, Sample sample) {
    NoisyMixture fit = around(clusters, Prior.moderate(clusters.dimension()), sample);
    for (int step = 0; step < NOISE_STEPS; step++) {
      EmPass.Sums sums = fit.pass(sample, true);
      NoisyMixture measured = fit.withIntervals(sums);
      fit = new NoisyMixture(clusters, measured.noise(sums, sample), fit.prior, measured.intervals);
    }
    return fit;
  }

  public NoisyMixture with(Prior other) {
    return new NoisyMixture(clusters, noise, other, intervals);
  }

  private EmPass.Sums pass(Sample sample, boolean thorough) {
    List<Component> all =
        Stream.concat(
                clusters.components().stream()
                    .map(each -> each.withWeight(each.weight() * (1 - noise.weight()))),
                Stream.of(noise.withWeight(noise.weight() * Noise.DISCOUNT)))
            .toList();
    Mixture whole = new Mixture(clusters.family(), all);
    List<Ties> ties =
        thorough ? sample.columns().stream().map(ColumnProfile::ties).toList() : List.of();
    return sample.rows().aggregate(new EmPass(whole, whole.blur(intervals), ties, NEGLIGIBLE));
  }

  /** One step that chooses, and then so many that do not. */
  public NoisyMixture advanced(Sample sample, int steps) {
    EmPass.Sums sums = pass(sample, true);
    NoisyMixture measured = withIntervals(sums);
    Prior chosen = prior.chosen(measured.scatters(sums, sample), sample.regulariser());
    Tails.Law law =
        sums.tails()
            .best(sample.dimension(), sample.rows().unit() * Math.log(sample.rows().count()) / 2);
    double scale = law.scale() / sums.tails().fit(clusters.family()).scale();
    NoisyMixture fit = measured.with(chosen).updated(sums, sample, law.family(), scale);
    for (int step = 0; step < steps; step++) {
      fit = fit.updated(fit.pass(sample, false), sample, law.family(), 1);
    }
    return fit;
  }

  public Review review(Sample sample) {
    EmPass.Sums sums = pass(sample, true);
    double unit = sample.rows().unit();
    List<Covariance> fitted = clusters.components().stream().map(Component::covariance).toList();
    return new Review(
        sums.logLikelihood() / unit,
        Point.of(clusters.k(), j -> sums.weights().get(j) / unit),
        Point.of(clusters.k(), j -> Math.max(0, sums.entropies().get(j) / unit)),
        clusters.blur(intervals),
        prior.cost(scatters(sums, sample), fitted, sample.regulariser()));
  }

  private NoisyMixture withIntervals(EmPass.Sums sums) {
    return new NoisyMixture(
        clusters,
        noise,
        prior,
        IntStream.rangeClosed(0, clusters.k())
            .mapToObj(
                j ->
                    sums.weights().get(j) > 0
                        ? sums.intervals().get(j).times(1 / sums.weights().get(j))
                        : intervals.get(j))
            .toList());
  }

  /** Divided by Σ τ u and not by Σ τ, which has the same fixed point and reaches it sooner. */
  private List<Scatter> scatters(EmPass.Sums sums, Sample sample) {
    return IntStream.range(0, clusters.k())
        .mapToObj(
            j ->
                new Scatter(
                    sums.weights().get(j) / sample.rows().unit(),
                    sums.moments()
                        .get(j)
                        .covariance()
                        .plusDiagonal(intervals.get(j))
                        .times(Pull.mean(clusters.family()))))
        .toList();
  }

  public List<Scatter> scatters(Sample sample) {
    return scatters(pass(sample, false), sample);
  }

  private NoisyMixture updated(EmPass.Sums sums, Sample sample, Family family, double scale) {
    List<Scatter> scatters = scatters(sums, sample);
    if (scatters.stream().allMatch(each -> each.rows() == 0)) {
      return this;
    }
    Regulariser regulariser = sample.regulariser();
    List<Symmetric> covariances = prior.estimates(scatters, regulariser);
    // The intervals keep a tied column wide enough, so this floor only guards the arithmetic.
    Regulariser arithmetic = regulariser.times(0.1);
    Mixture next =
        Mixture.of(
            family,
            IntStream.range(0, clusters.k())
                .mapToObj(
                    j ->
                        new Component(
                            scatters.get(j).rows(),
                            sums.moments().get(j).mean(),
                            arithmetic.bound(covariances.get(j).times(scale))))
                .toList());
    return new NoisyMixture(next, noise(sums, sample), prior, intervals);
  }

  private Component noise(EmPass.Sums sums, Sample sample) {
    int last = clusters.k();
    Moments moments = sums.moments().get(last);
    Point squares =
        moments.weight() > 0
            ? moments
                .products()
                .diagonal()
                .times(1 / moments.weight())
                .plus(intervals.get(last))
                .times(Pull.mean(clusters.family()))
            : noise.shape().variances();
    return Noise.of(sums.weights().get(last) / sample.rows().weight(), squares, sample);
  }
}
