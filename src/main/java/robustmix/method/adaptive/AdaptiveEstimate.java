package robustmix.method.adaptive;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import robustmix.core.category.ForeignLevels;
import robustmix.core.category.Levels;
import robustmix.core.math.Point;
import robustmix.core.rows.Rows;
import robustmix.core.rows.Statistics;
import robustmix.method.Movable;
import robustmix.method.em.EmPass;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Fences;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Clustering;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Scatter;
import robustmix.model.shape.Shape;

/**
 * An iterate on all rows. Its first step makes the sample's choices again, on all rows, and then
 * fixes them. From there each step is one of EM, and the objective never falls.
 *
 * @param fixed whether the choices are made
 */
record AdaptiveEstimate(NoisyMixture fit, Sample sample, @Nullable Fences fences, boolean fixed)
    implements Movable {
  /**
   * The tails and the noise trade rows, so they are chosen until the tails stay, but no more often
   * than this.
   */
  private static final int MAX_CHOICES = 6;

  @Override
  public Mixture mixture() {
    return fit.clusters();
  }

  @Override
  public Step step(Rows rows) {
    if (!fixed) {
      return prepared(rows).step(rows);
    }
    EmPass.Sums sums = rows.aggregate(fit.pass(sample, false, 0, fences));
    List<Scatter> scatters = exactScatters(sums, rows);
    OptionalDouble before = fit.form().merit(mixture().shapes(), scatters);
    // Where no ascent can be checked, the faster divisor serves.
    NoisyMixture next =
        fit.withLevels(sums, sample, rows.unit(), false)
            .updated(
                sums,
                before.isPresent() ? scatters : fit.scatters(sums, rows),
                sample,
                mixture().family(),
                1);
    // A floor, or a form's help for few rows, may cost more than the step gains; then only the
    // means move.
    if (before.isPresent()
        && fit.form().merit(next.clusters().shapes(), scatters).orElseThrow()
            < before.getAsDouble()) {
      Mixture moved = next.clusters();
      next =
          new NoisyMixture(
              moved.with(j -> moved.get(j).withCovariance(mixture().get(j).shape())),
              next.noise(),
              fit.form(),
              fit.intervals(),
              fit.options());
    }
    return new Step(
        sums.logLikelihood()
            + rows.unit()
                * (fit.form().logPrior(mixture().shapes())
                    + mixture().levels().stream().mapToDouble(Levels::logPrior).sum()),
        new AdaptiveEstimate(next, sample, fences, true));
  }

  /** A step of the power method need not ascend, and directions of like strength trade places. */
  @Override
  public boolean mayCircle() {
    return fit.form().isLowRank();
  }

  /** Low-rank shapes cannot be blended. */
  @Override
  public Optional<Movable> movable() {
    return fit.form().isLowRank() ? Optional.empty() : Optional.of(this);
  }

  /** The clusters and then the noise. */
  @Override
  public Mixture state() {
    return fit.whole(1);
  }

  @Override
  public Movable prepared(Rows rows) {
    return fixed ? this : new AdaptiveEstimate(settled(rows), sample, fences, true);
  }

  @Override
  public Movable at(Mixture state) {
    return new AdaptiveEstimate(fit.at(state, sample), sample, fences, fixed);
  }

  @Override
  public Movable reopened() {
    return new AdaptiveEstimate(fit.with(fit.form().reopened()), sample, fences, false);
  }

  @Override
  public boolean ascends() {
    return true;
  }

  private NoisyMixture settled(Rows rows) {
    NoisyMixture current = fit;
    for (int choice = 1; ; choice++) {
      EmPass.Sums sums = rows.aggregate(current.pass(sample, true, 0, fences));
      NoisyMixture next = current.chosen(sums, sample, rows, true);
      if (next.clusters().family().equals(current.clusters().family()) || choice == MAX_CHOICES) {
        NoisyMixture narrowed =
            new NoisyMixture(
                next.clusters(),
                next.noise(),
                next.form(),
                next.options().resumes() ? next.intervals() : narrowed(next.intervals(), sums),
                next.options());
        return narrowed.with(
            next.form().fixed(narrowed.scatters(sums, rows), sample.regulariser()));
      }
      current = next;
    }
  }

  /**
   * The search takes a spike for a wide interval, which would hide strange rows. Beyond the grid's,
   * half a cluster's deviation is enough.
   */
  private List<Point> narrowed(List<Point> intervals, EmPass.Sums sums) {
    Point floor = sample.regulariser().floor();
    return IntStream.range(0, intervals.size())
        .mapToObj(
            j -> {
              Point own = sums.moments().get(j).covariance().diagonal();
              return Point.of(
                  own.size(),
                  f -> Math.min(intervals.get(j).get(f), Math.max(floor.get(f), own.get(f) / 4)));
            })
        .toList();
  }

  /** Divided by Σ τ, as EM's guarantee needs. */
  private List<Scatter> exactScatters(EmPass.Sums sums, Rows rows) {
    return IntStream.range(0, mixture().k())
        .mapToObj(
            j -> {
              Statistics moments = sums.moments().get(j);
              double weight = sums.weights().get(j);
              return new Scatter(
                  weight / rows.unit(),
                  moments
                      .covariance()
                      .plusDiagonal(fit.intervals().get(j))
                      .times(weight > 0 ? moments.weight() / weight : 0));
            })
        .toList();
  }

  @Override
  public Outcome finish(Rows rows) {
    String tails =
        Double.isFinite(mixture().family().freedom())
            ? String.format(
                Locale.ROOT, "heavy tails (%.1f degrees of freedom)", mixture().family().freedom())
            : "light tails";
    List<Shape> shapes = mixture().shapes();
    List<String> choices =
        sample.isAllCategories()
            ? List.of()
            : mixture().k() == 1 && !mixture().isCompact()
                ? List.of(tails)
                : List.of(tails, fit.form().inWords(shapes, rows.count() / mixture().k()));
    Point sizes = mixture().weights().times(rows.count() * (1 - fit.noise().weight()));
    Mixture result =
        mixture()
            .withShapes(fit.form().predictive(shapes, sizes))
            .withLevels(ForeignLevels.marked(mixture().levels(), sizes));
    return new Outcome(Clustering.of(result.largestFirst()), Optional.empty(), choices);
  }
}
