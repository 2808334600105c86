package robustmix.ml;

import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The params that {@link PerGroup} shares with its model.
 *
 * @param <S> the stage itself, which setters return
 */
public interface PerGroupParams<S> extends Params {
  /** The columns whose values make a group. Null is a value like any other. */
  default StringArrayParam groupCols() {
    return new StringArrayParam(
        this, "groupCols", "columns whose values make a group; null is a value like any other");
  }

  /** Whether the model of all rows scored the row; "fallback" by default. */
  default Param<String> fallbackCol() {
    return Declare.text(
        this, "fallbackCol", "output column: whether the row was scored by the model of all rows");
  }

  /** A group with fewer valid rows gets no model of its own; 20 by default. */
  default IntParam minGroupSize() {
    return Declare.atLeast(
        this, "minGroupSize", "rows from which a group gets a model of its own", 1);
  }

  /**
   * A group with more rows is fitted by jobs of its own; 0, the default, goes by a task's memory.
   */
  default IntParam maxTaskRows() {
    return Declare.atLeast(
        this,
        "maxTaskRows",
        "rows up to which a group is fitted within one task; 0 goes by the number of features",
        0);
  }

  default String[] getGroupCols() {
    return isDefined(groupCols()) ? Outputs.names(getOrDefault(groupCols())) : new String[0];
  }

  default String getFallbackCol() {
    return getOrDefault(fallbackCol());
  }

  default int getMinGroupSize() {
    return (Integer) getOrDefault(minGroupSize());
  }

  default int getMaxTaskRows() {
    return (Integer) getOrDefault(maxTaskRows());
  }

  @SuppressWarnings("unchecked")
  default S setGroupCols(String... values) {
    return (S) set(groupCols(), values.clone());
  }

  @SuppressWarnings("unchecked")
  default S setFallbackCol(String value) {
    return (S) set(fallbackCol(), value);
  }

  @SuppressWarnings("unchecked")
  default S setMinGroupSize(int value) {
    return (S) set(minGroupSize(), value);
  }

  @SuppressWarnings("unchecked")
  default S setMaxTaskRows(int value) {
    return (S) set(maxTaskRows(), value);
  }
}
