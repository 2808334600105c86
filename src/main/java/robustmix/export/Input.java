package robustmix.export;

/**
 * Where a table has a feature.
 *
 * @param element its place in an array, from 0; or -1 if it is the whole column
 */
public record Input(String column, int element, Type type) {
  /** What the column holds. */
  public enum Type {
    NUMBER,
    /** Numbers from 0 to 1, which may have been booleans. */
    FLAG,
    /** Dates or times, which count as days since 1970 began. */
    TIME,
    TEXT
  }
}
