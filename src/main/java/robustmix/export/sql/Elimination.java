package robustmix.export.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import robustmix.core.formula.Operator;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;

/**
 * The clusters on some of a row's cells, by Gaussian elimination of each covariance with the row's
 * offsets as a further line. Step t is an array with column t of all clusters' matrices, from the
 * diagonal down, given the cells before it that are present. So it starts with the variances of
 * cell t, and ends with its residuals. Arrays keep the query short, and are null where no one wants
 * them.
 */
final class Elimination {
  private static final Sql INDEX = Sql.atom("e");

  private final Expressions sql;
  private final List<Sql> present;

  private final int k;
  private final int size;
  private final List<Sql> columns = new ArrayList<>();

  Elimination(
      Expressions sql,
      List<Sql> row,
      List<Sql> present,
      Sql wanted,
      List<Point> means,
      List<Dispersion> covariances) {
    this.sql = sql;
    this.present = present;

    this.k = means.size();
    this.size = row.size();
    for (int step = 0; step < size; step++) {
      int t = step;
      int border = (size - t) * k;
      Point start =
          Point.of(
              border + k,
              e ->
                  e < border ? covariances.get(e % k).get(t + e / k, t) : -means.get(e % k).get(t));
      Sql cell =
          Sql.when(
              sql.apply(Operator.LESS, List.of(INDEX, sql.number(border))),
              sql.number(0),
              row.get(t));
      Sql entry = sql.plus(sql.element(sql.array(start), INDEX), cell);
      Sql given = sql.apply(Operator.MINUS, List.of(entry, overPresent(t, s -> explained(s, t))));
      List<String> around = sql.dialect.overIndices(border + k - 1);
      columns.add(
          sql.step(
              "sound_column_" + t,
              Sql.atom(
                  "CASE WHEN ", wanted, " THEN ", around.get(0), given, around.get(1), " END")));
    }
  }

  /** The part of an entry of column t that an earlier cell explains. */
  private Sql explained(int earlier, int t) {
    Sql cluster = INDEX.infix("%", Sql.Binding.PRODUCT, sql.number(k));
    int shift = (t - earlier) * k;
    return ratio(
        earlier, sql.plus(INDEX, sql.number(shift)), sql.plus(cluster, sql.number(shift)), cluster);
  }

  /** The product of two entries of a column over a third. */
  private Sql ratio(int column, Sql first, Sql second, Sql third) {
    Sql array = columns.get(column);
    return sql.times(
        sql.apply(Operator.OVER, List.of(sql.element(array, first), sql.element(array, third))),
        sql.element(array, second));
  }

  /** The sum over the first cells, as far as they are present. */
  private Sql overPresent(int count, IntFunction<Sql> term) {
    return sql.sum(
        IntStream.range(0, count)
            .mapToObj(s -> Sql.when(present.get(s), term.apply(s), sql.number(0)))
            .toList());
  }

  Sql squaredDistance(int cluster) {
    return overPresent(
        size,
        s -> {
          Sql residual = sql.number((size - s) * k + cluster);
          return ratio(s, residual, residual, sql.number(cluster));
        });
  }

  Sql logDeterminant(int cluster) {
    return overPresent(
        size,
        s -> sql.apply(Operator.LOG, List.of(sql.element(columns.get(s), sql.number(cluster)))));
  }
}
