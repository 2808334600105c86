package robustmix.core.rows;

/** Adds up one cluster's {@link Statistics} over the blocks of a partition. */
public interface Accumulator {
  /** Adds the block's rows under these weights, most of which may be zero. */
  void add(Block block, double[] weights);

  void add(double[] row, double weight);

  /** Adds to the products alone what the filling of a row's missing cells has left out. */
  void add(Uncertainty cells, double weight);

  Statistics result();
}
