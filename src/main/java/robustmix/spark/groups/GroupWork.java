package robustmix.spark.groups;

import java.io.Serializable;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import robustmix.spark.Frame;

/** What is done to each group, whether in a task or from the driver. */
public interface GroupWork extends Serializable {
  /**
   * The group's values in the new table; null to leave it out.
   *
   * @param earlier its values in the earlier table, if it is there
   * @param size its rows, which may be none
   */
  @Nullable Object @Nullable [] apply(@Nullable Row earlier, Frame rows, long size);
}
