package robustmix.core.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static robustmix.core.kernel.Lanes.COUNT;
import static robustmix.core.kernel.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/**
 * The exponential, the logarithm, roots and the loss on the Vector API. The API's own EXP and LOG
 * round differently before and after compilation, so the same seed would not give the same bits.
 */
final class VectorFunctions {
  private static final double LN2 = Math.log(2);

  /** Adding this leaves a small number's nearest integer in the low bits of the sum. */
  private static final double ROUNDER = 0x1.8p52;

  private static final int MANTISSA_BITS = 52;
  private static final long SQRT_HALF_BITS = Double.doubleToLongBits(Math.sqrt(0.5));
  private static final long ONE_BITS = Double.doubleToLongBits(1);
  private static final long TWO_52_BITS = Double.doubleToLongBits(0x1p52);

  private VectorFunctions() {}

  /**
   * exp(x) = 2^m exp(r) with |r| at most ln 2 / 2, and exp(r) = (E + O) / (E − O) for the even and
   * odd parts of its Padé approximant of order 5, which is within 1e-15.
   */
  static void exponentials(double[] scores, int n, double[] top, double[] out, double[] total) {
    DoubleVector rounder = broadcast(SPECIES, ROUNDER);
    DoubleVector log2e = broadcast(SPECIES, 1 / LN2);
    DoubleVector minusLn2 = broadcast(SPECIES, -LN2);
    DoubleVector negligible = broadcast(SPECIES, Kernels.NEGLIGIBLE_LOG);
    DoubleVector c0 = broadcast(SPECIES, 30240.0);
    DoubleVector c1 = broadcast(SPECIES, 15120.0);
    DoubleVector c2 = broadcast(SPECIES, 3360.0);
    DoubleVector c3 = broadcast(SPECIES, 420.0);
    DoubleVector c4 = broadcast(SPECIES, 30.0);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector gap = fromArray(SPECIES, scores, i).sub(fromArray(SPECIES, top, i));
      DoubleVector shifted = gap.fma(log2e, rounder);
      DoubleVector r = shifted.sub(rounder).fma(minusLn2, gap);
      DoubleVector square = r.mul(r);
      DoubleVector even = square.fma(c4, c2).fma(square, c0);
      DoubleVector odd = square.add(c3).fma(square, c1).mul(r);
      LongVector power = shifted.reinterpretAsLongs().lanewise(VectorOperators.LSHL, MANTISSA_BITS);
      DoubleVector value =
          even.add(odd)
              .div(even.sub(odd))
              .reinterpretAsLongs()
              .add(power)
              .reinterpretAsDoubles()
              .blend(zero(SPECIES), gap.lt(negligible));
      value.intoArray(out, i);
      value.add(fromArray(SPECIES, total, i)).intoArray(total, i);
    }
  }

  /** x = 2^e m with m in [√½, √2), and log m = 2 atanh((m − 1) / (m + 1)) by its series. */
  static void log(double[] values, int n, double[] out) {
    for (int i = 0; i < n; i += COUNT) {
      LongVector bits = fromArray(SPECIES, values, i).reinterpretAsLongs();
      LongVector biased =
          bits.add(ONE_BITS - SQRT_HALF_BITS).lanewise(VectorOperators.LSHR, MANTISSA_BITS);
      DoubleVector m =
          bits.sub(biased.lanewise(VectorOperators.LSHL, MANTISSA_BITS))
              .add(ONE_BITS)
              .reinterpretAsDoubles();
      DoubleVector exponent = biased.add(TWO_52_BITS).reinterpretAsDoubles().sub(0x1p52 + 1023);
      DoubleVector s = m.sub(1.0).div(m.add(1.0));
      DoubleVector z = s.mul(s);
      z.fma(2.0 / 17, 2.0 / 15)
          .fma(z, broadcast(SPECIES, 2.0 / 13))
          .fma(z, broadcast(SPECIES, 2.0 / 11))
          .fma(z, broadcast(SPECIES, 2.0 / 9))
          .fma(z, broadcast(SPECIES, 2.0 / 7))
          .fma(z, broadcast(SPECIES, 2.0 / 5))
          .fma(z, broadcast(SPECIES, 2.0 / 3))
          .fma(z, broadcast(SPECIES, 2.0))
          .fma(s, exponent.mul(LN2))
          .intoArray(out, i);
    }
  }

  static double overRoot(double[] values, int n, double[] squares, double least, double[] out) {
    DoubleVector bound = broadcast(SPECIES, least);
    DoubleVector none = zero(SPECIES);
    DoubleVector leftOut = none;
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector value = fromArray(SPECIES, values, i);
      DoubleVector square = fromArray(SPECIES, squares, i);
      VectorMask<Double> kept = bound.lt(square);
      leftOut = leftOut.add(value.blend(none, kept));
      none.blend(value.div(square.sqrt()), kept).intoArray(out, i);
    }
    double[] stored = new double[COUNT];
    leftOut.intoArray(stored, 0);
    return Lanes.sum(stored, 0);
  }

  static void overMatrixGap(
      double[] weights,
      int n,
      double[] lengths,
      double[] forms,
      double squaredNorm,
      double least,
      double[] out) {
    DoubleVector bound = broadcast(SPECIES, least);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector length = fromArray(SPECIES, lengths, i);
      DoubleVector gap =
          fromArray(SPECIES, forms, i).mul(-2.0).add(squaredNorm).add(length.mul(length));
      fromArray(SPECIES, weights, i).div(gap.blend(bound, gap.lt(bound)).sqrt()).intoArray(out, i);
    }
  }

  /**
   * With t = 9 − u, between the knee and the limit W = t² (a − b t) and ρ = 1 − t³ (c − d t). The
   * clamps use x + |x| = 2 max(x, 0), which is exact and needs no comparison.
   */
  static double loss(double[] squared, int n, double scale, double[] weights, double[] out) {
    DoubleVector minusHalfScale = broadcast(SPECIES, -scale / 2);
    DoubleVector halfKnee = broadcast(SPECIES, Loss.KNEE / 2);
    DoubleVector halfLimit = broadcast(SPECIES, Loss.LIMIT / 2);
    DoubleVector one = broadcast(SPECIES, 1.0);
    DoubleVector a = broadcast(SPECIES, 0.12);
    DoubleVector minusB = broadcast(SPECIES, -0.016);
    DoubleVector minusC = broadcast(SPECIES, -0.04 * Loss.SLOPE);
    DoubleVector d = broadcast(SPECIES, 0.004 * Loss.SLOPE);
    DoubleVector minusSlope = broadcast(SPECIES, -Loss.SLOPE);
    DoubleVector sum = zero(SPECIES);
    for (int i = 0; i < n; i += COUNT) {
      DoubleVector distance = fromArray(SPECIES, squared, i);
      DoubleVector toKnee = distance.fma(minusHalfScale, halfKnee);
      DoubleVector toLimit = distance.fma(minusHalfScale, halfLimit);
      DoubleVector belowKnee = toKnee.add(toKnee.abs());
      DoubleVector t = toLimit.add(toLimit.abs()).sub(belowKnee);
      DoubleVector square = t.mul(t);
      DoubleVector weight = fromArray(SPECIES, weights, i);
      DoubleVector rho = t.fma(d, minusC).fma(square.mul(t), belowKnee.fma(minusSlope, one));
      sum = rho.fma(weight, sum);
      t.fma(minusB, a).mul(square).mul(weight).intoArray(out, i);
    }
    double[] stored = new double[COUNT];
    sum.intoArray(stored, 0);
    return Lanes.sum(stored, 0);
  }
}
