package robustmix.search;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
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

  /** Transformations that are chosen again and gain less than this a row are as good as final. */
  private static final double STRAIGHT = 0.01;

  /** A search gains less than this a row on a rough fit, unless that has missed a large cluster. */
  private static final double CLEAR = 0.25;

  /** A fit in some coordinates. Its score is of the rows before they were transformed. */
  private record Fitted(Found found, Sample sample) {}

  private final Task task;
  private final EmOptions options;
  private final boolean transforms;
  private final Sample bulk;
  private final EmSearch plain;

  /** In the coordinates that were last asked for, since several k in a row are scouted in them. */
  private EmSearch last;

  private Warps lastWarps;

  /** The last argument says whether columns may be transformed. */
  public AdaptiveSearch(Task task, EmOptions options, boolean transforms) {
    Sample ordered = task.sample();
    this.task = task;
    this.options = options.suiting(ordered);
    this.transforms = transforms && !ordered.directions();
    this.bulk = options.noise() ? ordered.withoutRemoteRows() : ordered;
    this.plain = new EmSearch(task, bulk, this.options, false);
    this.last = plain;
    this.lastWarps = Warps.none(bulk.dimension());
  }

  @Override
  public Found find(int k) {
    if (!transforms || !isNarrow()) {
      return withRefits(plain.best(k).found());
    }
    // A rough fit shows most skew. The raw columns are searched only if they still have a chance.
    EmSearch.Fit rough = plain.rough(k);
    Warps warps = chosen(new Fitted(rough.found(), bulk));
    if (warps.isNone()) {
      return withRefits(plain.best(k).found());
    }
    Found warped = searched(k, warps);
    double lead = warped.score().merit() - rough.on(bulk).advanced(0).score().merit();
    return lead > CLEAR * bulk.rows().count() ? warped : better(plain.best(k).found(), warped);
  }

  /** A fit of the raw columns, or a better one in the transformations that it suggests. */
  private Found withRefits(Found raw) {
    Warps warps = chosen(new Fitted(raw, bulk));
    return warps.isNone() ? raw : better(raw, searched(raw.start().k(), warps));
  }

  private static Found better(Found one, Found other) {
    return other.score().merit() > one.score().merit() ? other : one;
  }

  @Override
  public Found scout(int k, Warps warps) {
    return in(warps, search -> search.scouted(k)).found();
  }

  /** The best of a search and up to two refits: each shows the skew and the strays more clearly. */
  private Found searched(int k, Warps warps) {
    Fitted first = in(warps, search -> search.best(k));
    Fitted second = refitted(first);
    Found best = better(first.found, second.found);
    double change = Math.abs(second.found.score().merit() - first.found.score().merit());
    return change < STRAIGHT * bulk.rows().count() ? best : better(best, refitted(second).found);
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
        : Optional.of(refitted(refitted(unmoved)).found())
            .filter(moved -> moved.score().merit() > settled(given, warps).score().merit());
  }

  @Override
  public Stability stability(Found found) {
    return search(found.warps()).stability(found.start(), found.warps().isNone());
  }

  private EmSearch search(Warps warps) {
    if (warps.isNone()) {
      return plain;
    }
    if (!warps.equals(lastWarps)) {
      last = new EmSearch(task, warps.apply(bulk), options, false);
      lastWarps = warps;
    }
    return last;
  }

  private boolean isNarrow() {
    return bulk.dimension() <= Shape.NARROW && !options.firstForm(bulk.dimension()).isLowRank();
  }

  private Fitted in(Warps warps, Function<EmSearch, EmSearch.Fit> fit) {
    EmSearch search = search(warps);
    Sample warped = search.sample();
    EmSearch.Fit result = fit.apply(search);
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
