package robustmix.explain.drift;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.rows.LocalRows;
import robustmix.fit.Limits;
import robustmix.fit.ModelValues;
import robustmix.method.start.Neighbourhood;
import robustmix.model.feature.Binning;
import robustmix.model.feature.Bins;
import robustmix.model.feature.Warp;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.PointScorer;

/**
 * Finds the columns that have changed as a whole, by a factor or an offset. Their quantiles suggest
 * the change, and it counts if undoing it makes the rows clearly likelier.
 */
final class Repairs {
  /** Every twentieth. */
  private static final int QUANTILES = 19;

  /** The features that are tried, those that moved most first. */
  private static final int MOST = 16;

  /** No row gains or loses more log-density than this, so a few gross ones decide nothing. */
  private static final double CLIP = 5;

  /** In log-density for each row: what undoing half a deviation gains. */
  private static final double GAIN = Finding.SHIFT * Finding.SHIFT / 2;

  private static final int WEIGHT_STEPS = 5;

  /**
   * The new values are the old ones times a factor, plus an offset.
   *
   * @param position among all features
   * @param deviations how far that has moved the typical value
   */
  record Change(int position, double factor, double offset, double deviations) {
    Change undone() {
      return new Change(position, 1, 0, 0);
    }

    boolean isNone() {
      return factor == 1 && offset == 0;
    }
  }

  private record Scored(Point logDensities, List<PointScorer.Prediction> results) {}

  private final ModelValues model;
  private final Binning binning;
  private final ModelScorer scorer;
  private final List<double[]> rows;

  Repairs(ModelValues model, ModelScorer scorer, List<double[]> rows) {
    this.model = model.widened();
    this.binning = model.binning();
    this.scorer = scorer;
    this.rows = rows;
  }

  /**
   * All suspects are repaired at first, since one column's repair may show only once the others are
   * right.
   */
  List<Change> find() {
    LocalRows draws = model.clustering().consistent().draws().map(model.warps()::invert);
    List<List<Change>> suspects =
        IntStream.range(0, model.categories().areAll() ? 0 : draws.dimension())
            .mapToObj(f -> candidates(f, draws))
            .filter(each -> !each.isEmpty())
            .sorted(Comparator.comparingDouble(each -> -Math.abs(each.get(0).deviations)))
            .limit(MOST)
            .toList();
    List<Change> changes = new ArrayList<>(suspects.stream().map(each -> each.get(0)).toList());
    for (int turn = 0; turn < 2 * suspects.size(); turn++) {
      int s = turn % suspects.size();
      Change best = suspects.get(s).get(0).undone();
      changes.set(s, best);
      Scored without = scored(changes);
      Scored leader = without;
      for (Change candidate : suspects.get(s)) {
        changes.set(s, candidate);
        Scored with = scored(changes);
        if (isClear(gains(with, without)) && gains(with, leader).sum() > 0) {
          best = candidate;
          leader = with;
        }
      }
      changes.set(s, best);
    }
    return changes.stream().filter(each -> !each.isNone()).toList();
  }

  /** None unless the column has moved; the one that matches its quantiles better comes first. */
  private List<Change> candidates(int coordinate, LocalRows draws) {
    int position = model.categories().position(model.independent().get(coordinate));
    int column = binning.column(coordinate);
    // A pile stays where it is in any unit, and a cluster's moments say little of the other values.
    Optional<Bins> piled =
        Optional.of(column).filter(c -> c >= 0).map(binning.columns()::get).filter(Bins::hasPile);
    double pile = piled.map(bins -> bins.layout().origin()).orElse(Double.NaN);
    double[] cells =
        rows.stream()
            .mapToDouble(row -> row[position])
            .filter(cell -> Double.isFinite(cell) && cell != pile)
            .toArray();
    if (cells.length < Neighbourhood.FEWEST) {
      return List.of();
    }
    Point now = quantiles(cells);
    Point before =
        column < 0
            ? quantiles(draws.column(coordinate))
            : Point.of(
                QUANTILES,
                q -> binning.columns().get(column).quantile((q + 1.0) / (QUANTILES + 1)));
    Warp warp = model.warps().columns().get(coordinate);
    double usual =
        model
            .clustering()
            .mixture()
            .quantile(
                each ->
                    each.deviation(coordinate)
                        / Math.exp(warp.logSlope(warp.invert(each.mean().get(coordinate)))),
                0.5);
    double deviation = piled.isPresent() ? Math.min(usual, Math.abs(median(before) - pile)) : usual;
    double offset = median(now.minus(before));
    double moved = median(now.minus(before).map(Math::abs)) / deviation;
    double factor = median(Point.of(QUANTILES, q -> now.get(q) / before.get(q)));
    return Stream.of(
            new Change(position, 1, offset, offset / deviation),
            new Change(position, factor, 0, Math.copySign(moved, offset)))
        .filter(
            each ->
                Math.abs(each.deviations) >= Finding.SHIFT
                    && Double.isFinite(each.factor)
                    && each.factor != 0)
        .sorted(
            Comparator.comparingDouble(
                each ->
                    median(
                        before
                            .map(value -> each.factor * value + each.offset)
                            .minus(now)
                            .map(Math::abs))))
        .toList();
  }

  private static Point quantiles(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return Point.of(QUANTILES, q -> sorted[(q + 1) * sorted.length / (QUANTILES + 1)]);
  }

  private static double median(Point values) {
    return Quantiles.median(values.toArray());
  }

  /** A row as it would have been. */
  static double[] repaired(double[] row, List<Change> changes) {
    double[] copy = row.clone();
    changes.forEach(
        each ->
            copy[each.position] = Limits.tamed((row[each.position] - each.offset) / each.factor));
    return copy;
  }

  /**
   * Under the weights that suit these rows, or a change of the clusters' shares would pass for a
   * move.
   */
  private Scored scored(List<Change> changes) {
    List<PointScorer.Prediction> results =
        rows.parallelStream()
            .map(row -> scorer.score(repaired(row, changes), ModelScorer.Extras.NONE).prediction())
            .toList();
    Point trained = model.clustering().unions().sums(model.clustering().mixture().weights());
    Point inverses = trained.map(weight -> weight > 0 ? 1 / weight : 0);
    List<Point> ratios =
        results.stream().map(each -> Point.of(each.probabilities()).times(inverses)).toList();
    Point weights = trained;
    for (int step = 0; step < WEIGHT_STEPS; step++) {
      Point current = weights;
      Point sums =
          IntStream.range(0, rows.size())
              .filter(i -> !results.get(i).outlier())
              .mapToObj(i -> ratios.get(i).times(current).times(1 / ratios.get(i).dot(current)))
              .reduce(trained, Point::plus);
      weights = sums.times(1 / sums.sum());
    }
    Point fitted = weights;
    return new Scored(
        Point.of(
            rows.size(),
            i ->
                results.get(i).logDensity()
                    + Math.log(ratios.get(i).dot(fitted))
                    - changes.stream()
                        .filter(each -> Math.abs(rows.get(i)[each.position]) > 0)
                        .mapToDouble(each -> Math.log(Math.abs(each.factor)))
                        .sum()),
        results);
  }

  /** Rows that are outliers either way say nothing. */
  private Point gains(Scored one, Scored other) {
    return Point.of(
        rows.size(),
        i ->
            one.results.get(i).outlier() && other.results.get(i).outlier()
                ? 0
                : Math.max(
                    -CLIP, Math.min(CLIP, one.logDensities.get(i) - other.logDensities.get(i))));
  }

  private boolean isClear(Point gains) {
    double mean = gains.sum() / gains.size();
    double trained = Comparison.trainingRows(model);
    return mean
        > GAIN
            + Finding.EVIDENCE
                * gains.map(gain -> gain - mean).norm()
                / Math.sqrt(gains.size())
                * Math.sqrt(1.0 / gains.size() + 1 / trained);
  }
}
