package robustmix.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import robustmix.core.category.Category;
import robustmix.core.formula.Formula;
import robustmix.core.math.Point;
import robustmix.fit.ModelValues;
import robustmix.fit.Scoring;
import robustmix.model.mixture.ModelScorer;
import robustmix.model.mixture.ScoreFormula;
import robustmix.model.mixture.Surprise;

/** A model's formula on an engine's table: from the raw cells to the named results. */
public final class Export {
  /** The rows that a formula scores. The fewer they are, the less work it is. */
  public enum Rows {
    /** Those without a missing or gross number. */
    ORDINARY,
    /** Those without a missing number. */
    COMPLETE,
    /** All that {@code transform} gives results. */
    ALL
  }

  /** The results mean nothing unless the row is covered. */
  public record Scored(ScoreFormula.Results results, Formula covered) {}

  /** A result's column; {@code key} is its usual name. */
  public record Output(String key, String name, Function<ScoreFormula.Results, Formula> result) {}

  /** A flag's mean is within 0 and 1, but for rounding. */
  private static final double FLAG_REACH = 0.501;

  private final Scoring model;
  private final ModelScorer scorer;
  private final Surprise scale;
  private final List<Input> inputs;
  private final UnaryOperator<String> names;

  /** The function gives a result's column by its usual name; an empty one leaves it out. */
  public Export(Scoring model, Surprise scale, UnaryOperator<String> names) {
    model.checkColumns();
    this.model = model;
    this.scorer = model.scorer();
    this.scale = scale;
    this.names = names;
    this.inputs = IntStream.range(0, model.values().width()).mapToObj(this::input).toList();
  }

  private Input input(int feature) {
    ModelValues values = model.values();
    Optional<Category> category = values.categories().at(feature);
    Point usual =
        category
            .map(Category::codes)
            .orElseGet(
                () ->
                    Point.of(
                        values.clusters().size(),
                        j ->
                            values
                                .clusters()
                                .get(j)
                                .mean()
                                .get(values.categories().index(feature))));
    boolean flag =
        Arrays.stream(usual.toArray()).allMatch(value -> Math.abs(value - 0.5) < FLAG_REACH);
    Input.Type type =
        category.filter(Category::text).isPresent()
            ? Input.Type.TEXT
            : values.treatment().dates().has(feature)
                ? Input.Type.TIME
                : flag ? Input.Type.FLAG : Input.Type.NUMBER;
    return model.columns().isEmpty()
        ? new Input(model.vector(), feature, Input.Type.NUMBER)
        : new Input(model.columns().get(feature), -1, type);
  }

  public List<Input> inputs() {
    return inputs;
  }

  public int k() {
    return scorer.k();
  }

  /**
   * Those with one value for a row. The surprise is there also if the model has no column for it.
   */
  public List<Output> outputs() {
    return outputs(Map.of());
  }

  /** The same, and then some with names of their own. A name that is taken gets a prefix. */
  public List<Output> outputs(Map<String, Function<ScoreFormula.Results, Formula>> further) {
    List<Output> wanted =
        new ArrayList<>(
            List.of(
                output("prediction", ScoreFormula.Results::prediction),
                output("probability", ScoreFormula.Results::probability),
                output("distance", ScoreFormula.Results::distance),
                output("outlier", ScoreFormula.Results::outlier),
                output("surprise", ScoreFormula.Results::surprise)));
    further.forEach((name, result) -> wanted.add(new Output(name, name, result)));
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    inputs.forEach(input -> taken.add(input.column()));
    List<Output> outputs = new ArrayList<>();
    for (Output each : wanted) {
      String name = each.name;
      while (!name.isEmpty() && !taken.add(name)) {
        name = "robustmix_" + name;
      }
      if (!name.isEmpty()) {
        outputs.add(new Output(each.key, name, each.result));
      }
    }
    return outputs;
  }

  private Output output(String key, Function<ScoreFormula.Results, Formula> result) {
    String name = names.apply(key);
    return new Output(key, name.isEmpty() && key.equals("surprise") ? key : name, result);
  }

  public Scored score(Inputs table, Rows rows) {
    RowReader row = new RowReader(model, inputs, table, rows);
    ScoreFormula.Results results =
        new ScoreFormula(scorer, row.numbers(), row.levels()).results(scale, rows != Rows.ORDINARY);
    Formula gross = results.gross();
    return new Scored(
        results,
        rows == Rows.ORDINARY && gross != null ? row.covered().and(gross.not()) : row.covered());
  }
}
