package robustmix.method.start;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import robustmix.core.kernel.Kernels;
import robustmix.core.kernel.Loss;
import robustmix.core.math.Point;
import robustmix.core.rows.Block;
import robustmix.core.rows.Moments;
import robustmix.core.rows.Pass;

/**
 * The sums of one K-Tau step, once for each of its two losses.
 *
 * @param scales for each loss, the factor from a squared distance to the argument u of {@link Loss}
 */
record KTauPass(List<Point> centres, Point scales) implements Pass<KTauPass.Both> {

  /**
   * Sums over the rows for one loss.
   *
   * @param loss Σ ρ
   * @param influence Σ ψ(v) v
   * @param weights Σ W for each centre
   * @param offsets Σ W (x − centre) for each centre
   */
  record Sums(double loss, double influence, Point weights, List<Point> offsets)
      implements Serializable {
    Sums plus(Sums other) {
      return new Sums(
          loss + other.loss,
          influence + other.influence,
          weights.plus(other.weights),
          Moments.zip(offsets, other.offsets, Point::plus));
    }
  }

  record Both(Sums first, Sums second) implements Serializable {}

  @Override
  public Both over(Iterator<Block> blocks) {
    double[][] from = centres.stream().map(Point::toArray).toArray(double[][]::new);
    Adder first = new Adder(from, scales.get(0));
    Adder second = new Adder(from, scales.get(1));
    double[] distances = Block.lanes();
    double[] least = Block.lanes();
    int[] nearest = new int[Block.CAPACITY];
    while (blocks.hasNext()) {
      Block block = blocks.next();
      Arrays.fill(least, Double.POSITIVE_INFINITY);
      for (int j = 0; j < from.length; j++) {
        Kernels.ACTIVE.euclidean(block.values(), block.slots(), from[j], distances);
        for (int i = 0; i < block.slots(); i++) {
          if (distances[i] < least[i]) {
            least[i] = distances[i];
            nearest[i] = j;
          }
        }
      }
      first.add(block, least, nearest);
      second.add(block, least, nearest);
    }
    return new Both(first.result(), second.result());
  }

  private static final class Adder {
    private final double[][] centres;
    private final double scale;
    private final double[] weights;
    private final double[][] offsets;
    private final double[] lanes = Block.lanes();
    private double loss;
    private double influence;

    Adder(double[][] centres, double scale) {
      this.centres = centres;
      this.scale = scale;
      this.weights = new double[centres.length];
      this.offsets = new double[centres.length][centres[0].length];
    }

    void add(Block block, double[] squaredDistances, int[] nearest) {
      loss += Kernels.ACTIVE.loss(squaredDistances, block.slots(), scale, block.weights(), lanes);
      influence +=
          2 * Loss.SLOPE * scale * Kernels.ACTIVE.dot(squaredDistances, 0, block.slots(), lanes);
      for (int i = 0; i < block.rows(); i++) {
        if (lanes[i] > 0) {
          double[] centre = centres[nearest[i]];
          double[] offset = offsets[nearest[i]];
          weights[nearest[i]] += lanes[i];
          for (int f = 0; f < offset.length; f++) {
            offset[f] += lanes[i] * (block.get(i, f) - centre[f]);
          }
        }
      }
    }

    Sums result() {
      return new Sums(
          loss, influence, Point.of(weights), Arrays.stream(offsets).map(Point::of).toList());
    }
  }

  @Override
  public Both merge(Both earlier, Both later) {
    return new Both(earlier.first.plus(later.first), earlier.second.plus(later.second));
  }

  @Override
  public String description() {
    return "move the K-Tau centres";
  }
}
