package robustmix.core.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector shape of this JVM. It is a constant, or the JIT compiler would not emit vector
 * instructions. For the same reason no vector kernel passes a vector to a method of ours: a call
 * that is not inlined puts the vector on the heap.
 */
final class Lanes {
  static final VectorSpecies<Double> SPECIES = species();
  static final int COUNT = SPECIES.length();

  /** Sixteen sums and their operands need the 32 registers that come with the widest vectors. */
  static final boolean ROOMY = COUNT >= 8;

  private Lanes() {}

  /**
   * SPECIES_MAX, not the equally wide SPECIES_PREFERRED, because Spark's BLAS uses it. With two
   * vector classes in one JVM the compiler keeps our sums on the heap, and passes take three times
   * as long.
   */
  private static VectorSpecies<Double> species() {
    int widest = DoubleVector.SPECIES_MAX.vectorBitSize();
    int bits =
        Integer.getInteger(KernelChoice.PROPERTY, Math.min(512, Integer.highestOneBit(widest)));
    return bits == widest
        ? DoubleVector.SPECIES_MAX
        : VectorSpecies.of(double.class, VectorShape.forBitSize(bits));
  }

  /** Adds up a stored vector from left to right; {@code reduceLanes} promises no order. */
  static double sum(double[] stored, int offset) {
    double sum = 0;
    for (int lane = 0; lane < COUNT; lane++) {
      sum += stored[offset + lane];
    }
    return sum;
  }
}
