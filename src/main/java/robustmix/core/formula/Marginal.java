package robustmix.core.formula;

import org.jspecify.annotations.Nullable;

/**
 * Each cluster on the cells that a row has.
 *
 * @param residuals the largest of a cell given the others, in its deviations; null from an engine
 *     that scores no row that lacks a cell
 */
public record Marginal(
    Formula squaredDistances, Formula logDeterminants, @Nullable Formula residuals) {}
