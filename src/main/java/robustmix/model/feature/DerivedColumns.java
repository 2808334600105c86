package robustmix.model.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import robustmix.core.kernel.QuadraticForm;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Symmetric;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Moments;
import robustmix.model.shape.Covariance;
import robustmix.model.shape.Regulariser;
import robustmix.model.shape.Shape;

/**
 * Finds the columns that others predict almost exactly: a smooth function of one, or a sum, product
 * or ratio of several. The rows then lie on a thin, bent sheet, which only many clusters could
 * follow. Clusters that lie far apart also make columns predict each other, so an error is measured
 * against the short steps between a column's own values, and not against its spread.
 */
final class DerivedColumns {
  /** A step passes so large a share of a column's values. */
  private static final double STEP = 0.02;

  /**
   * The typical error is at most this share of a typical step: for a Gaussian, 1% of its deviation.
   */
  private static final double EXACT = 0.15;

  /** Errors that differ by less than this differ by rounding. */
  private static final double TIE = 1e-6;

  /** A column needs so many distinct values, and the table twice as many rows. */
  private static final int FEWEST = 50;

  /** An error is the median of about so many. */
  private static final int PROBES = 400;

  /** A regression is fitted to this share of the rows, so that gross ones hide no relation. */
  private static final double KEPT = 0.85;

  private DerivedColumns() {}

  /**
   * The clearest goes first, and predicts no other; of two that are as clear, the one with fewer
   * values, which has been rounded. Those that are to stay only predict.
   */
  static List<Integer> among(int[] features, LocalRows given, IntPredicate stays) {
    List<Integer> derived = new ArrayList<>();
    if (features.length < 2 || features.length > Shape.NARROW || given.length() < 2 * FEWEST) {
      return derived;
    }
    LocalRows rows = RowOrder.byRanks(given);
    List<double[]> columns = Arrays.stream(features).mapToObj(rows::column).toList();
    List<int[]> orders = columns.parallelStream().map(DerivedColumns::distinct).toList();
    List<Integer> left = new ArrayList<>(IntStream.range(0, features.length).boxed().toList());
    List<Function<List<Integer>, Point>> predictors =
        List.of(
            curves(columns, orders),
            plane(columns, orders, value -> value),
            plane(columns, orders, Math::log));
    for (Function<List<Integer>, Point> predictor : predictors) {
      while (left.size() > 1) {
        Point errors = predictor.apply(left);
        Optional<Integer> clearest =
            IntStream.range(0, left.size())
                .filter(i -> errors.get(i) < EXACT && !stays.test(features[left.get(i)]))
                .boxed()
                .min(
                    Comparator.<Integer>comparingLong(i -> Math.round(errors.get(i) / TIE))
                        .thenComparing(i -> orders.get(left.get(i)).length));
        if (clearest.isEmpty()) {
          break;
        }
        derived.add(features[left.remove((int) clearest.get())]);
      }
    }
    return derived;
  }

  /** One row for each of a column's values, ascending. */
  private static int[] distinct(double[] cells) {
    int[] order = Quantiles.order(cells);
    return IntStream.range(0, order.length)
        .filter(
            i ->
                !Double.isNaN(cells[order[i]])
                    && (i == 0 || cells[order[i]] != cells[order[i - 1]]))
        .map(i -> order[i])
        .toArray();
  }

  /** NaN for a column of few values. */
  private static double step(double[] cells, int[] order) {
    int lag = (int) (STEP * order.length);
    return order.length < FEWEST
        ? Double.NaN
        : median(order.length - lag, i -> cells[order[i + lag]] - cells[order[i]]);
  }

  /** Of the sizes of some of so many values; NaN if they are mostly missing. */
  private static double median(int count, IntToDoubleFunction value) {
    int probes = Math.min(PROBES, count);
    double[] sizes =
        IntStream.range(0, probes)
            .mapToDouble(i -> Math.abs(value.applyAsDouble((int) ((long) i * count / probes))))
            .filter(Double::isFinite)
            .toArray();
    return sizes.length < FEWEST / 2 ? Double.NaN : Quantiles.median(sizes);
  }

  /** In the order of another column, each value lies on the line between its two neighbours. */
  private static Function<List<Integer>, Point> curves(List<double[]> columns, List<int[]> orders) {
    List<Point> errors =
        IntStream.range(0, columns.size())
            .parallel()
            .mapToObj(
                f -> {
                  double step = step(columns.get(f), orders.get(f));
                  return Point.of(
                      columns.size(),
                      g ->
                          g == f
                              ? Double.NaN
                              : bend(columns.get(g), columns.get(f), orders.get(g)) / step);
                })
            .toList();
    return left ->
        Point.of(
            left.size(),
            i ->
                left.stream()
                    .mapToDouble(errors.get(left.get(i))::get)
                    .filter(Double::isFinite)
                    .min()
                    .orElse(Double.NaN));
  }

  /** Neighbours of one value show no curve: a step function is what clusters make. */
  private static double bend(double[] x, double[] y, int[] order) {
    return order.length < FEWEST
        ? Double.NaN
        : median(
            order.length - 2,
            i -> {
              int before = order[i];
              int after = order[i + 2];
              double way = (x[order[i + 1]] - x[before]) / (x[after] - x[before]);
              return y[order[i + 1]] - y[before] - way * (y[after] - y[before]);
            });
  }

  /** Each column's regression on the others, on a scale that nearly all of its cells must have. */
  private static Function<List<Integer>, Point> plane(
      List<double[]> given, List<int[]> orders, DoubleUnaryOperator scale) {
    List<double[]> columns =
        given.stream().map(cells -> Arrays.stream(cells).map(scale).toArray()).toList();
    int length = columns.get(0).length;
    int[] usable =
        IntStream.range(0, columns.size())
            .filter(
                f ->
                    orders.get(f).length > 1
                        && Arrays.stream(columns.get(f)).filter(Double::isFinite).count()
                            > KEPT * length)
            .toArray();
    LocalRows.Builder builder = new LocalRows.Builder(usable.length);
    for (int i = 0; usable.length > 2 && i < length; i++) {
      int at = i;
      Point row = Point.of(usable.length, u -> columns.get(usable[u])[at]);
      builder.add(row.toArray(), Double.isFinite(row.sum()) ? 1 : 0);
    }
    LocalRows rows = builder.build();
    if (rows.length() < Math.max(2 * FEWEST, 5 * usable.length)) {
      return left -> Point.of(left.size(), i -> Double.NaN);
    }
    Moments moments = core(rows);
    Point mean = moments.mean();
    return left -> {
      int[] own = IntStream.range(0, usable.length).filter(u -> left.contains(usable[u])).toArray();
      double[] errors = Point.of(left.size(), i -> Double.NaN).toArray();
      Symmetric inverse = definite(moments.covariance().select(own)).inverse();
      for (int u = 0; u < own.length; u++) {
        int target = u;
        int f = usable[own[u]];
        Point slopes =
            Point.of(own.length, v -> inverse.get(target, v) / inverse.get(target, target));
        errors[left.indexOf(f)] =
            median(rows.length(), i -> rows.point(i).minus(mean).select(own).dot(slopes))
                / step(columns.get(f), orders.get(f));
      }
      return Point.of(errors);
    };
  }

  /**
   * The moments of the rows that lie nearest together, by a few steps from the columns' medians.
   */
  private static Moments core(LocalRows rows) {
    Point centre = Point.of(rows.dimension(), f -> Quantiles.median(rows.column(f)));
    Point spreads =
        Point.of(
            rows.dimension(),
            f ->
                Quantiles.of(
                    Point.of(rows.column(f)).map(x -> Math.pow(x - centre.get(f), 2)).toArray(),
                    rows.weights(),
                    KEPT));
    Moments moments = nearest(rows, centre, Symmetric.diagonal(spreads));
    for (int step = 0; step < 3; step++) {
      moments = nearest(rows, moments.mean(), moments.covariance());
    }
    return moments;
  }

  private static Moments nearest(LocalRows rows, Point centre, Symmetric covariance) {
    double[] distances =
        rows.squaredDistances(new QuadraticForm(centre, definite(covariance).whitener()));
    double limit = Quantiles.of(distances, rows.weights(), KEPT);
    return rows.moments(
        Arrays.stream(distances).map(each -> each <= limit ? 1 : 0).toArray(), centre);
  }

  /** An exact relation makes a covariance singular. */
  private static Covariance definite(Symmetric covariance) {
    Point ridge = covariance.diagonal().map(variance -> variance > 0 ? 1e-9 * variance : 1);
    return new Regulariser(ridge.times(0.5)).bound(covariance.plusDiagonal(ridge));
  }
}
