package robustmix.core.rows;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.threads.Cancellation;

/**
 * Rows in memory whose passes use all the driver's cores. The parts are fixed, and so are the bits.
 */
public record SplitRows(LocalRows rows) implements Rows {
  private static final int PARTS = 8;

  @Override
  public <S extends Serializable> S aggregate(Pass<S> pass) {
    Cancellation.check();
    List<Block> blocks = rows.forPasses();
    int parts = Math.max(1, Math.min(PARTS, blocks.size() / PARTS));
    List<S> results =
        IntStream.range(0, parts)
            .parallel()
            .mapToObj(
                part ->
                    pass.over(
                        blocks
                            .subList(
                                blocks.size() * part / parts, blocks.size() * (part + 1) / parts)
                            .iterator()))
            .toList();
    return results.stream().reduce(pass::merge).orElseThrow();
  }

  @Override
  public Rows mapped(int newDimension, View view) {
    return new SplitRows(rows.mapped(newDimension, view));
  }

  @Override
  public int dimension() {
    return rows.dimension();
  }

  @Override
  public long size() {
    return rows.size();
  }

  @Override
  public double weight() {
    return rows.weight();
  }

  @Override
  public double unit() {
    return rows.unit();
  }
}
