package robustmix.core.formula;

import java.util.List;
import java.util.Map;
import robustmix.core.math.Basis;
import robustmix.core.math.Dispersion;
import robustmix.core.math.Point;

/**
 * Values that an engine will work out for each row of a table: groups of equally many cells, such
 * as the features' offsets from each cluster. Most formulas have one group. Where one has a single
 * group or a single cell, that meets each of the other's.
 *
 * <p>SQL and ONNX each implement the abstract methods, and know nothing else of a model. A formula
 * must keep all its values within the domain of each step, also where they go unused: a database
 * takes the logarithm of 0 for an error. Engines differ on NaN, but for {@code NaN <= x} being
 * false.
 */
public interface Formula {
  int cells();

  /** Another formula of the same engine, with a group for each point. */
  Formula constant(List<Point> groups);

  /** This is the first operand. */
  Formula apply(Operator operator, Formula... others);

  /** One cell for each group. */
  Formula reduce(Reduction reduction);

  /** The place of the first cell that is the given MAX or MIN of them. */
  Formula placeOf(Reduction reduction, Formula extreme);

  /** For each group, its products with the columns of its matrix. */
  Formula dots(List<Basis> matrices);

  /** The entries at these places, in a group for each table. */
  Formula lookUp(List<Point> tables);

  /** How many of some ascending edges are below its one cell. */
  Formula rank(Point edges);

  /** The value for the key that its one cell equals, or else another. */
  Formula match(Map<Double, Integer> values, int otherwise);

  Formula select(int... places);

  /** The cell at a place that depends on the row. */
  Formula choose(Formula place);

  /** Its cells, and then the others'. */
  Formula join(List<Formula> others);

  /** Groups of one cell, as the cells of one group. */
  Formula transposed();

  /**
   * Its distances from some clusters on the cells that are present. They cost much more than those
   * of whole rows, and mean nothing where they are not wanted.
   */
  Marginal marginal(
      Formula present, Formula wanted, List<Point> means, List<Dispersion> covariances);

  /** A step that is worked out once. Whatever is used twice needs a name. */
  Formula named(String name);

  static Formula joined(List<Formula> parts) {
    return parts.size() == 1 ? parts.get(0) : parts.get(0).join(parts.subList(1, parts.size()));
  }

  default Formula constant(Point cells) {
    return constant(List.of(cells));
  }

  default Formula constant(double value) {
    return constant(Point.of(value));
  }

  default Formula plus(Formula other) {
    return apply(Operator.PLUS, other);
  }

  default Formula plus(Point values) {
    return plus(constant(values));
  }

  default Formula plus(double value) {
    return plus(constant(value));
  }

  default Formula minus(Formula other) {
    return apply(Operator.MINUS, other);
  }

  default Formula minus(Point values) {
    return minus(constant(values));
  }

  default Formula times(Formula other) {
    return apply(Operator.TIMES, other);
  }

  default Formula times(Point values) {
    return times(constant(values));
  }

  default Formula times(double value) {
    return times(constant(value));
  }

  default Formula over(Formula other) {
    return apply(Operator.OVER, other);
  }

  default Formula squared() {
    return times(this);
  }

  default Formula abs() {
    return apply(Operator.ABS);
  }

  default Formula log() {
    return apply(Operator.LOG);
  }

  default Formula root() {
    return apply(Operator.ROOT);
  }

  default Formula greatest(Formula other) {
    return apply(Operator.GREATEST, other);
  }

  default Formula greatest(double value) {
    return greatest(constant(value));
  }

  default Formula least(double value) {
    return apply(Operator.LEAST, constant(value));
  }

  default Formula clamp(Point low, Point high) {
    return greatest(constant(low)).apply(Operator.LEAST, constant(high));
  }

  default Formula below(Formula other) {
    return apply(Operator.LESS, other);
  }

  default Formula above(double value) {
    return constant(value).below(this);
  }

  default Formula atMost(Formula other) {
    return apply(Operator.AT_MOST, other);
  }

  default Formula atMost(double value) {
    return atMost(constant(value));
  }

  default Formula is(double value) {
    return apply(Operator.EQUAL, constant(value));
  }

  default Formula and(Formula other) {
    return apply(Operator.AND, other);
  }

  default Formula or(Formula other) {
    return apply(Operator.OR, other);
  }

  default Formula not() {
    return apply(Operator.NOT);
  }

  /** Of a condition. */
  default Formula then(Formula value, Formula otherwise) {
    return apply(Operator.WHEN, value, otherwise);
  }

  default Formula then(Formula value, double otherwise) {
    return then(value, constant(otherwise));
  }

  default Formula then(double value, Formula otherwise) {
    return then(constant(value), otherwise);
  }

  default Formula sum() {
    return reduce(Reduction.SUM);
  }

  default Formula max() {
    return reduce(Reduction.MAX);
  }

  default Formula any() {
    return reduce(Reduction.ANY);
  }

  default Formula all() {
    return reduce(Reduction.ALL);
  }

  default Formula lookUp(Point table) {
    return lookUp(List.of(table));
  }
}
