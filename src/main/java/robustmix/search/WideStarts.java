package robustmix.search;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;
import robustmix.method.em.EmOptions;
import robustmix.method.em.Filling;
import robustmix.method.start.Angles;
import robustmix.method.start.Components;
import robustmix.model.feature.Sample;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Family;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Scatter;
import robustmix.model.shape.Shape;

/**
 * The start for compact shapes. In many features EM hardly moves a row, so the groups are found by
 * the {@link EmSearch} in the strongest principal components, and then fitted in all features.
 */
public final class WideStarts {

  /**
   * Components beside the k − 1 that part the clusters: correlation within them may be stronger.
   */
  private static final int FURTHER = 24;

  /** The components are found on this many rows, or on so many for each cluster. */
  private static final int ROWS = 2000;

  private static final int ROWS_PER_CLUSTER = 100;

  /**
   * Outliers in the components start no cluster. Nor do the rows beyond this share in what the
   * components leave, up to half of a cluster. Strays show only there, and a cluster that starts
   * with them keeps them.
   */
  private static final double KEPT = 0.9;

  private final Search.Task task;
  private final Sample sample;
  private final EmOptions options;
  private final Map<Integer, Reduction> reductions = new HashMap<>();

  /**
   * Where the groups are sought.
   *
   * @param residuals what the components leave of each row, as if it had all its cells
   * @param lost the variance of each column that filling has hidden
   */
  private record Reduction(Components components, Point residuals, Point lost, EmSearch search) {}

  WideStarts(Search.Task task, Sample sample, EmOptions options) {
    this.task = task;
    this.sample = sample;
    this.options = options;
  }

  /** The groups, in the form that is to be fitted. */
  Mixture start(int k) {
    if (sample.directions()) {
      LocalRows some = sample.thin(rows(k), Seeds.mix(task.seed(), -1)).rows();
      return shaped(
          Angles.groups(some, k, task.starts().orElse(Search.STARTS), task.seed()),
          k,
          Point.zero(sample.dimension()));
    }
    Reduction reduced = reduced(k);
    return shaped(groups(reduced, k), k, reduced.lost);
  }

  /** That of the groups in the components. Angles are not tested. */
  Stability stability(int k) {
    return sample.directions()
        ? Stability.perfect()
        : reduced(k).search.stability(reduced(k).search.best(k).mixture().clusters(), true);
  }

  /** In steps of eight, so that several k share their components. */
  private static int most(int k) {
    return (k + 7) / 8 * 8;
  }

  private static int rows(int k) {
    return Math.max(ROWS, ROWS_PER_CLUSTER * most(k));
  }

  private Reduction reduced(int k) {
    return reductions.computeIfAbsent(most(k), most -> reduction(rows(k), most));
  }

  private static List<Components.Group> groups(Reduction reduced, int k) {
    Mixture found = reduced.search.best(k).mixture().clusters();
    LocalRows scores = reduced.components.scores().rows();
    double[] nearest = found.nearest(scores);
    double radius =
        Math.max(found.family().squaredRadius(Family.DEFAULT_LEVEL), Quantiles.median(nearest));
    double[] labels = found.likeliest(scores);
    double[] residuals = reduced.residuals.toArray();
    double usual = Quantiles.of(residuals, scores.weights(), KEPT);
    return IntStream.range(0, k)
        .mapToObj(
            j -> {
              double[] own =
                  Point.of(labels.length, i -> labels[i] == j ? scores.weight(i) : 0).toArray();
              double limit = Math.max(usual, Quantiles.of(residuals, own, 0.5));
              return Components.Group.of(
                  reduced.components.clipped(),
                  i -> own[i] > 0 && nearest[i] <= radius && residuals[i] <= limit);
            })
        .flatMap(Optional::stream)
        .toList();
  }

  /** If there are fewer than k groups, they are repeated. */
  private Mixture shaped(List<Components.Group> filled, int k, Point lost) {
    List<Components.Group> groups =
        IntStream.range(0, k).mapToObj(j -> filled.get(j % filled.size())).toList();
    List<Shape> shapes =
        options
            .firstForm(sample.dimension())
            .adopted(
                groups.stream()
                    .map(each -> new Scatter(each.count(), each.scatter().plusDiagonal(lost)))
                    .toList(),
                sample.regulariser());
    return Mixture.gaussian(
        IntStream.range(0, k)
            .mapToObj(
                j -> new Component(groups.get(j).count(), groups.get(j).mean(), shapes.get(j)))
            .toList());
  }

  private Reduction reduction(int rows, int clusters) {
    Sample drawn = sample.thin(rows, Seeds.mix(task.seed(), -1));
    Sample part = Filling.of(drawn, options);
    Components components =
        part.dimension() <= Shape.NARROW
            ? new Components(part.rows(), part, Point.zero(part.rows().length()))
            : Components.of(part, 2, clusters + FURTHER);
    Sample scores = components.scores();
    return new Reduction(
        components,
        Point.of(
            drawn.rows().length(),
            i -> components.residuals().get(i) / (1 - Filling.missingShare(drawn.rows().row(i)))),
        Filling.lostVariances(drawn),
        new EmSearch(
            new Search.Task(scores, task.allRows(), task.largestK(), task.starts(), task.seed()),
            scores,
            EmOptions.ALL,
            part.dimension() > Shape.NARROW));
  }
}
