package robustmix.feature;

import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.math.Point;
import robustmix.rows.Block;
import robustmix.rows.LocalRows;
import robustmix.rows.Pass;
import robustmix.rows.Rows;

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

  public Point invert(Point point) {
    return Point.of(point.size(), f -> columns.get(f).invert(point.get(f)));
  }

  public double logSlope(Point point) {
    return Point.of(point.size(), f -> columns.get(f).logSlope(point.get(f))).sum();
  }

  public Rows apply(Rows rows) {
    int[] changed = changed();
    return isNone()
        ? rows
        : rows.mapped(
            rows.dimension(),
            block -> {
              double[] values = block.values().clone();
              for (int f : changed) {
                Warp warp = columns.get(f);
                for (int i = f * Block.CAPACITY; i < f * Block.CAPACITY + block.slots(); i++) {
                  values[i] = warp.apply(values[i]);
                }
              }
              return block.withValues(values);
            });
  }

  /** The rows keep their order. */
  public Sample apply(Sample sample) {
    return isNone() ? sample : Sample.of((LocalRows) apply(sample.rows()));
  }

  /** The sum of the rows' log-slopes; one pass, unless nothing is transformed. */
  public double logSlope(Rows rows) {
    return isNone() ? 0 : rows.aggregate(new Slopes(this));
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

  public Warps toUsers(Units units) {
    return new Warps(
        IntStream.range(0, columns.size())
            .mapToObj(f -> columns.get(f).times(1 / units.factors().get(f)))
            .toList());
  }

  private record Slopes(Warps warps) implements Pass<Double> {
    @Override
    public Double over(Iterator<Block> blocks) {
      double sum = 0;
      while (blocks.hasNext()) {
        Block block = blocks.next();
        for (int f : warps.changed()) {
          for (int i = 0; i < block.rows(); i++) {
            sum += block.weights()[i] * warps.columns.get(f).logSlope(block.get(i, f));
          }
        }
      }
      return sum;
    }

    @Override
    public Double merge(Double earlier, Double later) {
      return earlier + later;
    }

    @Override
    public String description() {
      return "add up the slopes of the transformations";
    }
  }
}
