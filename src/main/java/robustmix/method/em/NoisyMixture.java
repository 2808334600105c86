package robustmix.method.em;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.Rows;
import robustmix.core.rows.SplitRows;
import robustmix.core.rows.Statistics;
import robustmix.model.feature.ColumnProfile;
import robustmix.model.feature.Fences;
import robustmix.model.feature.Sample;
import robustmix.model.feature.Ties;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Form;
import robustmix.model.shape.Scatter;
import robustmix.model.shape.Shape;

/**
 * Clusters and noise as EM moves them. Between its steps, the tails, the form of the covariances
 * and the intervals of tied values can be chosen anew.
 *
 * @param noise its weight is its share of all rows
 * @param intervals for each cluster and then the noise, the mean variance of its cells' intervals
 */
public record NoisyMixture(
    Mixture clusters, Component noise, Form form, List<Point> intervals, EmOptions options) {
  /** A search can do without the moments of rows that are this unlikely to be a cluster's. */
  private static final double NEGLIGIBLE = 1e-3;

  /** The noise settles in a few steps, since it has no centre to find. */
  private static final int NOISE_STEPS = 4;

  /**
   * What a pass showed of the mixture, with sums that count rows.
   *
   * @param sums of the pass, from which the next step can be taken
   * @param sizes the rows of each cluster
   * @param entropies of each cluster's claim to its rows
   * @param blur what the intervals of tied values add to each cluster's d²
   * @param priorCost of the covariances and the shares of levels: their log-likelihood less their
   *     evidence
   */
  public record Review(
      EmPass.Sums sums,
      double logLikelihood,
      Point sizes,
      Point entropies,
      Point blur,
      double priorCost) {}

  public static NoisyMixture from(Mixture start, EmOptions options, Sample sample) {
    return around(
        new Mixture(options.firstFamily(start.dimension()), start.components()), options, sample);
  }

  /** With the first guess at the noise. */
  public static NoisyMixture around(Mixture clusters, EmOptions options, Sample sample) {
    Component noise = Noise.first(sample);
    Form form = options.firstForm(clusters.dimension());
    return new NoisyMixture(
            clusters,
            options.noise() ? noise : noise.withWeight(0),
            form,
            Collections.nCopies(clusters.k() + 1, Point.zero(clusters.dimension())),
            options)
        .with(form, sample);
  }

  /** Fits only the noise and the intervals, around clusters that are fitted already. */
  public static NoisyMixture beside(Mixture clusters, EmOptions options, Sample sample) {
    NoisyMixture fit = around(clusters, options, sample);
    fit = fit.clusters.isCompact() ? fit.withCloseNoise(sample) : fit;
    for (int step = 0; step < NOISE_STEPS; step++) {
      EmPass.Sums sums = fit.pass(sample, true);
      NoisyMixture measured = fit.withIntervals(sums, sample);
      fit =
          new NoisyMixture(
              fit.clusters, measured.noise(sums, sample), fit.form, measured.intervals, options);
    }
    return fit;
  }

  /** In another form, to which the shapes are converted if they must be. */
  public NoisyMixture with(Form other, Sample sample) {
    if (other.accepts(clusters.shapes())) {
      return with(other);
    }
    List<Scatter> whole =
        clusters.components().stream()
            .map(each -> new Scatter(each.weight() * sample.rows().count(), each.shape().matrix()))
            .toList();
    return new NoisyMixture(
        clusters.withShapes(other.adopted(whole, sample.regulariser())),
        noise,
        other,
        intervals,
        options);
  }

  public NoisyMixture with(Form other) {
    return new NoisyMixture(clusters, noise, other, intervals, options);
  }

  private EmPass.Sums pass(Sample sample, boolean thorough) {
    return new SplitRows(sample.rows()).aggregate(pass(sample, thorough, NEGLIGIBLE, null));
  }

  /** The clusters and then the noise, whose weight is discounted by a factor. */
  public Mixture whole(double discount) {
    return new Mixture(
        clusters.family(),
        Stream.concat(
                clusters.components().stream()
                    .map(each -> each.withWeight(each.weight() * (1 - noise.weight()))),
                Stream.of(noise.withWeight(noise.weight() * discount)))
            .toList());
  }

  /** From such a mixture, with the shapes and the noise brought within their bounds. */
  public NoisyMixture at(Mixture whole, Sample sample) {
    Component last = whole.get(clusters.k());
    Mixture moved = Mixture.of(whole.family(), whole.components().subList(0, clusters.k()));
    return new NoisyMixture(
        moved.withShapes(form.allowed(moved.shapes(), sample.regulariser())),
        options.noise()
            ? Noise.of(last.weight(), last.shape().variances(), sample, largestShape())
            : noise,
        form,
        intervals,
        options);
  }

  public EmPass pass(Sample sample, boolean thorough, double negligible, @Nullable Fences fences) {
    Mixture whole = whole(Noise.DISCOUNT);
    List<Ties> ties = sample.columns().stream().map(ColumnProfile::ties).toList();
    return new EmPass(
        whole,
        whole.blur(intervals),
        thorough,
        ties,
        sample.levels().overall().size(),
        negligible,
        fences,
        Double.POSITIVE_INFINITY);
  }

  /** On the sample: one step that chooses, and then so many that do not. */
  public NoisyMixture advanced(Sample sample, int steps) {
    return advanced(pass(sample, true), sample, steps);
  }

  /** The same, given this mixture's thorough pass. */
  public NoisyMixture advanced(EmPass.Sums first, Sample sample, int steps) {
    NoisyMixture fit = chosen(first, sample, sample.rows(), false);
    for (int step = 0; step < steps; step++) {
      EmPass.Sums sums = fit.pass(sample, false);
      fit =
          fit.withLevels(sums, sample, sample.rows().unit(), false)
              .updated(sums, fit.scatters(sums, sample.rows()), sample, fit.clusters.family(), 1);
    }
    return fit;
  }

  /** A step from a thorough pass over some rows, with everything chosen anew. */
  public NoisyMixture chosen(EmPass.Sums sums, Sample sample, Rows rows, boolean closely) {
    NoisyMixture measured = withIntervals(sums, sample);
    List<Scatter> scatters = measured.scatters(sums, rows);
    Tails.Law law = options.choose(sums.tails(), sample, rows, closely);
    double scale = law.scale() / sums.tails().fit(clusters.family()).scale();
    return measured
        .with(form.chosen(scatters, sample.regulariser()))
        .withLevels(sums, sample, rows.unit(), true)
        .updated(sums, scatters, sample, law.family(), scale);
  }

  /**
   * With the clusters' shares of the levels from a pass, which borrow as they did unless that is to
   * be chosen.
   */
  public NoisyMixture withLevels(EmPass.Sums sums, Sample sample, double unit, boolean choose) {
    LevelProfile profile = sample.levels();
    if (profile.isEmpty()) {
      return this;
    }
    List<Point> counts = counts(sums, unit);
    List<Levels> next =
        !options.noise()
            ? counts.stream().map(profile::plain).toList()
            : choose ? profile.fitted(counts) : profile.refitted(counts, clusters.levels());
    return new NoisyMixture(clusters.withLevels(next), noise, form, intervals, options);
  }

  private List<Point> counts(EmPass.Sums sums, double unit) {
    return sums.levels().stream().limit(clusters.k()).map(own -> own.times(1 / unit)).toList();
  }

  public Review review(Sample sample) {
    EmPass.Sums sums = pass(sample, true);
    double unit = sample.rows().unit();
    return new Review(
        sums,
        sums.logLikelihood() / unit,
        Point.of(clusters.k(), j -> sums.weights().get(j) / unit),
        Point.of(clusters.k(), j -> Math.max(0, sums.entropies().get(j) / unit)),
        clusters.blur(intervals),
        form.cost(scatters(sums, sample.rows()), clusters.shapes(), sample.regulariser())
            + sample.levels().cost(counts(sums, unit), clusters.levels()));
  }

  private NoisyMixture withIntervals(EmPass.Sums sums, Sample sample) {
    return new NoisyMixture(
        clusters,
        noise,
        form,
        IntStream.rangeClosed(0, clusters.k())
            .mapToObj(
                j -> sums.weights().get(j) > 0 ? intervals(sums, j, sample) : intervals.get(j))
            .toList(),
        options);
  }

  /** What a finished fit gave a cluster's ties is what its variance has beyond that of its rows. */
  private Point intervals(EmPass.Sums sums, int j, Sample sample) {
    Point whole = sums.intervals().get(j).times(1 / sums.weights().get(j));
    if (!options.resumes() || j == clusters.k()) {
      return whole;
    }
    Point floor = sample.regulariser().floor();
    Point given =
        clusters
            .get(j)
            .shape()
            .variances()
            .times(1 / clusters.family().meanWeight())
            .minus(sums.moments().get(j).covariance().diagonal());
    return Point.of(
        whole.size(), f -> Math.min(whole.get(f), Math.max(floor.get(f), given.get(f))));
  }

  /** Divided by Σ τ u and not by Σ τ, which has the same fixed point and reaches it sooner. */
  public List<Scatter> scatters(EmPass.Sums sums, Rows rows) {
    return IntStream.range(0, clusters.k())
        .mapToObj(
            j ->
                new Scatter(
                    sums.weights().get(j) / rows.unit(),
                    sums.moments()
                        .get(j)
                        .covariance()
                        .plusDiagonal(intervals.get(j))
                        .times(clusters.family().meanWeight())))
        .toList();
  }

  public List<Scatter> scatters(Sample sample) {
    return scatters(pass(sample, false), sample.rows());
  }

  public NoisyMixture updated(
      EmPass.Sums sums, List<Scatter> scatters, Sample sample, Family family, double scale) {
    if (scatters.stream().allMatch(each -> each.rows() == 0)) {
      return this;
    }
    List<Shape> shapes = form.next(clusters.shapes(), scatters, sample.regulariser(), scale);
    Mixture next =
        Mixture.of(
            family,
            IntStream.range(0, clusters.k())
                .mapToObj(
                    j ->
                        new Component(
                            scatters.get(j).rows(),
                            sums.moments().get(j).mean(),
                            shapes.get(j),
                            clusters.get(j).levels()))
                .toList());
    return new NoisyMixture(next, noise(sums, sample), form, intervals, options);
  }

  /** The next noise. */
  public Component noise(EmPass.Sums sums, Sample sample) {
    int last = clusters.k();
    Statistics moments = sums.moments().get(last);
    if (!options.noise()) {
      return noise;
    }
    if (!(moments.weight() > 0)) {
      return clusters.isCompact()
          ? Noise.of(0, Point.zero(clusters.dimension()), sample, largestShape())
          : noise;
    }
    double pull = moments.weight() / sums.weights().get(last);
    Point squares = moments.squares().times(1 / moments.weight()).plus(intervals.get(last));
    return Noise.of(
        sums.weights().get(last) / sums.weight(), squares.times(pull), sample, largestShape());
  }

  private Shape largestShape() {
    return clusters.get(Quantiles.argMax(clusters.weights().toArray())).shape();
  }

  /** With the noise no broader than the data, for clusters that are good already. */
  public NoisyMixture withCloseNoise(Sample sample) {
    Component close =
        Noise.of(noise.weight(), Point.zero(clusters.dimension()), sample, largestShape());
    return options.noise() ? new NoisyMixture(clusters, close, form, intervals, options) : this;
  }
}
