package robustmix.explain.describe;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import robustmix.core.category.Category;
import robustmix.core.category.Cells;
import robustmix.error.BadInputException;
import robustmix.export.sql.Dialect;
import robustmix.model.feature.Dates;

/** Rules as one {@code CASE} expression, in which names and levels stay text. */
public final class RuleSql {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS");

  private final Described subject;
  private final List<SqlColumn> columns;
  private final List<RuleSet.Leaf> leaves;

  /** The features that some row lacks. */
  private final BitSet incomplete = new BitSet();

  RuleSql(Described subject, List<SqlColumn> columns, List<RuleSet.Leaf> leaves) {
    this.subject = subject;
    this.columns = columns;
    this.leaves = leaves;
    for (SampledRow row : subject.rows()) {
      IntStream.range(0, subject.width())
          .filter(f -> Double.isNaN(row.cells()[f]))
          .forEach(incomplete::set);
    }
  }

  /** The dialect is "spark" or "duckdb". They differ in how names are quoted and arrays counted. */
  public String in(String dialect) {
    boolean spark = dialect.equalsIgnoreCase("spark");
    if (!spark && !dialect.equalsIgnoreCase("duckdb")) {
      throw new BadInputException("The dialect is \"%s\", but must be spark or duckdb.", dialect);
    }
    StringBuilder sql = new StringBuilder(leaves.size() == 1 ? "CASE WHEN TRUE THEN " : "CASE\n");
    for (RuleSet.Leaf leaf : leaves.subList(0, leaves.size() - 1)) {
      sql.append(
          leaf.path().stream()
              .filter(RuleSet.Step::passed)
              .map(step -> of(step.condition(), spark))
              .collect(
                  Collectors.joining(" AND ", "  WHEN ", " THEN " + leaf.node().cluster() + "\n")));
    }
    int last = leaves.get(leaves.size() - 1).node().cluster();
    return sql + (leaves.size() == 1 ? last + " END" : "  ELSE " + last + "\nEND");
  }

  private String of(Condition condition, boolean spark) {
    SqlColumn column = columns.get(condition.feature());
    String cell = (spark ? Dialect.SPARK : Dialect.DUCKDB).cell(column.name(), column.element());
    // Both engines take NaN for the greatest number, and know nothing of missingValues.
    List<String> absent = new ArrayList<>();
    if (column.type() == SqlColumn.Type.NUMBER && incomplete.get(condition.feature())) {
      absent.add("isnan(" + cell + ")");
      Arrays.stream(column.missing().toArray())
          .filter(Double::isFinite)
          .forEach(code -> absent.add(cell + " = " + number(code)));
    }
    return switch (condition.kind()) {
      case AMONG -> among(condition, column, cell);
      case MISSING ->
          absent.isEmpty()
              ? cell + " IS NULL"
              : "(" + cell + " IS NULL OR " + String.join(" OR ", absent) + ")";
      case BELOW, FROM -> {
        boolean below = condition.kind() == Condition.Kind.BELOW;
        yield (column.type() == SqlColumn.Type.BOOLEAN ? "CAST(" + cell + " AS INT)" : cell)
            + (below ? " < " : " >= ")
            + threshold(column, condition.threshold())
            + absent.stream()
                .skip(below ? 1 : 0)
                .map(each -> " AND NOT " + each)
                .collect(Collectors.joining());
      }
    };
  }

  private static String threshold(SqlColumn column, double value) {
    return switch (column.type()) {
      case DATE -> "DATE '" + LocalDate.ofEpochDay((long) Math.ceil(value)) + "'";
      // As text it takes the column's own type, with or without a time zone.
      case TIME -> "'" + TIME.format(Dates.time(value)).replaceFirst("\\.?0*$", "") + "+00:00'";
      default -> number(value);
    };
  }

  private String among(Condition condition, SqlColumn column, String cell) {
    Category category = subject.category(condition.feature()).orElseThrow();
    boolean loose = column.type() == SqlColumn.Type.TEXT && category.loose();
    return (loose ? "lower(trim(" + cell + "))" : cell)
        + condition.levels().stream()
            .map(l -> loose ? spelling(category.levels().get(l)) : level(category, l, column))
            .collect(Collectors.joining(", ", " IN (", ")"));
  }

  /** Beyond ASCII, engines differ in what lower case is, so each is left to its own. */
  private static String spelling(String level) {
    return level.matches("[!-~]([ -~]*[!-~])?")
        ? Dialect.text(level.toLowerCase(Locale.ROOT))
        : "lower(trim(" + Dialect.text(level) + "))";
  }

  private static String level(Category category, int index, SqlColumn column) {
    String level = category.levels().get(index);
    double number = Cells.numberOf(level);
    return switch (column.type()) {
      case BOOLEAN -> number == 0 ? "FALSE" : number == 1 ? "TRUE" : "NULL";
      case NUMBER ->
          column.labels().contains(level)
              ? Integer.toString(column.labels().indexOf(level))
              : Double.isNaN(number) || Cells.isBoolean(level)
                  ? number(category.codes().get(index))
                  : level;
      default -> Dialect.text(level);
    };
  }

  /** With all its digits. */
  static String number(double value) {
    BigDecimal exact = BigDecimal.valueOf(value).stripTrailingZeros();
    return Math.abs(value) < 1e15 && Math.abs(value) >= 1e-6
        ? exact.toPlainString()
        : exact.toString();
  }
}
