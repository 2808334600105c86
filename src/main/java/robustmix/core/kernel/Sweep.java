package robustmix.core.kernel;

import java.util.List;
import java.util.stream.IntStream;
import robustmix.core.math.Point;
import robustmix.core.math.Symmetric;

/**
 * Several Gaussians given the observed cells of one row. The lanes of a vector are Gaussians here,
 * so each row may have a pattern of its own, and nothing is kept for a pattern.
 *
 * <p>With Λ the precision, y the row's offset from the mean, and m and o its missing and observed
 * cells, the kernel sweeps the matrix [Λmm, Λmo y; ·, yᵀ Λoo y] on m. That leaves −Λmm⁻¹, which is
 * less the cells' covariance; less their mean offsets; and the marginal d². The pivots multiply to
 * |Λmm| = |Σoo| / |Σ|.
 */
public final class Sweep {

  final int lanes;
  final int dimension;

  /** For each group of Gaussians, entry after entry. Spare lanes repeat the last Gaussian. */
  final double[][] centres;

  final double[][] precisions;

  /** For each group: the swept lower triangle, and the logarithms of the pivots. */
  final double[][] swept;

  final double[][] pivots;

  /** Room for the offsets, and then for a column of the triangle. */
  final double[] column;

  /** Room for that column over its pivot. */
  final double[] ratios;

  /** For each entry of the triangle, where its row and its column start in those two. */
  final int[] rowOf;

  final int[] columnOf;

  /** The positions of the missing cells, and then of the observed ones. */
  final int[] order;

  double[] row = new double[0];
  int missing;

  public Sweep(List<Point> means, List<Symmetric> inverses, int lanes) {
    this.lanes = lanes;
    this.dimension = means.get(0).size();
    int groups = (means.size() + lanes - 1) / lanes;
    centres = new double[groups][dimension * lanes];
    precisions = new double[groups][dimension * dimension * lanes];
    for (int slot = 0; slot < groups * lanes; slot++) {
      int own = Math.min(slot, means.size() - 1);
      for (int f = 0; f < dimension; f++) {
        centres[slot / lanes][f * lanes + slot % lanes] = means.get(own).get(f);
        for (int g = 0; g < dimension; g++) {
          precisions[slot / lanes][(f * dimension + g) * lanes + slot % lanes] =
              inverses.get(own).get(f, g);
        }
      }
    }
    swept = new double[groups][entry(dimension + 1, 0) * lanes];
    pivots = new double[groups][dimension * lanes];
    column = new double[(dimension + 1) * lanes];
    ratios = new double[column.length];
    rowOf =
        IntStream.rangeClosed(0, dimension)
            .flatMap(b -> IntStream.rangeClosed(0, b).map(c -> b * lanes))
            .toArray();
    columnOf =
        IntStream.rangeClosed(0, dimension)
            .flatMap(b -> IntStream.rangeClosed(0, b).map(c -> c * lanes))
            .toArray();
    order = new int[dimension];
  }

  static int entry(int row, int column) {
    return row >= column ? row * (row + 1) / 2 + column : column * (column + 1) / 2 + row;
  }

  /** Moves on to a row, whose missing cells come first in {@code positions}. */
  public void select(double[] values, int[] positions, int count) {
    row = values;
    missing = count;
    System.arraycopy(positions, 0, order, 0, dimension);
  }

  public double squaredDistance(int group, int lane) {
    return Math.max(0, swept[group][entry(missing, missing) * lanes + lane]);
  }

  /** Of a missing cell's conditional mean from the Gaussian's own. */
  public double offset(int group, int lane, int cell) {
    return -swept[group][entry(missing, cell) * lanes + lane];
  }

  public double covariance(int group, int lane, int cell, int other) {
    return -swept[group][entry(cell, other) * lanes + lane];
  }

  /** log |Σoo| − log |Σ|. */
  public double logPivots(int group, int lane) {
    double sum = 0;
    for (int cell = 0; cell < missing; cell++) {
      sum += pivots[group][cell * lanes + lane];
    }
    return sum;
  }

  /** The scalar twin of the kernel, for a bundle of one lane. */
  void scalar(int group) {
    double[] precision = precisions[group];
    double[] out = swept[group];
    double form = 0;
    for (int i = missing; i < dimension; i++) {
      column[i] = row[order[i]] - centres[group][order[i]];
      double sum = 0;
      for (int l = missing; l < i; l++) {
        sum += precision[order[i] * dimension + order[l]] * column[l];
      }
      form += column[i] * (2 * sum + precision[order[i] * (dimension + 1)] * column[i]);
    }
    out[entry(missing, missing)] = form;
    for (int a = 0; a < missing; a++) {
      double sum = 0;
      for (int i = missing; i < dimension; i++) {
        sum += precision[order[a] * dimension + order[i]] * column[i];
      }
      out[entry(missing, a)] = sum;
      for (int b = 0; b <= a; b++) {
        out[entry(a, b)] = precision[order[a] * dimension + order[b]];
      }
    }
    for (int a = 0; a < missing; a++) {
      double pivot = out[entry(a, a)];
      pivots[group][a] = Math.log(pivot);
      for (int b = 0; b <= missing; b++) {
        column[b] = out[entry(a, b)];
        for (int c = 0; c <= b; c++) {
          out[entry(b, c)] -= column[b] / pivot * column[c];
        }
      }
      for (int b = 0; b <= missing; b++) {
        out[entry(a, b)] = (b == a ? -1 : column[b]) / pivot;
      }
    }
  }
}
