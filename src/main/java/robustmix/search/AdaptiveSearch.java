package robustmix.search;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.rows.LocalRows;
import robustmix.method.em.EmOptions;
import robustmix.method.em.NoisyMixture;
import robustmix.model.feature.Sample;
import robustmix.model.feature.WarpChoice;
import robustmix.model.feature.Warps;
import robustmix.model.mixture.Component;
import robustmix.model.mixture.Mixture;
import robustmix.model.shape.Shape;

/**
 * An {@link EmSearch}, in turns with the choice of the columns' transformations: a fit shows how
 * its clusters are skewed, and the columns so straightened are searched again.
 */
public final class AdaptiveSearch implements Search, Search.Growable {
  /** Rows beyond this share of their cluster have no say in a transformation. */
  private static final double LEVEL = 0.9999;

  /** A fit in some coordinates. Its score is of the rows before they were transformed. */
  private record Fitted(Found found, Sample sample) {}

  private final Task task;
  private final EmOptions options;
  private final boolean transforms;
  private final Sample bulk;
  private final EmSearch plain;

  /** The last argument says whether columns may be transformed. */
  public AdaptiveSearch(Task task, EmOptions options, boolean transforms) {
    Sample ordered = task.sample();
    this.task = task;
    this.options = options.suiting(ordered);
    this.transforms = transforms && !ordered.directions();
    this.bulk = options.noise() ? ordered.withoutRemoteRows() : ordered;
    this.plain = new EmSearch(task, bulk, this.options, false);
  }

  @Override
  public Found find(int k) {
    Found first = plain.best(k).found();
    Fitted best = new Fitted(first, bulk);
    Warps warps = chosen(best);
    if (warps.isNone()) {
      return first;
    }
    return Stream.concat(Stream.of(best), refits(in(warps, search -> search.best(k))))
        .max(Comparator.comparingDouble(each -> each.found.score().merit()))
        .orElseThrow()
        .found();
  }

  /** A fit, and the next two: each shows the skew and the strays more clearly than the last. */
  private Stream<Fitted> refits(Fitted first) {
    return Stream.iterate(first, this::refitted).limit(3);
  }

  @Override
  public boolean transforms() {
    return transforms;
  }

  @Override
  public Optional<Found> transformed(Mixture given, Warps warps) {
    if (!warps.isNone()) {
      return Optional.of(new Found(given, settled(given, warps).score(), warps));
    }
    Fitted unmoved = new Fitted(new Found(given, new Score(given.k(), 0, 0, 0, 0)), bulk);
    return chosen(unmoved).isNone()
        ? Optional.empty()
        : refits(unmoved)
            .map(Fitted::found)
            .reduce((earlier, later) -> later)
            .filter(moved -> moved.score().merit() > settled(given, warps).score().merit());
  }

  @Override
  public Stability stability(Found found) {
    EmSearch search =
        found.warps().isNone()
            ? plain
            : new EmSearch(task, found.warps().apply(bulk), options, false);
    return search.stability(found.start());
  }

  private boolean isNarrow() {
    return bulk.dimension() <= Shape.NARROW && !options.firstForm(bulk.dimension()).isLowRank();
  }

  private Fitted in(Warps warps, Function<EmSearch, EmSearch.Fit> fit) {
    Sample warped = warps.apply(bulk);
    EmSearch.Fit result = fit.apply(new EmSearch(task, warped, options, false));
    double slopes = warps.logSlope(bulk, warped) / bulk.rows().unit();
    double price =
        warps.columns().stream()
            .mapToDouble(warp -> WarpChoice.price(warp, bulk.rows().count()))
            .sum();
    return new Fitted(
        new Found(
            result.mixture().clusters(), result.score().extended(1, slopes).charged(price), warps),
        warped);
  }

  @Override
  public Optional<Growable> growable() {
    return isNarrow() && options.noise() && !bulk.isAllCategories()
        ? Optional.of(this)
        : Optional.empty();
  }

  @Override
  public Found settled(Mixture start, Warps warps) {
    return in(warps, search -> search.from(start)).found();
  }

  private Fitted refitted(Fitted fit) {
    Found moved = rescaled(fit);
    return moved.warps().equals(fit.found.warps())
        ? fit
        : in(moved.warps(), search -> search.from(moved.start()));
  }

  @Override
  public Found rescaled(Found found) {
    return rescaled(new Fitted(found, found.warps().apply(bulk)));
  }

  /** The same groups of rows, in the transformations that suit them. */
  private Found rescaled(Fitted fit) {
    Warps warps = chosen(fit);
    Warps before = fit.found.warps();
    Mixture clusters = fit.found.start();
    if (warps.equals(before)) {
      return fit.found;
    }
    Mixture start =
        clusters.with(
            j -> {
              Component own = clusters.get(j);
              Point centre = before.invert(own.mean());
              Point stretch =
                  Point.of(
                      centre.size(),
                      f ->
                          Math.exp(
                              warps.columns().get(f).logSlope(centre.get(f))
                                  - before.columns().get(f).logSlope(centre.get(f))));
              return own.at(warps.apply(centre), own.shape().scaled(stretch));
            });
    return new Found(start, fit.found.score(), warps);
  }

  /**
   * The noise has no say in a transformation. But in raw columns it holds the tails of skewed
   * clusters, so there all rows are asked first. Where they see no skew, strays may have hidden it.
   */
  private Warps chosen(Fitted fit) {
    Warps before = fit.found.warps();
    Mixture clusters = fit.found.start();
    if (!transforms) {
      return before;
    }
    if (before.isNone()) {
      Warps withTails = chosen(fit, clusters);
      if (!withTails.isNone()) {
        return withTails;
      }
    }
    return chosen(fit, NoisyMixture.beside(clusters, options, fit.sample).whole(1));
  }

  /** By the rows that the given mixture assigns to the fit's clusters. */
  private Warps chosen(Fitted fit, Mixture assigning) {
    Mixture clusters = fit.found.start();
    LocalRows rows = fit.sample.rows();
    double[] nearest = clusters.nearest(rows);
    double radius = clusters.family().squaredRadius(LEVEL);
    int[] labels =
        Arrays.stream(assigning.likeliest(rows)).mapToInt(label -> (int) label).toArray();
    double[] counts =
        Point.of(
                nearest.length,
                i ->
                    nearest[i] <= radius && labels[i] < clusters.k()
                        ? rows.weight(i) / rows.unit()
                        : 0)
            .toArray();
    return Arrays.stream(counts).sum() > 0
        ? WarpChoice.of(bulk, labels, counts)
        : fit.found.warps();
  }
}
