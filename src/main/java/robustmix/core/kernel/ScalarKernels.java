package robustmix.core.kernel;

import java.util.Arrays;

/** The kernels in plain loops, shaped so that the JIT compiler can vectorise the simple ones. */
final class ScalarKernels implements Kernels {
  private static final int STRIDE = Slots.CAPACITY;
  private static final int PANEL = QuadraticForm.PANEL;

  @Override
  public int lanes() {
    return 1;
  }

  @Override
  public void distances(double[] x, int n, QuadraticForm form, double[] out) {
    double[] centre = form.centre;
    double[] m = form.panels;
    Arrays.fill(out, 0, n, 0);
    for (int first = 0, start = 0; first < centre.length; first += PANEL) {
      int columns = Math.min(centre.length, first + PANEL);
      for (int i = 0; i < n; i += 2) {
        double a0 = 0;
        double a1 = 0;
        double a2 = 0;
        double a3 = 0;
        double b0 = 0;
        double b1 = 0;
        double b2 = 0;
        double b3 = 0;
        for (int f = 0; f < columns; f++) {
          double a = x[f * STRIDE + i] - centre[f];
          double b = x[f * STRIDE + i + 1] - centre[f];
          int at = start + PANEL * f;
          a0 += m[at] * a;
          b0 += m[at] * b;
          a1 += m[at + 1] * a;
          b1 += m[at + 1] * b;
          a2 += m[at + 2] * a;
          b2 += m[at + 2] * b;
          a3 += m[at + 3] * a;
          b3 += m[at + 3] * b;
        }
        out[i] += a0 * a0 + a1 * a1 + a2 * a2 + a3 * a3;
        out[i + 1] += b0 * b0 + b1 * b1 + b2 * b2 + b3 * b3;
      }
      start += PANEL * columns;
    }
  }

  @Override
  public void euclidean(double[] x, int n, double[] centre, double[] out) {
    Arrays.fill(out, 0, n, 0);
    for (int f = 0; f < centre.length; f++) {
      for (int i = 0; i < n; i++) {
        double y = x[f * STRIDE + i] - centre[f];
        out[i] += y * y;
      }
    }
  }

  @Override
  public void rowDistances(double[] row, FormBundle forms, double[] out) {
    double[] m = forms.panels;
    for (int form = 0; form < forms.width; form++) {
      int at = form * forms.length;
      double sum = 0;
      for (int first = 0; first < row.length; first += PANEL) {
        double z0 = 0;
        double z1 = 0;
        double z2 = 0;
        double z3 = 0;
        for (int f = 0; f < Math.min(row.length, first + PANEL); f++, at += PANEL) {
          double y = row[f] - forms.centres[form * row.length + f];
          z0 += m[at] * y;
          z1 += m[at + 1] * y;
          z2 += m[at + 2] * y;
          z3 += m[at + 3] * y;
        }
        sum += z0 * z0 + z1 * z1 + z2 * z2 + z3 * z3;
      }
      out[form] = sum;
    }
  }

  @Override
  public void combine(double[] x, int n, double[] coefficients, double[] out) {
    Arrays.fill(out, 0, n, 0);
    for (int f = 0; f < coefficients.length; f++) {
      for (int i = 0; i < n; i++) {
        out[i] += coefficients[f] * x[f * STRIDE + i];
      }
    }
  }

  @Override
  public boolean allBeyond(double[] values, int n, double origin, double[] squares, double margin) {
    for (int i = 0; i < n; i++) {
      double offset = values[i] - origin;
      if (!(offset * offset > squares[i] + margin)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void addScaled(double[] base, int n, double factor, double[] values, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = base[i] + factor * values[i];
    }
  }

  @Override
  public void affine(double[] values, int n, double factor, double offset, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = offset + factor * values[i];
    }
  }

  @Override
  public void multiply(double[] left, int n, double[] right, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = left[i] * right[i];
    }
  }

  @Override
  public void divide(double[] left, int n, double[] right, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = left[i] / right[i];
    }
  }

  @Override
  public void max(double[] values, int n, double[] best) {
    for (int i = 0; i < n; i++) {
      best[i] = Math.max(best[i], values[i]);
    }
  }

  @Override
  public void min(double[] values, int n, double[] best) {
    for (int i = 0; i < n; i++) {
      best[i] = Math.min(best[i], values[i]);
    }
  }

  @Override
  public void argMin(double[] values, int n, int index, double[] best, double[] which) {
    for (int i = 0; i < n; i++) {
      if (values[i] < best[i]) {
        best[i] = values[i];
        which[i] = index;
      }
    }
  }

  @Override
  public void keepUpTo(double[] values, int n, double[] keys, double limit, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = keys[i] <= limit ? values[i] : 0;
    }
  }

  @Override
  public void claim(double[] scores, int n, double[] top, double[] unclaimed, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = scores[i] == top[i] ? unclaimed[i] : 0;
      unclaimed[i] -= out[i];
    }
  }

  @Override
  public void exponentials(double[] scores, int n, double[] top, double[] out, double[] total) {
    for (int i = 0; i < n; i++) {
      double gap = scores[i] - top[i];
      out[i] = gap < NEGLIGIBLE_LOG ? 0 : Math.exp(gap);
      total[i] += out[i];
    }
  }

  @Override
  public void log(double[] values, int n, double[] out) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.log(values[i]);
    }
  }

  @Override
  public double overRoot(double[] values, int n, double[] squares, double least, double[] out) {
    double leftOut = 0;
    for (int i = 0; i < n; i++) {
      if (squares[i] > least) {
        out[i] = values[i] / Math.sqrt(squares[i]);
      } else {
        leftOut += values[i];
        out[i] = 0;
      }
    }
    return leftOut;
  }

  @Override
  public void overMatrixGap(
      double[] weights,
      int n,
      double[] lengths,
      double[] forms,
      double squaredNorm,
      double least,
      double[] out) {
    for (int i = 0; i < n; i++) {
      double gap = squaredNorm - 2 * forms[i] + lengths[i] * lengths[i];
      out[i] = weights[i] / Math.sqrt(Math.max(least, gap));
    }
  }

  @Override
  public double centredDot(double[] x, int offset, int n, double centre, double[] weights) {
    double even = 0;
    double odd = 0;
    for (int i = 0; i < n; i += 2) {
      even += weights[i] * (x[offset + i] - centre);
      odd += weights[i + 1] * (x[offset + i + 1] - centre);
    }
    return even + odd;
  }

  private static double dot(double[] left, int from, double[] right, int rightFrom, int n) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    for (int i = 0; i < n; i += 4) {
      a += left[from + i] * right[rightFrom + i];
      b += left[from + i + 1] * right[rightFrom + i + 1];
      c += left[from + i + 2] * right[rightFrom + i + 2];
      d += left[from + i + 3] * right[rightFrom + i + 3];
    }
    return (a + b) + (c + d);
  }

  @Override
  public double sum(double[] values, int n) {
    double even = 0;
    double odd = 0;
    for (int i = 0; i < n; i += 2) {
      even += values[i];
      odd += values[i + 1];
    }
    return even + odd;
  }

  @Override
  public double loss(double[] squared, int n, double scale, double[] weights, double[] out) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double u = scale * squared[i];
      sum += weights[i] * Loss.rho(u);
      out[i] = weights[i] * Loss.weight(u);
    }
    return sum;
  }

  @Override
  public void moments(
      double[] x, int n, double[] weights, double[] centre, double[] scratch, double[] sums) {
    sums[0] += sum(weights, n);
    if (centre.length <= 2) {
      planeMoments(x, n, weights, centre, sums);
      return;
    }
    for (int i = 0; i < n; i++) {
      scratch[i] = Math.sqrt(weights[i]);
    }
    for (int f = 0; f < centre.length; f++) {
      int own = (f + 1) * STRIDE;
      for (int i = 0; i < n; i++) {
        scratch[own + i] = scratch[i] * (x[f * STRIDE + i] - centre[f]);
      }
      for (int other = 0; other <= f + 1; other++) {
        sums[Kernels.momentsOffset(f) + other] += dot(scratch, own, scratch, other * STRIDE, n);
      }
    }
  }

  private static void planeMoments(double[] x, int n, double[] w, double[] centre, double[] sums) {
    int last = centre.length - 1;
    double sumA = 0;
    double sumAa = 0;
    double sumB = 0;
    double sumBa = 0;
    double sumBb = 0;
    for (int i = 0; i < n; i++) {
      double a = x[i] - centre[0];
      double b = x[last * STRIDE + i] - centre[last];
      sumA += w[i] * a;
      sumAa += w[i] * a * a;
      sumB += w[i] * b;
      sumBa += w[i] * b * a;
      sumBb += w[i] * b * b;
    }
    sums[1] += sumA;
    sums[2] += sumAa;
    if (last == 1) {
      sums[3] += sumB;
      sums[4] += sumBa;
      sums[5] += sumBb;
    }
  }

  @Override
  public void scaledEuclidean(double[] x, int n, double[] centre, double[] factors, double[] out) {
    Arrays.fill(out, 0, n, 0);
    for (int f = 0; f < centre.length; f++) {
      for (int i = 0; i < n; i++) {
        double y = x[f * STRIDE + i] - centre[f];
        out[i] += factors[f] * y * y;
      }
    }
  }

  @Override
  public double centredSquares(double[] x, int offset, int n, double centre, double[] weights) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double y = x[offset + i] - centre;
      sum += weights[i] * y * y;
    }
    return sum;
  }

  @Override
  public void project(double[] x, int n, double[] centre, double[][] directions, double[][] out) {
    double[] offsets = new double[n];
    for (double[] lanes : out) {
      Arrays.fill(lanes, 0, n, 0);
    }
    for (int f = 0; f < centre.length; f++) {
      for (int i = 0; i < n; i++) {
        offsets[i] = x[f * STRIDE + i] - centre[f];
      }
      for (int d = 0; d < directions.length; d++) {
        addScaled(out[d], n, directions[d][f], offsets, out[d]);
      }
    }
  }

  @Override
  public void sweep(Sweep sweep, int group) {
    sweep.scalar(group);
  }
}
