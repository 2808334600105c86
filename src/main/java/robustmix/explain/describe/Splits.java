package robustmix.explain.describe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;

/** Finds the condition that parts some rows' clusters best, by Gini's index. */
final class Splits {
  /** A threshold may give up this share of its gain to be rounder. */
  private static final double ROUNDING = 0.01;

  /** A level with fewer rows goes with the unknown ones. */
  private static final int LEVEL_ROWS = 3;

  /** Levels are put in order by their shares of each of so many clusters. */
  private static final int ORDERS = 4;

  /** Of two equal cuts, missing cells and unknown levels go with the heavier side. */
  private static final double TIE = 1e-9;

  record Split(Condition condition, double gain) {}

  private final int[] clusters;
  private final double[] weights;
  private final double[] totals;
  private final double total;

  /** Among these of all rows, which have those clusters and weights. */
  Splits(int[] rows, int[] clusters, double[] weights, int k) {
    this.clusters = clusters;
    this.weights = weights;
    totals = new double[k];
    Arrays.stream(rows).forEach(i -> totals[clusters[i]] += weights[i]);
    total = Arrays.stream(totals).sum();
  }

  /** The weight of each cluster. */
  Point totals() {
    return Point.of(totals);
  }

  /** The rows are in the order of their cells, with the missing ones last. */
  Stream<Split> of(Described subject, int feature, double[] cells, int[] sorted) {
    int present = sorted.length;
    while (present > 0 && Double.isNaN(cells[sorted[present - 1]])) {
      present--;
    }
    int[] rising = Arrays.copyOf(sorted, present);
    double[] holes = gains(Arrays.copyOfRange(sorted, present, sorted.length));
    return Stream.concat(
        subject
            .category(feature)
            .map(category -> byLevels(feature, cells, rising, category.levels().size()))
            .orElseGet(
                () ->
                    Stream.of(Condition.Kind.BELOW, Condition.Kind.FROM)
                        .flatMap(
                            kind -> byThreshold(subject, feature, kind, cells, rising).stream())),
        holes.length == 0
            ? Stream.empty()
            : Stream.of(
                new Split(
                    new Condition(feature, Condition.Kind.MISSING, 0), holes[holes.length - 1])));
  }

  private Optional<Split> byThreshold(
      Described subject, int feature, Condition.Kind kind, double[] cells, int[] rising) {
    int[] rows = kind == Condition.Kind.BELOW ? rising : reversed(rising);
    double[] gains = gains(rows);
    IntPredicate cut = i -> cells[rows[i]] != cells[rows[i + 1]];
    int best = best(gains, rows.length - 1, cut);
    if (best < 0) {
      return Optional.empty();
    }
    int[] ends = {best, best};
    for (int side = 0; side < 2; side++) {
      for (int i = best; i >= 0 && i < rows.length - 1; i += 2 * side - 1) {
        if (cut.test(i) && gains[i] < (1 - ROUNDING) * gains[best]) {
          break;
        }
        ends[side] = cut.test(i) ? i : ends[side];
      }
    }
    double low = Math.min(cells[rows[ends[0]]], cells[rows[ends[1] + 1]]);
    double high = Math.max(cells[rows[ends[0]]], cells[rows[ends[1] + 1]]);
    double threshold =
        subject.dates().has(feature) ? Thresholds.time(low, high) : Thresholds.number(low, high);
    return Optional.of(new Split(new Condition(feature, kind, threshold), gains[best]));
  }

  private Stream<Split> byLevels(int feature, double[] cells, int[] rising, int named) {
    List<int[]> levels = new ArrayList<>();
    for (int from = 0, to = 1; from < rising.length; to++) {
      if (to == rising.length || cells[rising[to]] != cells[rising[from]]) {
        if (to - from >= LEVEL_ROWS && cells[rising[from]] < named) {
          levels.add(Arrays.copyOfRange(rising, from, to));
        }
        from = to;
      }
    }
    return Arrays.stream(Quantiles.order(totals().times(-1).toArray()))
        .limit(ORDERS)
        .filter(j -> totals[j] > 0)
        .mapToObj(
            j -> Quantiles.order(levels.stream().mapToDouble(rows -> share(rows, j)).toArray()))
        .map(order -> Arrays.stream(order).flatMap(l -> Arrays.stream(levels.get(l))).toArray())
        .flatMap(rows -> Stream.of(rows, reversed(rows)))
        .flatMap(rows -> byFirstLevels(feature, cells, rows).stream());
  }

  private Optional<Split> byFirstLevels(int feature, double[] cells, int[] rows) {
    double[] gains = gains(rows);
    int best =
        best(gains, rows.length, i -> i == rows.length - 1 || cells[rows[i]] != cells[rows[i + 1]]);
    SortedSet<Integer> levels = new TreeSet<>();
    for (int i = 0; i <= best; i++) {
      if (i == best || cells[rows[i]] != cells[rows[i + 1]]) {
        levels.add((int) cells[rows[i]]);
      }
    }
    return best < 0
        ? Optional.empty()
        : Optional.of(
            new Split(new Condition(feature, Condition.Kind.AMONG, 0, levels), gains[best]));
  }

  private double share(int[] rows, int cluster) {
    double own = 0;
    double all = 0;
    for (int i : rows) {
      own += clusters[i] == cluster ? weights[i] : 0;
      all += weights[i];
    }
    return own / all;
  }

  private static int[] reversed(int[] rows) {
    int[] other = new int[rows.length];
    Arrays.setAll(other, i -> rows[rows.length - 1 - i]);
    return other;
  }

  /** Among the first so many; -1 if none is allowed. */
  private static int best(double[] gains, int count, IntPredicate allowed) {
    int best = -1;
    for (int i = 0; i < count; i++) {
      best = (best < 0 || gains[i] > gains[best]) && allowed.test(i) ? i : best;
    }
    return best;
  }

  /** For each of some rows, what it gains to part those up to it from all others. */
  private double[] gains(int[] rows) {
    double[] taken = new double[totals.length];
    double before = totals().dot(totals());
    double own = 0;
    double others = before;
    double weight = 0;
    double[] gains = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      int j = clusters[rows[i]];
      double w = weights[rows[i]];
      own += w * (2 * taken[j] + w);
      others -= w * (2 * (totals[j] - taken[j]) - w);
      taken[j] += w;
      weight += w;
      boolean rest = total - weight > TIE * total;
      gains[i] =
          rest
              ? (own / weight + others / (total - weight) - before / total)
                  * (1 - TIE * weight / total)
              : 0;
    }
    return gains;
  }
}
