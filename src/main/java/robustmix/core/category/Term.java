package robustmix.core.category;

import java.io.Serializable;
import robustmix.core.math.Point;

/**
 * One column's factor in a cluster's density. Its cells are coded as levels, so a pass only counts
 * them, and the counts are all that any term is fitted from. Each point here has a value for each
 * of the column's levels.
 */
public interface Term extends Serializable {
  /**
   * The shares of the levels under the law of this kind that is likeliest for rows of these shares.
   */
  Point fitted(Point shares, Point overall);

  /**
   * The log-probability of a cluster's counts, over that under the overall shares, if it borrows so
   * many rows of those.
   */
  double evidence(Point counts, Point overall, double strength);

  /** The multiples of the least borrowing that are worth trying, beside no difference at all. */
  Point multiples();

  /** Its part among the few {@link States} that starts tell apart, from 0; or -1 for none. */
  int state(int level);

  /** The power on its factor, before it is shared with columns that say the same. */
  default double say() {
    return 1;
  }

  /**
   * Whether its levels are ranges of a number. The last is then that of the gross values, and no
   * other makes a row an outlier.
   */
  default boolean isNumeric() {
    return false;
  }

  /** What a level's share is spread over: 0 for one that is a single value. */
  default double logWidth(int level) {
    return 0;
  }
}
