package robustmix.core.rows;

import java.util.Arrays;
import robustmix.core.kernel.Kernels;
import robustmix.core.math.Basis;
import robustmix.core.math.Point;
import robustmix.core.math.Sketch;

/**
 * Adds up {@link SketchedMoments} at p multiplications a row and a probe. Wide rows belong to one
 * cluster each, so they are taken singly, and the vectors' lanes run along a row.
 */
public final class SketchAccumulator implements Accumulator {
  private static final Kernels KERNELS = Kernels.ACTIVE;

  /**
   * Copying a row out of its block costs as much as this many rows' share of a sum over the block.
   */
  private static final int COPY_COST = 8;

  private final Point centre;
  private final Basis probes;
  private final int length;
  private final double[] origin;
  private final double[][] directions;
  private final double[][] images;
  private final double[] sums;
  private final double[] squares;
  private final double[] offset;
  private final double[] spare;
  private double weight;

  public SketchAccumulator(Point centre, Basis probes) {
    this.centre = centre;
    this.probes = probes;
    this.length = Block.padded(centre.size());
    this.origin = centre.toArray();
    this.directions = probes.toArrays(length);
    this.images = new double[probes.count()][length];
    this.sums = new double[length];
    this.squares = new double[length];
    this.offset = new double[length];
    this.spare = new double[length];
  }

  @Override
  public void add(Block block, double[] weights) {
    int count = 0;
    for (int i = 0; i < block.rows(); i++) {
      count += weights[i] > 0 ? 1 : 0;
    }
    if (directions.length == 0 && count * COPY_COST > block.rows()) {
      addColumns(block, weights);
      return;
    }
    for (int i = 0; count > 0; i++) {
      if (weights[i] > 0) {
        for (int f = 0; f < origin.length; f++) {
          offset[f] = block.get(i, f) - origin[f];
        }
        addOffset(weights[i]);
        count--;
      }
    }
  }

  private void addColumns(Block block, double[] weights) {
    weight += KERNELS.sum(weights, block.slots());
    for (int f = 0; f < origin.length; f++) {
      sums[f] +=
          KERNELS.centredDot(block.values(), f * Block.CAPACITY, block.slots(), origin[f], weights);
      squares[f] +=
          KERNELS.centredSquares(
              block.values(), f * Block.CAPACITY, block.slots(), origin[f], weights);
    }
  }

  @Override
  public void add(double[] row, double rowWeight) {
    for (int f = 0; f < origin.length; f++) {
      offset[f] = row[f] - origin[f];
    }
    addOffset(rowWeight);
  }

  private void addOffset(double rowWeight) {
    weight += rowWeight;
    for (int f = 0; f < origin.length; f++) {
      double weighted = rowWeight * offset[f];
      sums[f] += weighted;
      squares[f] += weighted * offset[f];
    }
    for (int c = 0; c < directions.length; c++) {
      double along = KERNELS.dot(directions[c], 0, length, offset);
      KERNELS.addScaled(images[c], length, rowWeight * along, offset, images[c]);
    }
  }

  @Override
  public void add(Uncertainty cells, double rowWeight) {
    int count = cells.count();
    for (int cell = 0; cell < count; cell++) {
      squares[cells.feature(cell)] += rowWeight * cells.covariance(cell, cell);
    }
    for (int c = 0; c < directions.length; c++) {
      for (int cell = 0; cell < count; cell++) {
        offset[cell] = directions[c][cells.feature(cell)];
      }
      cells.multiply(offset, spare);
      for (int cell = 0; cell < count; cell++) {
        images[c][cells.feature(cell)] += rowWeight * spare[cell];
      }
    }
  }

  @Override
  public SketchedMoments result() {
    return new SketchedMoments(
        centre,
        weight,
        unpadded(sums),
        new Sketch(
            unpadded(squares),
            probes,
            Basis.of(origin.length, images.length, c -> unpadded(images[c]))));
  }

  private Point unpadded(double[] values) {
    return Point.of(Arrays.copyOf(values, origin.length));
  }
}
