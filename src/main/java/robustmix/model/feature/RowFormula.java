package robustmix.model.feature;

import org.jspecify.annotations.Nullable;
import robustmix.core.category.Categories;
import robustmix.core.formula.Formula;

/**
 * Some numbers of a row.
 *
 * @param values any finite one for a missing cell
 * @param present null where no cell can be missing
 */
public record RowFormula(Formula values, @Nullable Formula present) {
  public RowFormula select(int... places) {
    return new RowFormula(values.select(places), present == null ? null : present.select(places));
  }

  /** A figure of each cell, and another for a missing one. */
  public Formula ifPresent(Formula figure, double otherwise) {
    return present == null ? figure : present.then(figure, otherwise);
  }

  /** A condition on each cell, which no missing one meets. */
  public Formula presentAnd(Formula condition) {
    return present == null ? condition : present.and(condition);
  }

  /** The constant that stands in where a table has no number; any cell gives it the rows. */
  public static RowFormula neutral(Formula cell) {
    return new RowFormula(cell.times(0).plus(Categories.NEUTRAL), null);
  }
}
