package robustmix.core.kernel;

/** The layout that kernels read: feature f of row i is at {@code f * CAPACITY + i}. */
public final class Slots {
  /** Two of the widest vectors. */
  public static final int TILE = 16;

  /** 17 tiles: 16 features about fill the first-level cache, and no two share a cache set. */
  public static final int CAPACITY = 17 * TILE;

  private Slots() {}
}
