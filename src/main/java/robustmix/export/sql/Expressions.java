package robustmix.export.sql;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import robustmix.core.formula.Operator;
import robustmix.core.formula.Reduction;
import robustmix.core.math.Point;

/** Writes the arithmetic of single cells, for one query. */
final class Expressions {
  /** A longer table is a step of its own, and so is written once. */
  private static final int SHORT_TABLE = 64;

  /** A smaller factor is of no account beside any variance, and its products would underflow. */
  private static final double NEGLIGIBLE = 1e-100;

  /** From so many terms on, DuckDB is faster with its product of lists than with a sum. */
  private static final int LONG_PRODUCT = 8;

  final Dialect dialect;
  private final Set<String> names = new HashSet<>();
  private final Map<Point, Sql> tables = new HashMap<>();
  private final Map<List<Sql>, Sql> lists = new HashMap<>();
  private int steps;
  private int numbers;

  Expressions(Dialect dialect) {
    this.dialect = dialect;
  }

  String unique(String name) {
    String own = name;
    for (int count = 2; !names.add(own); count++) {
      own = name + "_no" + count;
    }
    return own;
  }

  Sql step(String name, Sql definition) {
    String own = unique(name);
    return Sql.atom(step(own, own, definition));
  }

  Sql.Step step(String family, String name, Sql definition) {
    return new Sql.Step(steps++, family, name, definition);
  }

  /** A model that is far too large is refused before its expressions fill the memory. */
  Sql number(double value) {
    if (++numbers > dialect.mostCharacters() / 2) {
      throw SqlExport.tooLong(dialect);
    }
    return Sql.number(value, dialect);
  }

  Sql apply(Operator operator, List<Sql> operands) {
    Sql a = operands.get(0);
    Sql b = operands.get(Math.min(1, operands.size() - 1));
    return switch (operator) {
      case PLUS -> plus(a, b);
      case MINUS ->
          b.value() == null ? a.infix("-", Sql.Binding.SUM, b) : plus(a, number(-b.value()));
      case TIMES -> times(a, b);
      case OVER -> a.infix("/", Sql.Binding.PRODUCT, b);
      case POWER -> Sql.call("power", operands);
      case LEAST -> Sql.call("least", operands);
      case GREATEST -> Sql.call("greatest", operands);
      case ABS -> Sql.call("abs", operands);
      case LOG -> Sql.call("ln", operands);
      case EXP -> Sql.call("exp", operands);
      case ROOT -> Sql.call("sqrt", operands);
      case FLOOR -> Sql.call("floor", operands);
      case LESS -> a.infix("<", Sql.Binding.COMPARISON, b);
      case AT_MOST -> a.infix("<=", Sql.Binding.COMPARISON, b);
      case EQUAL -> a.infix("=", Sql.Binding.COMPARISON, b);
      case AND -> a.infix("AND", Sql.Binding.AND, b);
      case OR -> a.infix("OR", Sql.Binding.OR, b);
      case NOT -> new Sql(Sql.Binding.NOT, List.of("NOT ", a.bound(Sql.Binding.NOT)), null);
      case WHEN -> Sql.when(a, b, operands.get(2));
    };
  }

  Sql plus(Sql a, Sql b) {
    Double left = a.value();
    Double right = b.value();
    if (right == null) {
      return a.is(0) ? b : a.infix("+", Sql.Binding.SUM, b);
    }
    if (left != null || right == 0) {
      return left == null ? a : number(left + right);
    }
    return a.infix(right < 0 ? "-" : "+", Sql.Binding.SUM, number(Math.abs(right)));
  }

  Sql times(Sql a, Sql b) {
    Double left = a.value();
    Double right = b.value();
    if (left != null && right != null) {
      return number(left * right);
    }
    return b.is(1) ? a : a.infix("*", Sql.Binding.PRODUCT, b);
  }

  Sql sum(List<Sql> terms) {
    return terms.isEmpty() ? number(0) : Sql.chain(terms, this::plus);
  }

  Sql reduce(Reduction reduction, List<Sql> cells) {
    return switch (reduction) {
      case SUM -> sum(cells);
      case SUM_OF_SQUARES -> sum(cells.stream().map(cell -> times(cell, cell)).toList());
      case MAX -> cells.size() == 1 ? cells.get(0) : Sql.call("greatest", cells);
      case MIN -> cells.size() == 1 ? cells.get(0) : Sql.call("least", cells);
      case ANY -> Sql.chain(cells, (a, b) -> apply(Operator.OR, List.of(a, b)));
      case ALL -> Sql.chain(cells, (a, b) -> apply(Operator.AND, List.of(a, b)));
    };
  }

  /** The product of some cells with each of so many points. */
  Function<Point, Sql> dots(List<Sql> cells, int count) {
    if (dialect == Dialect.DUCKDB && Math.min(cells.size(), count) >= LONG_PRODUCT) {
      Sql list =
          lists.computeIfAbsent(
              cells, own -> step("as_list", Sql.atom("[", Sql.separated(own, ", "), "]")));
      return factors -> Sql.call("list_inner_product", List.of(list, array(factors)));
    }
    return factors ->
        sum(
            IntStream.range(0, factors.size())
                .filter(f -> Math.abs(factors.get(f)) > NEGLIGIBLE)
                .mapToObj(f -> times(cells.get(f), number(factors.get(f))))
                .toList());
  }

  /** The result for the first of so many keys that a value equals; the last needs no test. */
  Sql cases(Sql value, int count, IntFunction<Sql> key, IntFunction<Sql> result) {
    List<Sql> branches =
        IntStream.range(0, count - 1)
            .mapToObj(i -> Sql.atom(" WHEN ", key.apply(i), " THEN ", result.apply(i)))
            .toList();
    return count == 1
        ? result.apply(0)
        : Sql.atom(
            "CASE ", value, Sql.separated(branches, ""), " ELSE ", result.apply(count - 1), " END");
  }

  /** The value for the first condition that holds. */
  Sql firstOf(Map<Sql, Integer> values, int otherwise) {
    List<Sql> branches =
        values.entrySet().stream()
            .map(each -> Sql.atom(" WHEN ", each.getKey(), " THEN " + each.getValue()))
            .toList();
    return branches.isEmpty()
        ? number(otherwise)
        : Sql.atom("CASE", Sql.separated(branches, ""), " ELSE " + otherwise + " END");
  }

  Sql array(Point values) {
    return Sql.atom(
        dialect.array(
            Arrays.stream(values.toArray())
                .mapToObj(value -> number(value).parts().get(0).toString())
                .collect(Collectors.joining(", "))));
  }

  /** At a whole number from 0. */
  Sql element(Sql array, Sql place) {
    return Sql.atom(array, "[", plus(place, number(dialect.firstElement())), "]");
  }

  Sql lookUp(Point table, Sql place) {
    if (table.min() == table.max()) {
      return number(table.get(0));
    }
    Sql array =
        table.size() <= SHORT_TABLE
            ? array(table)
            : tables.computeIfAbsent(table, own -> step("entries", array(own)));
    return element(array, Sql.atom("CAST(", place, " AS INTEGER)"));
  }
}
