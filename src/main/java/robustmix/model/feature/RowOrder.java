package robustmix.model.feature;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import robustmix.core.math.Point;
import robustmix.core.math.Quantiles;
import robustmix.core.math.Seeds;
import robustmix.core.rows.LocalRows;

/** Orders of the sample's rows that do not depend on how they came. */
public final class RowOrder {
  private RowOrder() {}

  /**
   * The distinct rows, each with the weight of all its copies, in a scrambled order that depends on
   * their values alone. A fit on them cannot depend on order, partitions, or copies against
   * weights.
   */
  public static LocalRows canonical(LocalRows rows) {
    record Distinct(int first, double weight) {}
    Map<Point, Distinct> merged = new HashMap<>();
    for (int i = 0; i < rows.length(); i++) {
      merged.merge(
          Point.of(cells(rows, i)),
          new Distinct(i, rows.weight(i)),
          (one, copy) -> new Distinct(one.first, one.weight + copy.weight));
    }
    LocalRows.Builder builder = new LocalRows.Builder(rows.dimension());
    merged.entrySet().stream()
        .map(entry -> Map.entry(hash(entry.getKey()), entry.getValue()))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .forEachOrdered(
            row ->
                builder.addLike(
                    rows,
                    row.first,
                    Arrays.copyOf(cells(rows, row.first), rows.dimension()),
                    row.weight));
    return builder.build().withUnit(rows.unit());
  }

  /** Its numbers, without a negative zero, and then its codes. */
  private static double[] cells(LocalRows rows, int row) {
    return DoubleStream.concat(
            Arrays.stream(rows.row(row)).map(x -> x + 0.0),
            Arrays.stream(rows.codes(row)).asDoubleStream())
        .toArray();
  }

  private static long hash(Point point) {
    long hash = 0;
    for (int f = 0; f < point.size(); f++) {
      hash = Seeds.mix(hash, Double.doubleToLongBits(point.get(f)));
    }
    return hash;
  }

  /**
   * By a hash of the cells' ranks in their columns, which no change of a column's units, origin or
   * place alters. A level's rank is its count.
   */
  public static LocalRows byRanks(LocalRows rows) {
    long[] keys = new long[rows.length()];
    for (int f = 0; f < rows.dimension(); f++) {
      double[] column = rows.column(f);
      int[] order = Quantiles.order(column);
      for (int i = 0, rank = 0; i < order.length; i++) {
        rank = Double.compare(column[order[i]], column[order[rank]]) == 0 ? rank : i;
        keys[order[i]] += rank == 0 ? 0 : Seeds.mix(0, rank); // A constant leaves no trace.
      }
    }
    Point counts = rows.levelCounts(Point.of(keys.length, i -> 1).toArray());
    for (int i = 0; i < keys.length; i++) {
      for (int code : rows.codes(i)) {
        keys[i] += code < counts.size() ? Seeds.mix(1, (long) counts.get(code)) : 0;
      }
    }
    LocalRows.Builder builder = new LocalRows.Builder(rows.dimension());
    for (int i : Quantiles.order(Arrays.stream(keys).asDoubleStream().toArray())) {
      builder.addLike(rows, i, rows.row(i), rows.weight(i));
    }
    return builder.build().withUnit(rows.unit());
  }
}
