package robustmix.export.sql;

import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression: text, further expressions, and {@link Step}s. Its parts may be shared. */
record Sql(Binding binding, List<Object> parts, @Nullable Double value) {
  /** How tightly an expression holds together, from the loosest. */
  enum Binding {
    OR,
    AND,
    NOT,
    COMPARISON,
    SUM,
    PRODUCT,
    ATOM
  }

  /**
   * A column that is worked out once, and belongs to a family of such.
   *
   * @param number among those of its query, in the order in which they were made
   */
  record Step(int number, String family, String name, Sql definition) {
    /** A definition may hold another many times over. */
    @Override
    public int hashCode() {
      return number;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Step step && step.number == number;
    }
  }

  /** Longer chains are halved, for parsers have a limit on depth. */
  private static final int CHAIN = 32;

  static Sql atom(Object... parts) {
    return new Sql(Binding.ATOM, List.of(parts), null);
  }

  static Sql call(String function, List<Sql> arguments) {
    return atom(function + "(", separated(arguments, ", "), ")");
  }

  static Sql separated(List<Sql> items, String separator) {
    return atom(items.stream().flatMap(item -> Stream.of(separator, item)).skip(1).toArray());
  }

  /** A fraction has an exponent, without which it would be a decimal. */
  static Sql number(double value, Dialect dialect) {
    String digits = Double.toString(value);
    String text =
        Double.isInfinite(value)
            ? dialect.floating("'" + digits + "'")
            : value == Math.rint(value) && Math.abs(value) < 1e4
                ? Long.toString((long) value)
                : digits.contains("E") ? digits : digits + "E0";
    return new Sql(Binding.ATOM, List.of(text), value);
  }

  boolean is(double number) {
    return value != null && value == number;
  }

  /** Whether it costs nothing to repeat. */
  boolean isSimple() {
    return value != null || (parts.size() == 1 && parts.get(0) instanceof Step);
  }

  /** In brackets, unless it holds together at least so tightly. */
  Sql bound(Binding least) {
    return binding.compareTo(least) >= 0 ? this : atom("(", this, ")");
  }

  Sql infix(String operator, Binding own, Sql other) {
    Sql right = other.binding == own ? other.bound(Binding.ATOM) : other.bound(own);
    return new Sql(own, List.of(bound(own), " " + operator + " ", right), null);
  }

  static Sql when(Sql condition, Sql value, Sql otherwise) {
    return atom("CASE WHEN ", condition, " THEN ", value, " ELSE ", otherwise, " END");
  }

  static Sql chain(List<Sql> items, BinaryOperator<Sql> operator) {
    int half = items.size() / 2;
    return items.size() <= CHAIN
        ? items.stream().reduce(operator).orElseThrow()
        : operator.apply(
            chain(items.subList(0, half), operator).bound(Binding.ATOM),
            chain(items.subList(half, items.size()), operator));
  }

  /** Goes through its text and its steps, in order. */
  void visit(Consumer<String> text, Consumer<Step> step) {
    for (Object part : parts) {
      if (part instanceof Sql nested) {
        nested.visit(text, step);
      } else if (part instanceof Step own) {
        step.accept(own);
      } else {
        text.accept(part.toString());
      }
    }
  }
}
