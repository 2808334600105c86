package robustmix.method.sestimator;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.method.Estimate;
import robustmix.method.start.KTau;
import robustmix.method.start.Neighbourhood;
import robustmix.method.start.RandomStarts;
import robustmix.method.start.Voronoi;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;

/** The paper's start: K-Tau centres, and the S-estimate of the scatter of each centre's rows. */
public final class PublishedStart {
  /** With a third of a group outlying, one of 20 subsets of three rows is clean but for 0.1%. */
  private static final int SUBSETS = 20;

  /** Beyond this many features hardly any random subset is clean; the inner half must serve. */
  private static final int SUBSET_DIMENSIONS = 10;

  /** Steps for each subset: enough to tell which will end smallest. */
  private static final int TRIAL_STEPS = 3;

  private PublishedStart() {}

  public static Mixture of(Sample sample, int k, int starts, long seed) {
    LocalRows rows = sample.rows();
    Neighbourhood raw = new Neighbourhood(rows);
    Regulariser regulariser = Support.Minimal.of(sample).regulariser();
    List<Point> centres = KTau.search(raw, k, starts, seed).iterate(rows, 30, 1e-3).centres();
    Voronoi cells = Voronoi.of(rows, centres);
    return Mixture.gaussian(
        IntStream.range(0, k)
            .parallel()
            .mapToObj(
                j -> {
                  LocalRows group = rows.where(i -> cells.nearest(i) == j);
                  Covariance scatter =
                      scatter(group.length() > 0 ? group : rows, regulariser, Seeds.mix(seed, j));
                  return new Component(
                      Math.max(group.weight(), rows.unit()), centres.get(j), scatter);
                })
            .toList());
  }

  /** The S-estimate has local optima, so it is searched for: the smallest determinant wins. */
  private static Covariance scatter(LocalRows group, Regulariser regulariser, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int subsets = group.dimension() <= SUBSET_DIMENSIONS ? SUBSETS : 0;
    Component best =
        IntStream.rangeClosed(0, subsets)
            .mapToObj(
                i ->
                    i == 0
                        ? RandomStarts.innerHalf(group, regulariser)
                        : RandomStarts.subset(group, regulariser, random))
            .map(start -> improve(rescale(start, group, regulariser), group, regulariser))
            .min(Comparator.comparingDouble(each -> each.covariance().logDeterminant()))
            .orElseThrow();
    return improve(best, group, regulariser).covariance();
  }

  private static Component improve(Component start, LocalRows group, Regulariser regulariser) {
    Estimate estimate =
        SEstimate.plain(Mixture.gaussian(List.of(start)), new Support.Minimal(regulariser));
    return rescale(estimate.after(TRIAL_STEPS, group).mixture().get(0), group, regulariser);
  }

  /** The same shape, sized so that the M-scale of the rows' distances is 1. */
  private static Component rescale(Component component, LocalRows group, Regulariser regulariser) {
    double scale =
        MScale.squared(
            group.squaredDistances(component.form()), group.weights(), group.dimension());
    return component.withCovariance(
        regulariser.bound(component.covariance().matrix().times(scale)));
  }
}
