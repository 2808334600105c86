package robustmix.model.feature;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.LocalRows;
import robustmix.core.rows.Rows;
import robustmix.core.rows.Total;

/** A {@link Warp} for each coordinate of a fit. */
public record Warps(List<Warp> columns) implements Serializable {
  public static Warps none(int dimension) {
    return new Warps(Collections.nCopies(dimension, Warp.NONE));
  }

  public int[] changed() {
    return IntStream.range(0, columns.size()).filter(f -> !columns.get(f).isNone()).toArray();
  }

  public boolean isNone() {
    return columns.stream().allMatch(Warp::isNone);
  }

  public Point apply(Point point) {
    return Point.of(point.size(), f -> columns.get(f).apply(point.get(f)));
  }

  public Formula apply(Formula row) {
    if (isNone()) {
      return row;
    }
    List<Formula> parts = new ArrayList<>();
    List<Integer> order = new ArrayList<>();
    Map<Integer, List<Integer>> kinds =
        IntStream.range(0, columns.size())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    f -> columns.get(f).isNone() ? 0 : columns.get(f).power() == 0 ? 1 : 2,
                    TreeMap::new,
                    Collectors.toList()));
    kinds.forEach(
        (kind, features) -> {
          int[] places = features.stream().mapToInt(f -> f).toArray();
          Formula cells = row.select(places);
          parts.add(kind == 0 ? cells : Warp.apply(select(places).columns, cells));
          order.addAll(features);
        });
    return Formula.joined(parts)
        .select(IntStream.range(0, columns.size()).map(order::indexOf).toArray())
        .named("transformed");
  }

  public Point invert(Point point) {
    return Point.of(point.size(), f -> columns.get(f).invert(point.get(f)));
  }

  public double logSlope(Point point) {
    return Point.of(point.size(), f -> columns.get(f).logSlope(point.get(f))).sum();
  }

  /** The columns that have ties in the sample are transformed to the same bits as there. */
  public Rows apply(Rows rows, Sample sample) {
    BitSet exact = new BitSet();
    IntStream.range(0, columns.size())
        .filter(f -> !sample.columns().get(f).ties().isEmpty())
        .forEach(exact::set);
    return apply(rows, exact);
  }

  private Rows apply(Rows rows, BitSet exact) {
    int[] changed = changed();
    return isNone()
        ? rows
        : rows.mapped(
            rows.dimension(),
            block -> {
              double[] values = block.values().clone();
              for (int f : changed) {
                Warp warp = columns.get(f);
                if (exact.get(f)) {
                  for (int i = f * Block.CAPACITY; i < f * Block.CAPACITY + block.slots(); i++) {
                    values[i] = warp.apply(values[i]);
                  }
                } else {
                  warp.apply(values, f * Block.CAPACITY, block.slots());
                }
              }
              return block.withValues(values);
            });
  }

  /** The rows keep their order. */
  public Sample apply(Sample sample) {
    BitSet all = new BitSet();
    all.set(0, columns.size());
    return isNone() ? sample : Sample.of((LocalRows) apply(sample.rows(), all), sample.levels());
  }

  /** The sum of the rows' log-slopes; one pass, unless nothing is transformed. */
  public double logSlope(Rows rows) {
    return isNone()
        ? 0
        : rows.aggregate(new Total("add up the slopes of the transformations", this::logSlope));
  }

  private double logSlope(Block block) {
    return Arrays.stream(changed()).mapToDouble(f -> columns.get(f).logSlope(block, f)).sum();
  }

  /** The same on a sample, where a tied value's slope is what its interval grows by. */
  public double logSlope(Sample before, Sample after) {
    double sum = 0;
    for (int f : changed()) {
      Warp warp = columns.get(f);
      double[] values = before.rows().column(f);
      for (int i = 0; i < values.length; i++) {
        double width = before.columns().get(f).ties().width(values[i]);
        double warped = width > 0 ? after.columns().get(f).ties().width(warp.apply(values[i])) : 0;
        sum +=
            before.rows().weight(i)
                * (warped > 0 ? Math.log(warped / width) : warp.logSlope(values[i]));
      }
    }
    return sum;
  }

  public Warps select(int[] features) {
    return new Warps(Arrays.stream(features).mapToObj(columns::get).toList());
  }

  public Warps toUsers(Units units) {
    return times(units.factors().map(factor -> 1 / factor));
  }

  public Warps fromUsers(Units units) {
    return times(units.factors());
  }

  private Warps times(Point factors) {
    return new Warps(
        IntStream.range(0, columns.size())
            .mapToObj(f -> columns.get(f).times(factors.get(f)))
            .toList());
  }
}
