package robustmix.core.rows;

import java.io.Serializable;
import java.util.Arrays;
import robustmix.core.kernel.Kernels;

/** Rows whose weights are changed by a view, or are counted in another unit. */
public record Reweighted(Rows seen, double weight, double unit) implements Rows {
  /** Takes one pass. The weight that counts as one row stays. */
  public static Rows of(Rows rows, View view) {
    Rows seen = rows.mapped(rows.dimension(), view);
    Total total =
        new Total(
            "add up the weights", block -> Kernels.ACTIVE.sum(block.weights(), block.slots()));
    return new Reweighted(seen, seen.aggregate(total), rows.unit());
  }

  /** Each row with the weight 1. */
  public static Rows evenly(Rows rows) {
    View ones =
        block -> block.withWeights(Arrays.stream(block.weights()).map(Math::signum).toArray());
    return new Reweighted(rows.mapped(rows.dimension(), ones), (double) rows.size(), 1);
  }

  @Override
  public <S extends Serializable> S aggregate(Pass<S> pass) {
    return seen.aggregate(pass);
  }

  @Override
  public Rows mapped(int newDimension, View view) {
    return new Reweighted(seen.mapped(newDimension, view), weight, unit);
  }

  @Override
  public int dimension() {
    return seen.dimension();
  }

  @Override
  public long size() {
    return seen.size();
  }
}
