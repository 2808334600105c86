package robustmix.export;

import java.util.List;
import robustmix.core.category.Category;
import robustmix.core.formula.Formula;

/** How an engine reads a table. */
public interface Inputs {
  /** A cell for each, which is NaN if it is missing. */
  Formula numbers(List<Input> columns);

  /**
   * The index of a text's level; after the levels comes any other text, and then a missing cell.
   */
  Formula level(Input column, Category category);
}
