package robustmix.fit.update;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.category.ForeignLevels;
import robustmix.core.category.LevelProfile;
import robustmix.core.category.Levels;
import robustmix.core.math.ChiSquare;
import robustmix.core.math.Point;
import robustmix.core.math.SecondOrder;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.Rows;
import robustmix.core.rows.Statistics;
import robustmix.method.Estimate;
import robustmix.method.em.EmPass;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Fences;
import robustmix.model.feature.Sample;
import robustmix.model.feature.UserCluster;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Gaussian;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Form;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Scatter;
import robustmix.model.shape.Shape;

/**
 * An iterate of an update: EM on the new rows, with the old rows' statistics added at each step.
 * New rows outside a cluster's ellipsoid have no say in it, and a noise component discounts the
 * strays inside.
 *
 * @param population rows that stand for the clusters, so that a bad batch cannot shape the noise's
 *     bounds or the fences
 * @param reach the d² of that ellipsoid; infinite for a model without noise
 * @param scatters of the old and new rows together; empty before the first step, which makes the
 *     choices
 */
record UpdateEstimate(
    NoisyMixture fit,
    List<Remembered> past,
    Sample population,
    Regulariser regulariser,
    double reach,
    List<Scatter> scatters)
    implements Estimate {
  @Override
  public Mixture mixture() {
    return fit.clusters();
  }

  @Override
  public boolean mayCircle() {
    return fit.form().isLowRank();
  }

  @Override
  public Step step(Rows rows) {
    Mixture current = mixture();
    EmPass.Sums sums =
        rows.aggregate(
            fit.pass(
                    population,
                    false,
                    0,
                    fit.options().noise() ? Fences.around(current.means(), population) : null)
                .within(reach));
    Point pulls =
        Point.of(
            current.k(),
            j -> sums.moments().get(j).weight() / current.family().meanWeight() / rows.unit());
    List<Scatter> both =
        IntStream.range(0, current.k())
            .mapToObj(
                j ->
                    new Scatter(
                        past.get(j).moments().weight() + sums.weights().get(j) / rows.unit(),
                        past.get(j)
                            .covariance(
                                pulls.get(j),
                                sums.moments().get(j).mean(),
                                covariance(sums.moments().get(j)))))
            .toList();
    Form form = scatters.isEmpty() ? fit.form().chosen(both, regulariser) : fit.form();
    List<Shape> shapes = form.next(current.shapes(), both, regulariser, 1);
    List<Levels> levels = levels(sums, rows.unit());
    Mixture next =
        current.with(
            j ->
                new Component(
                    both.get(j).rows(),
                    past.get(j).mean(pulls.get(j), sums.moments().get(j).mean()),
                    shapes.get(j),
                    levels.get(j)));
    return new Step(
        sums.logLikelihood(),
        new UpdateEstimate(
            new NoisyMixture(
                next, fit.noise(sums, population), form, fit.intervals(), fit.options()),
            past,
            population,
            regulariser,
            reach,
            both));
  }

  /** With what the cut takes from a Gaussian, and what rounding has taken from any column. */
  private SecondOrder covariance(Statistics moments) {
    Family family = mixture().family();
    return moments
        .covariance()
        .times(
            family instanceof Gaussian && Double.isFinite(reach)
                ? ChiSquare.consistencyFactor(family.dimension(), reach)
                : family.meanWeight())
        .plusDiagonal(regulariser.floor());
  }

  private List<Levels> levels(EmPass.Sums sums, double unit) {
    LevelProfile profile = population.levels();
    if (profile.isEmpty()) {
      return mixture().levels();
    }
    List<Point> counts =
        IntStream.range(0, past.size())
            .mapToObj(
                j ->
                    Point.of(
                        profile.overall().size(),
                        l -> past.get(j).levels().get(l) + sums.levels().get(j).get(l) / unit))
            .toList();
    return scatters.isEmpty()
        ? profile.fitted(counts)
        : profile.refitted(counts, mixture().levels());
  }

  /**
   * What the next update starts from. Full covariances are kept as the rows have them: what they
   * borrow is chosen anew.
   */
  List<UserCluster> remembered() {
    return IntStream.range(0, scatters.size())
        .mapToObj(
            j ->
                new UserCluster(
                    scatters.get(j).rows(),
                    mixture().get(j).mean(),
                    scatters.get(j).known() instanceof Symmetric own
                        ? own
                        : mixture().get(j).shape().matrix()))
        .toList();
  }

  /** The clusters keep their order. */
  Mixture result() {
    Point rows = Point.of(scatters.size(), j -> scatters.get(j).rows());
    return mixture()
        .withShapes(fit.form().predictive(mixture().shapes(), rows))
        .withLevels(ForeignLevels.marked(mixture().levels(), rows));
  }
}
