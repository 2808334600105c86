package robustmix.core.rows;

import org.jspecify.annotations.Nullable;
import robustmix.core.category.Codes;

/** Packs rows into blocks. */
public final class BlockBuilder {
  private final int dimension;
  private double[] values;
  private double[] weights = Block.lanes();
  private int rows;
  private boolean holes;
  private @Nullable Codes codes;

  public BlockBuilder(int dimension) {
    this.dimension = dimension;
    this.values = new double[dimension * Block.CAPACITY];
  }

  /** Copies a row into the open block, which must not be full. */
  public void add(double[] row, double weight) {
    for (int feature = 0; feature < dimension; feature++) {
      values[feature * Block.CAPACITY + rows] = row[feature];
    }
    weights[rows++] = weight;
    holes |= Block.hasHoles(row);
  }

  /** The same with its categorical cells, which are those of a row of another block. */
  public void add(double[] row, double weight, @Nullable Codes others, int index) {
    if (others != null) {
      Codes own = codes == null ? others.blank() : codes;
      codes = own;
      for (int column = 0; column < own.columns(); column++) {
        own.set(rows, column, others.get(index, column));
      }
    }
    add(row, weight);
  }

  public boolean isFull() {
    return rows == Block.CAPACITY;
  }

  public boolean isEmpty() {
    return rows == 0;
  }

  /** Closes the open block and opens another. */
  public Block take() {
    Block block = new Block(rows, values, weights, false, holes, null, codes);
    holes = false;
    codes = null;
    values = new double[values.length];
    weights = Block.lanes();
    rows = 0;
    return block;
  }
}
