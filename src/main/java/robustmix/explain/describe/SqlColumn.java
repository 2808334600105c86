package robustmix.explain.describe;

import java.util.List;
import robustmix.core.math.Point;

/**
 * Where a table has a feature.
 *
 * @param element its place in an array, from 0; or -1 if it is the whole column
 * @param labels the levels that the column's numbers stand for, from 0; empty if they do not
 * @param missing the numbers that mean no value
 */
public record SqlColumn(String name, int element, Type type, List<String> labels, Point missing) {
  public enum Type {
    NUMBER,
    BOOLEAN,
    TEXT,
    DATE,
    TIME
  }
}
