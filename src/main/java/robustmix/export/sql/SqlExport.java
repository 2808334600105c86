package robustmix.export.sql;

import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import robustmix.core.category.Category;
import robustmix.core.formula.Formula;
import robustmix.error.BadInputException;
import robustmix.export.Export;
import robustmix.export.Input;
import robustmix.export.Inputs;

/** One query that gives a table's columns and then a model's results. */
public final class SqlExport implements Inputs {

  /** PostgreSQL allows a query 1,600 columns, and the steps keep all that came before. */
  private static final int MOST_COLUMNS = 1590;

  /** The table's own row, as one column, so that no name of its columns meets one of ours. */
  private static final String SOURCE = "robustmix_row";

  private final Dialect dialect;
  private final Expressions sql;

  /** The steps that read the table, and so come first. */
  private final Set<Sql.Step> readers = new HashSet<>();

  /** Of the steps that the results need: how many others they wait for, in a row. */
  private final Map<Sql.Step, Integer> depths = new LinkedHashMap<>();

  private final StringBuilder text = new StringBuilder();

  private SqlExport(Dialect dialect) {
    this.dialect = dialect;
    this.sql = new Expressions(dialect);
  }

  public static String of(Export model, String dialect, String table) {
    Dialect own = Dialect.named(dialect);
    return new SqlExport(own).query(model, own.table(table));
  }

  static BadInputException tooLong(Dialect dialect) {
    return tooLarge("have more than " + dialect.mostCharacters() + " characters");
  }

  private static BadInputException tooLarge(String reason) {
    return new BadInputException(
        "The model is too large for SQL: its query would %s. Its rules are one short CASE"
            + " expression: see describe(data).rules(), or 'robustmix describe'. ONNX and the"
            + " Scorer take any model.",
        reason);
  }

  private Sql read(String name, String cell) {
    Sql.Step step = sql.step("input", name, Sql.atom(cell));
    readers.add(step);
    return Sql.atom(step);
  }

  @Override
  public Formula numbers(List<Input> columns) {
    return new SqlFormula(
        sql,
        List.of(
            IntStream.range(0, columns.size())
                .mapToObj(f -> read("cell_" + f, dialect.number(columns.get(f))))
                .toList()));
  }

  @Override
  public Formula level(Input column, Category category) {
    String cell = dialect.textual(dialect.cell(column.column(), -1));
    String blanks = "' ' || chr(9) || chr(10) || chr(13) || chr(160)";
    Sql key =
        read(
            sql.unique("spelling"),
            category.loose() ? "lower(trim(BOTH " + blanks + " FROM " + cell + "))" : cell);
    int pooled = category.levels().size();
    Map<Sql, Integer> levels = new LinkedHashMap<>(Map.of(Sql.atom(key, " IS NULL"), pooled + 1));
    for (int l = 0; l < pooled; l++) {
      // PostgreSQL's text holds no NUL.
      List<Sql> forms =
          category.forms(l).stream()
              .filter(form -> dialect != Dialect.POSTGRESQL || form.indexOf(0) < 0)
              .map(form -> Sql.atom(spelling(form, category)))
              .toList();
      if (!forms.isEmpty()) {
        levels.put(Sql.atom(key, " IN (", Sql.separated(forms, ", "), ")"), l);
      }
    }
    return new SqlFormula(sql, List.of(List.of(sql.firstOf(levels, pooled))));
  }

  /** Beyond ASCII, engines differ in what lower case is, so each is left to its own. */
  private static String spelling(String form, Category category) {
    return category.loose() && form.chars().anyMatch(c -> c >= 128)
        ? "lower(" + Dialect.text(form) + ")"
        : Dialect.text(form);
  }

  private String query(Export model, String table) {
    Export.Scored scored = model.score(this, Export.Rows.COMPLETE);
    Sql covered = SqlFormula.single(scored.covered().named("scored"));
    Map<String, Sql> results = new LinkedHashMap<>();
    for (Export.Output output : model.outputs()) {
      Sql value = SqlFormula.single(output.result().apply(scored.results()));
      results.put(output.name(), Sql.atom("CASE WHEN ", covered, " THEN ", value, " END"));
    }
    results.values().forEach(this::depth);
    if (depths.size() > MOST_COLUMNS) {
      throw tooLarge(
          "need "
              + depths.size()
              + " columns for its steps, where "
              + MOST_COLUMNS
              + " are the limit");
    }
    select(results, steps(table));
    return text.toString();
  }

  /** Of the last step that it needs. */
  private int depth(Sql expression) {
    int[] most = {0};
    expression.visit(
        any -> {},
        step -> {
          if (!depths.containsKey(step)) {
            depths.put(step, readers.contains(step) ? 0 : depth(step.definition()) + 1);
          }
          most[0] = Math.max(most[0], depths.getOrDefault(step, 0));
        });
    return most[0];
  }

  /** Writes the WITH clause, and returns the name of its last part. */
  private String steps(String table) {
    SortedMap<Integer, List<Sql.Step>> layers =
        depths.keySet().stream()
            .sorted(Comparator.comparingInt(step -> step.number()))
            .collect(
                Collectors.groupingBy(
                    step -> depths.getOrDefault(step, 0), TreeMap::new, Collectors.toList()));
    layers.putIfAbsent(0, List.of());
    String from = table + " AS " + SOURCE;
    for (Map.Entry<Integer, List<Sql.Step>> layer : layers.entrySet()) {
      boolean first = layer.getKey() == 0;
      String name =
          "step" + layer.getKey() + "_" + (first ? "input" : layer.getValue().get(0).family());
      text.append(first ? "WITH " : ",\n").append(name).append(" AS (\n  SELECT ");
      text.append(
          !first ? "*" : (dialect == Dialect.SPARK ? "struct(*)" : SOURCE) + " AS " + SOURCE);
      for (Sql.Step step : layer.getValue()) {
        write(Sql.atom(",\n    ", step.definition(), " AS " + step.name()));
      }
      // PostgreSQL would else copy each step into all that use it, again and again.
      text.append("\n  FROM ")
          .append(from)
          .append(dialect == Dialect.POSTGRESQL ? " OFFSET 0" : "")
          .append("\n)");
      from = name;
    }
    return from;
  }

  /**
   * Spark does that copying for a condition on a result, unless a generator stands in its way. That
   * also takes names as text.
   */
  private void select(Map<String, Sql> results, String from) {
    boolean spark = dialect == Dialect.SPARK;
    List<Sql> columns =
        results.entrySet().stream()
            .map(
                each ->
                    spark
                        ? Sql.atom(Dialect.text(each.getKey()), ", ", each.getValue())
                        : Sql.atom(each.getValue(), " AS ", dialect.quoted(each.getKey())))
            .toList();
    text.append("\nSELECT ")
        .append(dialect == Dialect.POSTGRESQL ? "(" + SOURCE + ")" : SOURCE)
        .append(".*,");
    write(
        Sql.atom(
            spark ? " inline(array(named_struct(\n  " : "\n  ",
            Sql.separated(columns, ",\n  "),
            spark ? ")))" : ""));
    text.append("\nFROM ").append(from);
  }

  private void write(Sql expression) {
    expression.visit(text::append, step -> text.append(step.name()));
    if (text.length() > dialect.mostCharacters()) {
      throw tooLong(dialect);
    }
  }
}
